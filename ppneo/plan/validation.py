"""From a draft to a plan. Nothing is refused: whatever is wrong becomes the fault of one job.

A job keeps only the first fault that is found in it, so the order of the steps here decides what its `problem` says.
"""

from collections.abc import Collection
from datetime import tzinfo

import numpy as np

from ppneo.arrays import Flags
from ppneo.plan.draft import Draft
from ppneo.plan.hashing import of_bytes
from ppneo.plan.links import Links
from ppneo.plan.model import JOB, Kind
from ppneo.plan.plan import Plan, Roles
from ppneo.plan.times import NEVER
from ppneo.plan.values import Reader, quote
from ppneo.plan.working_time import RoleHours

RepeatedIds = Collection[tuple[str, str]]
"""A noun and an id, such as ("Job", "roof"), for each id that the whole plan uses twice."""


def validate(draft: Draft, zone: tzinfo, repeated: RepeatedIds = (), calendars: Draft | None = None) -> Plan:
    """Read a draft as a plan. `zone` is for times that name none.

    A draft that is only part of the stored plan comes with the `repeated` ids of the whole, and with the `calendars`
    that it follows.
    """
    calendars = draft if calendars is None else calendars
    jobs = _reader(draft, draft.having(JOB), "Job", zone, repeated)
    roles = _reader(draft, draft.having(Kind.ROLE) & ~draft.having(JOB), "Role", zone, repeated)
    followed = _reader(calendars, calendars.kind == Kind.CALENDAR, "Calendar", zone, repeated)
    is_deliverable = draft.kind[jobs.rows] & JOB.value == Kind.DELIVERABLE.value

    release_at, deadline, fixed_start = jobs.read("release_at"), jobs.read("deadline"), jobs.read("fixed_start")
    inputs = jobs.read_all(JOB)
    started = inputs["spent_hours"] > 0
    work_left = np.maximum(inputs["work_hours"] - inputs["spent_hours"], 0)

    available_from, available_until = roles.read("available_from"), roles.read("available_until")
    links = Links(jobs, roles, inputs["done"])
    own_calendar = links.calendar_of_jobs(followed)
    role_hours = RoleHours(followed, roles, links.calendar_of_roles(followed))
    role_inputs = roles.read_all(Kind.ROLE)

    inside = links.inside()
    dependencies, has_unreadable_link = links.dependencies()
    role, owner = links.roles_and_owners()
    # A deliverable has no work, but its lags count in its own calendar, or else in its owner's.
    keeps_hours_of = np.where(is_deliverable & (own_calendar < 0), owner, role)
    working_time = role_hours.working_time(jobs, own_calendar, keeps_hours_of, work_left, is_open=~inputs["done"])

    # Done work with a fault is shown as a problem, so that the fault does not go unnoticed.
    done = inputs["done"].copy()
    done[list(jobs.faults)] = False
    has_unreadable_release = jobs.given("release_at") & (release_at == -NEVER)
    return Plan(
        ids=jobs.ids,
        id_hash=of_bytes(map(str.encode, jobs.ids)),
        handle=draft.handle[jobs.rows],
        inputs=inputs,
        is_deliverable=is_deliverable,
        sequential=inputs["sequential"],
        position=inputs["position"],
        priority=inputs["priority"],
        deadline=deadline,
        release_at=release_at,
        fixed_start=np.where(started, NEVER, fixed_start),
        work=work_left,
        started=started,
        done=done,
        role=role,
        roles=Roles(
            ids=roles.ids,
            id_hash=of_bytes(map(str.encode, roles.ids)),
            handle=draft.handle[roles.rows],
            inputs=role_inputs,
            available_from=available_from,
            available_until=available_until,
            faults=roles.faults,
        ),
        working_time=working_time,
        inside=inside,
        dependencies=dependencies,
        faults=jobs.faults,
        blocks_contents=is_deliverable & (has_unreadable_link | has_unreadable_release),
    )


def _reader(draft: Draft, chosen: Flags, noun: str, zone: tzinfo, repeated: RepeatedIds) -> Reader:
    """A reader of the chosen nodes, in the order of their ids, that knows the faults of their ids and labels."""
    rows = np.flatnonzero(chosen)
    ids = draft.column("id")[rows].tolist()
    without_id = [index for index, id in enumerate(ids) if type(id) is not str or not id]
    for index in without_id:
        # Messages need something to call it.
        ids[index] = str(ids[index] or draft.column("name")[rows[index]] or "")
    order = np.array(sorted(range(len(rows)), key=ids.__getitem__), np.int64)
    reader = Reader(draft, rows[order], np.array(ids, object)[order].tolist(), noun, zone)

    lacks_id = np.isin(order, without_id)
    _refuse_missing_ids(reader, lacks_id)
    _refuse_repeated_ids(reader, lacks_id, repeated)
    _refuse_several_labels(reader)
    return reader


def _refuse_missing_ids(reader: Reader, lacks_id: Flags) -> None:
    reader.refuse("id", lacks_id & reader.given("id"), "is no text; give it an id in quotes")
    for index in np.flatnonzero(lacks_id).tolist():
        reader.fault(index, "has no id; give it one")


def _refuse_repeated_ids(reader: Reader, lacks_id: Flags, repeated: RepeatedIds) -> None:
    ascending = np.array(reader.ids, object)[~lacks_id]
    repeated_here = ascending[1:][ascending[1:] == ascending[:-1]]
    used_twice = {*repeated_here, *(id for noun, id in repeated if noun == reader.noun)}
    if used_twice:
        for index, id in enumerate(reader.ids):
            if id in used_twice:
                reader.fault(index, f"shares its id with another {reader.noun.lower()}; give each its own")


def _refuse_several_labels(reader: Reader) -> None:
    kinds = reader.draft.kind[reader.rows]
    for index in np.flatnonzero(np.bitwise_count(kinds) > 1).tolist():
        reader.fault(index, f"has the labels {quote(Kind(int(kinds[index])).label)}; keep one")
