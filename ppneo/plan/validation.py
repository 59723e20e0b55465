"""From a draft to a plan. Nothing is refused: whatever is wrong becomes the fault of one job.

A job keeps only the first fault that is found in it, so the order of the steps here decides what its `problem` says.
"""

from collections.abc import Collection
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, is_first_of_run, totals
from ppneo.plan.calendars import read_calendars
from ppneo.plan.crews import form_crews, refuse_too_much_of_a_person
from ppneo.plan.draft import Draft
from ppneo.plan.hashing import of_bytes
from ppneo.plan.links import Links
from ppneo.plan.model import JOB, Kind
from ppneo.plan.modes import Modes, read_modes
from ppneo.plan.people import keeps_own_time, read_holders
from ppneo.plan.plan import Options, Plan, Roles, Teams
from ppneo.plan.times import DAWN, HORIZON, NEVER
from ppneo.plan.values import Reader, quote
from ppneo.plan.working_time import RoleHours, WorkingTime

RepeatedIds = Collection[tuple[str, str]]
"""A noun and an id, such as ("Job", "roof"), for each id that the whole plan uses twice."""


class _Progress(NamedTuple):
    """By job."""

    started: Flags
    done: Flags


def validate(draft: Draft, zone: tzinfo, repeated: RepeatedIds = (), shared: Draft | None = None) -> Plan:
    """Read a draft as a plan. `zone` is for times that name none.

    A draft that is only part of the stored plan comes with the `repeated` ids of the whole, and with what components
    have `shared`: the calendars that it follows, and the people with calendars who hold its roles.
    """
    shared = draft if shared is None else shared
    jobs = _reader(draft, draft.having(JOB), "Job", zone, repeated)
    roles = _reader(draft, draft.having(Kind.ROLE) & ~draft.having(JOB), "Role", zone, repeated)
    people = _reader(shared, keeps_own_time(shared), "Person", zone, repeated)
    calendars = _reader(shared, shared.kind == Kind.CALENDAR, "Calendar", zone, repeated)
    is_deliverable = draft.kind[jobs.rows] & JOB.value == Kind.DELIVERABLE.value

    release_at, deadline, fixed_start = jobs.read("release_at"), jobs.read("deadline"), jobs.read("fixed_start")
    inputs = jobs.read_all(JOB)
    progress = _read_progress(jobs)
    is_backwards = inputs["work_hours_low"] > inputs["work_hours_high"]
    jobs.refuse("work_hours_low", is_backwards, "is above its work_hours_high; swap them, or correct one")
    is_open = ~progress.done
    links = Links(jobs, roles, progress.done)
    own_calendar = links.calendar_of_jobs(calendars)

    role_inputs, role_calendar = roles.read_all(Kind.ROLE), links.calendar_of_roles(calendars)
    weeks = read_calendars(calendars)
    roles.inherit_faults(calendars, np.arange(len(role_calendar)), role_calendar, "has no usable calendar")
    holders = read_holders(people, roles, calendars)
    role_hours = RoleHours(weeks, roles, role_calendar, holders)

    inside = links.inside()
    dependencies, has_unreadable_link = links.dependencies()
    modes = read_modes(jobs, roles, links, is_open)
    jobs.inherit_faults(calendars, np.flatnonzero(is_open), own_calendar[is_open], "has no usable calendar")
    is_duration = modes.is_duration[: len(is_open)]
    is_appointment = is_duration & (fixed_start < NEVER)
    time = role_hours.working_time(jobs, modes, own_calendar, np.where(is_appointment, fixed_start, NEVER), is_open)
    crews, crew_of_mode = form_crews(roles, people, holders, modes, time)
    refuse_too_much_of_a_person(jobs, crews, modes.job[is_open[modes.job]], crew_of_mode[is_open[modes.job]])
    by_job, options = _by_job_and_option(modes, time, crew_of_mode)
    teams = _teams(modes, time)

    # Done work with a fault is shown as a problem, so that the fault does not go unnoticed.
    done = progress.done.copy()
    done[list(jobs.faults)] = False
    has_unreadable_release = jobs.given("release_at") & (release_at == -NEVER)
    has_plain_hours = ~(is_duration | modes.has_candidates | jobs.given("remaining_hours"))
    has_plain_hours[teams.job] = False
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
        fixed_start=np.where(progress.started & ~is_appointment, NEVER, fixed_start),
        is_appointment=is_appointment,
        is_duration=is_duration,
        started=progress.started,
        done=done,
        actual_start=inputs["actual_start"],
        actual_finish=np.where(done, inputs["actual_finish"], NEVER),
        is_used_up=is_open & ~is_appointment & (inputs["spent_hours"] > 0) & (by_job["remaining"] == 0),
        **by_job,
        estimate=modes.estimate[: len(is_open)],
        has_candidates=modes.has_candidates,
        has_plain_hours=has_plain_hours,
        options=options,
        teams=teams,
        roles=Roles(
            ids=roles.ids,
            id_hash=of_bytes(map(str.encode, roles.ids)),
            handle=draft.handle[roles.rows],
            inputs=role_inputs,
            clock=time.role_clock,
            rate=time.role_rate,
            faults=roles.faults,
        ),
        crews=crews,
        clocks=time.clocks,
        clock_hash=time.clock_hash,
        inside=inside,
        dependencies=dependencies,
        faults=jobs.faults,
        blocks_contents=is_deliverable & (has_unreadable_link | has_unreadable_release),
    )


def _read_progress(jobs: Reader) -> _Progress:
    start, finish = jobs.read("actual_start"), jobs.read("actual_finish")
    done = np.where(jobs.given("done"), jobs.read("done"), finish < NEVER)
    # The clock may well be behind the dates of a plan that is played through ahead of time.
    is_stamped = (start == jobs.read("ppneo_start_stamp")) | (finish == jobs.read("ppneo_finish_stamp"))
    is_backwards = done & (finish < start) & (start < NEVER) & ~is_stamped
    jobs.refuse("actual_finish", is_backwards, "is before its actual_start; correct one of them")
    return _Progress(started=(jobs.read("spent_hours") > 0) | (start < NEVER), done=done)


def _by_job_and_option(modes: Modes, time: WorkingTime, crew: Ints) -> tuple[dict[str, Any], Options]:
    """What depends on who does the work: as the plan's columns by job, and for each open option."""
    work = modes.remaining.copy()
    units = np.bincount(modes.members.mode, modes.members.units, len(work))
    counts_units = modes.is_duration & (units > 0)
    work[counts_units] = np.rint(np.minimum(work[counts_units] * units[counts_units], HORIZON - DAWN))
    by_mode: dict[str, Any] = {
        "role": modes.first_role(),
        "crew": crew,
        "clock": time.clock,
        "duration": time.duration,
        "remaining": modes.remaining,
        "work": work,
        "is_off_hours": time.is_off_hours,
    }
    jobs = len(modes.owner)
    options = Options(job=modes.job[jobs:], **{name: column[jobs:] for name, column in by_mode.items()})

    by_duration = np.lexsort((options.duration, options.job))
    shortest = by_duration[is_first_of_run(options.job)]
    for column in by_mode.values():
        column[options.job[shortest]] = column[jobs + shortest]
    return {name: column[:jobs] for name, column in by_mode.items()}, options


def _teams(modes: Modes, time: WorkingTime) -> Teams:
    mode, role, _ = modes.members
    in_team = np.bincount(mode, minlength=len(modes.job))[mode] > 1
    job, effort = mode[in_team], time.effort[in_team]
    return Teams(job, role[in_team], effort / totals(job, effort, len(modes.job))[job])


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
