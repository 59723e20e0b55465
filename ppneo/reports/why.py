"""Why a job finishes when it does, in sentences. `store/causes.py` gathers the facts.

Time lost to days off comes as `Spans`: starts and stops in seconds since 1970.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from ppneo.plan.calendars import Spans, merged
from ppneo.plan.times import to_datetime
from ppneo.reports.overview import span
from ppneo.reports.table import cell

Job = Mapping[str, Any]

_MOST_INTERRUPTIONS = 5
_MOST_DATED = 3
# The reasons for a wait whose sentence says how long the awaited job takes.
_WITHIN_A_DELIVERABLE = ("sequence", "part")
_LINKS = {
    "FS": ("waits for {} to finish", "finish"),
    "SS": ("waits for {} to start", "start"),
    "FF": ("ties its finish to the finish of {}", "finish"),
    "SF": ("ties its finish to the start of {}", "start"),
}
_LIMITS = {
    "fixed_start": "its start is fixed at {}",
    "release_at": "it is not released until {}",
    "available_from": "its role is not available until {}",
}


class Shares(NamedTuple):
    """The time from now until a job's finish, by its cause. The three add up to the whole."""

    work: timedelta
    days_off: timedelta
    busy: timedelta


def shares(job: Job, steps: Sequence[Job] = (), days_off: Spans = ()) -> Shares:
    """Busy roles account for the time past the critical path's finish, less what days off explain of it."""
    lost = _total(days_off)
    delay = _between(job["earliest_finish"], job["finish"])
    # The critical path may run into the same days off, and then they explain none of the delay. So busy roles keep
    # at least what the sentences put down to them.
    held_up = merged(period for step in steps for period in _held_up(step))
    told = _total(merged([*held_up, *days_off])) - lost
    busy = max(delay - lost, min(delay, told))
    return Shares(_between(job["as_of"], job["finish"]) - lost - busy, lost, busy)


def verdict(job: Job, parts: Shares | None = None) -> list[str]:
    """When the job finishes, and how the time until then divides."""
    work, lost, busy = parts or shares(job)
    overdue = _between(job["deadline"] or job["finish"], job["finish"])
    late = f", {span(overdue)} after its deadline" if overdue > timedelta() else ""
    closed_hours = "lags, nights and weekends" if lost else "lags and time off"
    itself = f"is due to the work itself (with any release dates, {closed_hours})"
    others = [f"{span(time)} to {cause}" for time, cause in ((lost, "days off"), (busy, "busy roles")) if time]
    division = _listed([f"{span(work)} {itself}", *others]) if others else f"all {itself}"
    return [
        f"{_name(job)} finishes on {cell(job['finish'])}{late}.",
        f"Of the {span(work + lost + busy)} from {cell(job['as_of'])} until then, {division}.",
    ]


def story(steps: Sequence[Job], jobs: Mapping[str, Job], days_off: Spans) -> Iterator[str]:
    """A sentence or two for each wait and interruption, from the job back to the start of its chain."""
    is_length_told = False
    for job in steps:
        if job["off_during"] and not is_length_told:
            yield f"{_name(job)} {_takes(job, days_off)}."
        yield from _interruptions(job, jobs)
        yield _wait(job, jobs[job["waits_for"]], days_off) if job["waits_for"] else _beginning(job)
        is_length_told = job["reason"] in _WITHIN_A_DELIVERABLE
    if steps[-1]["waits_for"]:
        told = [period for job in steps for period in (*_off_while_waiting(job, days_off), *job["off_during"])]
        for other in (jobs[job["waits_for"]] for job in steps if job["reason"] in _WITHIN_A_DELIVERABLE):
            told += _off_while_running(other, days_off)
        untold = _total(days_off) - _total(merged(told))
        more = f", with {span(untold)} more of days off" if untold else ""
        yield f"The chain goes on from there{more}; `ppneo chain` lists all of it."


def contacts(busy: Sequence[Mapping[str, Any]]) -> str:
    def contact(role: str, people: list[str]) -> str:
        return role if people in ([], [role]) else f"{' and '.join(people)} (as {role})"

    return cell(f"Whom to talk to: {', '.join(contact(**each) for each in busy)}.")


def describe_lag(link: Mapping[str, Any]) -> str:
    hours = f"{abs(link['lag_hours']):g} h{' of elapsed time' if link['elapsed'] else ''}"
    return f" with a {'lag' if link['lag_hours'] > 0 else 'lead'} of {hours}" if link["lag_hours"] else ""


def _wait(job: Job, other: Job, days_off: Spans) -> str:
    if job["reason"] == "role":
        return f"{_queue(job, other, days_off)} That goes first because {_precedence(other, job)}."
    if job["reason"] == "dependency":
        return f"{_name(job)} {_dependency(job, other)}.{_delayed_start(job)}"
    verb = "comes after" if job["is_activity"] else "ends with"
    return f"{_name(job)} {verb} {_name(other)}, which {_takes(other, days_off)}.{_delayed_start(job)}"


def _dependency(job: Job, other: Job) -> str:
    if job["link"] is None:
        return f"depends on {_name(other)}, which runs {_period(other)}"
    words, end = _LINKS[job["link"]["type"]]
    return f"{words.format(_name(other))} ({cell(other[end])}){describe_lag(job['link'])}"


def _queue(job: Job, other: Job, days_off: Spans) -> str:
    role = f"{cell(job['role_name'])}, who is busy with {_name(other)} {_period(other)}"
    lost = _off_while_waiting(job, days_off)
    if not job["ready"]:
        return f"{_name(job)} waits for {role}{f', and for {_days_off(lost, job)}' if lost else ''}."
    wait = _between(job["ready"], job["start"])
    opening = f"{_name(job)} is ready on {cell(job['ready'])} but waits {span(wait)}"
    if not lost:
        return f"{opening} for {role}."
    return f"{opening}: {_days_off(lost, job)}, and {span(wait - _total(lost))} for {role}."


def _off_while_waiting(job: Job, days_off: Spans) -> Spans:
    """In a queue that is all the chain's days off meanwhile, as those of the work ahead hold this job up too."""
    if job["reason"] == "role" and job["ready"]:
        return _within(days_off, job["ready"], job["start"])
    before: Spans = job["off_before"]
    return before


def _held_up(job: Job) -> Iterator[tuple[int, int]]:
    """The periods, of a length that is told, in which other work had this job's role."""
    if job["reason"] == "role" and job["ready"]:
        yield int(job["ready"].timestamp()), int(job["start"].timestamp())
    yield from job["interruptions"].values()


def _interruptions(job: Job, jobs: Mapping[str, Job]) -> Iterator[str]:
    others = sorted((jobs[id] for id in job["interruptions"]), key=lambda other: other["start"])
    for other in others[:_MOST_INTERRUPTIONS]:
        length = _length(other, _within(job["off_during"], other["start"], other["finish"]))
        yield (
            f"{_name(job)} is interrupted on {cell(other['start'])}, for {length}, while "
            f"{cell(job['role_name'])} does {_name(other)}. That goes first because {_precedence(other, job)}."
        )
    if len(others) > _MOST_INTERRUPTIONS:
        yield f"{_name(job)} is interrupted by {len(others):,} jobs in all."


def _beginning(job: Job) -> str:
    limits = [(time, name) for name, time in job["limits"].items() if time and job["as_of"] < time <= job["start"]]
    limit = f"; {_LIMITS[max(limits)[1]].format(cell(max(limits)[0]))}" if limits else ""
    return f"{_name(job)} starts on {cell(job['start'])} and waits for no other job{limit}.{_delayed_start(job)}"


def _delayed_start(job: Job) -> str:
    return f" {_name(job)} is held back by {_days_off(job['off_before'], job)}." if job["off_before"] else ""


def _days_off(lost: Spans, job: Job) -> str:
    """Their length and their dates, in the zone of the job's times."""

    def dates(start: int, stop: int) -> str:
        return " to ".join(cell(to_datetime(time, job["as_of"].tzinfo)) for time in (start, stop))

    if len(lost) > _MOST_DATED:
        return f"{span(_total(lost))} of days off ({len(lost):,} times from {dates(lost[0][0], lost[-1][1])})"
    return f"{span(_total(lost))} of days off ({_listed([dates(*period) for period in lost])})"


def _precedence(first: Job, second: Job) -> str:
    """The first point of the scheduler's decision order on which the two differ, if it favours the first."""
    for (ours, reason), (theirs, _) in zip(_claims(first, second), _claims(second, first), strict=True):
        if ours > theirs:
            return reason
        if ours < theirs:
            return "it had the role first, and was not to be interrupted"
    if first["is_started"] and not second["is_started"]:
        return "work on it has begun, and the two are equally urgent"
    return "the two are equally urgent, and it was ready first or has the lower id"


def _claims(job: Job, rival: Job) -> list[tuple[float, str]]:
    def earliness(time: datetime | None) -> float:
        return -time.timestamp() if time else -float("inf")

    fixed_start = None if job["is_started"] else job["fixed_start"]
    work, roles = "dependent_work_hours", "dependent_roles"
    return [
        (earliness(fixed_start), f"its start is fixed at {cell(fixed_start)}"),
        (job["priority"], f"it has the higher priority ({job['priority']:g} against {rival['priority']:g})"),
        (earliness(job["due"]), f"it is due sooner ({cell(job['due'])} against {cell(rival['due'] or 'no deadline')})"),
        (job[work], f"more work waits for it ({job[work]:g} h against {rival[work]:g} h)"),
        (job[roles], f"more roles wait for it ({job[roles]} against {rival[roles]})"),
    ]


def _takes(job: Job, days_off: Spans) -> str:
    return f"takes {_length(job, _off_while_running(job, days_off))}, until {cell(job['finish'])}"


def _off_while_running(job: Job, days_off: Spans) -> Spans:
    """A deliverable loses what the chain through its contents does."""
    if not job["is_activity"]:
        return _within(days_off, job["start"], job["finish"])
    during: Spans = job.get("off_during", ())
    return during


def _period(job: Job) -> str:
    return f"from {cell(job['start'])} until {cell(job['finish'])}"


def _length(job: Job, lost: Spans) -> str:
    length = span(_between(job["start"], job["finish"]))
    return f"{length}, including {_days_off(lost, job)}" if lost else length


def _total(periods: Spans) -> timedelta:
    return timedelta(seconds=sum(stop - start for start, stop in periods))


def _within(periods: Spans, first: datetime, last: datetime) -> Spans:
    return merged((max(start, int(first.timestamp())), min(stop, int(last.timestamp()))) for start, stop in periods)


def _listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def _between(earlier: datetime, later: datetime) -> timedelta:
    """Python subtracts two times of one zone by their clock faces, which is wrong across a clock change."""
    return later.astimezone(UTC) - earlier.astimezone(UTC)


def _name(job: Job) -> str:
    return f'"{cell(job["name"])}"'
