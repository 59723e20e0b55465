"""From a draft to a plan. Nothing is refused: whatever is wrong becomes the fault of one job."""

from collections.abc import Collection
from datetime import tzinfo

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.plan.draft import Draft
from ppneo.plan.hashing import of_bytes
from ppneo.plan.links import Links
from ppneo.plan.model import JOB, Kind
from ppneo.plan.pace import Pacer
from ppneo.plan.plan import Plan, Roles
from ppneo.plan.times import HOUR, NEVER
from ppneo.plan.values import MOST_HOURS, Reader, quote


def validate(
    draft: Draft, zone: tzinfo, repeated: Collection[tuple[str, str]] = (), calendars: Draft | None = None
) -> Plan:
    """For a draft that is part of a larger plan: `repeated` holds each ("Job", id) and ("Role", id) that is
    used twice in the whole, and `calendars` the ones that it follows.
    """
    calendars = draft if calendars is None else calendars
    jobs = _identify(draft, draft.having(JOB), "Job", zone, repeated)
    roles = _identify(draft, draft.having(Kind.ROLE) & ~draft.having(JOB), "Role", zone, repeated)
    is_deliverable = draft.kind[jobs.rows] & JOB.value == Kind.DELIVERABLE.value
    is_activity = ~is_deliverable

    release_at = jobs.times("release_at", -NEVER)
    deadline = jobs.times("deadline", NEVER)
    fixed_start = jobs.times("fixed_start", NEVER, is_activity)
    position, priority = jobs.numbers("position", np.nan), jobs.numbers("priority", np.nan)
    sequential = jobs.flags("sequential", True, is_deliverable)
    work, spent = _seconds(jobs, "work_hours", is_activity), _seconds(jobs, "spent_hours", is_activity)
    done = jobs.flags("done", False, is_activity)

    role_columns = _roles(roles)
    links = Links(jobs, roles, done)
    followed = _identify(calendars, calendars.kind == Kind.CALENDAR, "Calendar", zone, repeated)
    own_calendar, role_calendar = links.calendars(followed)
    pacer = Pacer(followed, roles, role_calendar)
    inside, (dependencies, unreadable_link), (role, owner) = links.inside(), links.dependencies(), links.role()
    work = np.maximum(work - spent, 0)
    hours_from = np.where(is_deliverable & (own_calendar < 0), owner, role)
    pace = pacer.pace(jobs, own_calendar, hours_from, work, ~done)
    done[list(jobs.faults)] = False
    return Plan(
        ids=jobs.ids,
        id_hash=of_bytes(map(str.encode, jobs.ids)),
        handle=draft.handle[jobs.rows],
        is_deliverable=is_deliverable,
        sequential=sequential,
        position=position,
        priority=priority,
        deadline=deadline,
        release_at=release_at,
        fixed_start=np.where(spent > 0, NEVER, fixed_start),
        work=work,
        started=spent > 0,
        done=done,
        role=role,
        roles=role_columns,
        pace=pace,
        inside=inside,
        dependencies=dependencies,
        faults=jobs.faults,
        sealed=is_deliverable & (unreadable_link | (jobs.given("release_at") & (release_at == -NEVER))),
    )


def _identify(draft: Draft, chosen: Flags, noun: str, zone: tzinfo, repeated: Collection[tuple[str, str]]) -> Reader:
    """The chosen nodes in the order of their ids, with a fault where an id is missing or used twice."""
    rows = np.flatnonzero(chosen)
    written = draft.column("id")[rows].tolist()
    nameless = [at for at, value in enumerate(written) if type(value) is not str or not value]
    for at in nameless:
        written[at] = str(draft.column("id")[rows[at]] or draft.column("name")[rows[at]] or "")
    order = np.array(sorted(range(len(rows)), key=written.__getitem__), np.int64)
    ids = np.array(written, object)[order]
    reader = Reader(draft, rows[order], ids.tolist(), noun, zone)

    lacking = np.isin(order, nameless)
    reader.refuse("id", lacking & reader.given("id"), "is no text; give it an id in quotes")
    for index in np.flatnonzero(lacking).tolist():
        reader.fault(index, "has no id; give it one")
    named = ids[~lacking]
    twice = {*named[1:][named[1:] == named[:-1]], *(id for space, id in repeated if space == noun)}
    for index in [index for index, id in enumerate(reader.ids) if id in twice] if twice else ():
        reader.fault(index, f"shares its id with another {noun.lower()}; give each its own")
    kind = draft.kind[reader.rows]
    for index in np.flatnonzero(kind & (kind - 1)).tolist():
        reader.fault(index, f"has the labels {quote(Kind(int(kind[index])).label)}; keep one")
    return reader


def _seconds(jobs: Reader, name: str, where: Flags) -> Ints:
    hours = jobs.numbers(name, 0, where)
    jobs.refuse(name, hours < 0, "is negative; use 0 or more")
    jobs.refuse(name, hours > MOST_HOURS, f"is more than {MOST_HOURS:,}; use fewer")
    return np.rint(np.clip(hours, 0, MOST_HOURS) * HOUR).astype(np.int64)


def _roles(roles: Reader) -> Roles:
    return Roles(
        ids=roles.ids,
        id_hash=of_bytes(map(str.encode, roles.ids)),
        handle=roles.draft.handle[roles.rows],
        available_from=roles.times("available_from", -NEVER),
        available_until=roles.times("available_until", NEVER),
        faults=roles.faults,
    )
