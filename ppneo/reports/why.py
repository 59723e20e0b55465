"""Why a job finishes when it does, in sentences."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from ppneo.reports.overview import span
from ppneo.reports.table import cell

Job = Mapping[str, Any]

_MOST_INTERRUPTIONS = 5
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


def shares(job: Job) -> tuple[timedelta, timedelta]:
    """The time until a job's finish that it would take anyway, and the time that busy roles add."""
    return _between(job["as_of"], job["earliest_finish"]), _between(job["earliest_finish"], job["finish"])


def verdict(job: Job) -> list[str]:
    work, busy = shares(job)
    overdue = _between(job["deadline"] or job["finish"], job["finish"])
    late = f", {span(overdue)} after its deadline" if overdue > timedelta() else ""
    itself = "is due to the work itself (with any release dates, lags and time off)"
    division = f"{span(work)} {itself} and {span(busy)} to busy roles" if busy else f"all {itself}"
    return [
        f"{_name(job)} finishes on {cell(job['finish'])}{late}.",
        f"Of the {span(work + busy)} from {cell(job['as_of'])} until then, {division}.",
    ]


def story(steps: Sequence[Job], jobs: Mapping[str, Job]) -> Iterator[str]:
    """A sentence or two for each wait and interruption, from the job back to the start of its chain."""
    for job in steps:
        yield from _interruptions(job, jobs)
        yield _wait(job, jobs[job["waits_for"]]) if job["waits_for"] else _beginning(job)
    if steps[-1]["waits_for"]:
        yield "The chain goes on from there; `ppneo chain` lists all of it."


def contacts(busy: Sequence[Mapping[str, Any]]) -> str:
    def contact(role: str, people: list[str]) -> str:
        return role if people in ([], [role]) else f"{' and '.join(people)} (as {role})"

    return cell(f"Whom to talk to: {', '.join(contact(**each) for each in busy)}.")


def describe_lag(link: Mapping[str, Any]) -> str:
    hours = f"{abs(link['lag_hours']):g} h{' of elapsed time' if link['elapsed'] else ''}"
    return f" with a {'lag' if link['lag_hours'] > 0 else 'lead'} of {hours}" if link["lag_hours"] else ""


def _wait(job: Job, other: Job) -> str:
    if job["reason"] == "role":
        return f"{_queue(job, other)} That goes first because {_precedence(other, job)}."
    if job["reason"] == "dependency":
        return f"{_name(job)} {_dependency(job, other)}."
    verb = "comes after" if job["is_activity"] else "ends with"
    return f"{_name(job)} {verb} {_name(other)}, which {_takes(other)}."


def _dependency(job: Job, other: Job) -> str:
    links = [link for link in job["links"] if link["id"] == other["id"]]
    # A link from a deliverable's start leads to the first job inside it.
    links = links or [link for link in job["links"] if link["type"] in ("SS", "SF")]
    if len(links) != 1 or links[0]["type"] not in _LINKS:
        return f"depends on {_name(other)}, which runs {_period(other)}"
    words, end = _LINKS[links[0]["type"]]
    return f"{words.format(_name(other))} ({cell(other[end])}){describe_lag(links[0])}"


def _queue(job: Job, other: Job) -> str:
    role, ready = cell(job["role_name"]), job["ready"]
    wait = f"is ready on {cell(ready)} but waits {span(_between(ready, job['start']))}" if ready else "waits"
    return f"{_name(job)} {wait} for {role}, who is busy with {_name(other)} {_period(other)}."


def _interruptions(job: Job, jobs: Mapping[str, Job]) -> Iterator[str]:
    others = sorted((jobs[id] for id in job["interrupted_by"]), key=lambda other: other["start"])
    for other in others[:_MOST_INTERRUPTIONS]:
        yield (
            f"{_name(job)} is interrupted on {cell(other['start'])}, for {_length(other)}, while "
            f"{cell(job['role_name'])} does {_name(other)}. That goes first because {_precedence(other, job)}."
        )
    if len(others) > _MOST_INTERRUPTIONS:
        yield f"{_name(job)} is interrupted by {len(others):,} jobs in all."


def _beginning(job: Job) -> str:
    limits = [(time, name) for name, time in job["limits"].items() if time and job["as_of"] < time <= job["start"]]
    limit = f"; {_LIMITS[max(limits)[1]].format(cell(max(limits)[0]))}" if limits else ""
    return f"{_name(job)} starts on {cell(job['start'])} and waits for no other job{limit}."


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


def _takes(job: Job) -> str:
    return f"takes {_length(job)}, until {cell(job['finish'])}"


def _period(job: Job) -> str:
    return f"from {cell(job['start'])} until {cell(job['finish'])}"


def _length(job: Job) -> str:
    return span(_between(job["start"], job["finish"]))


def _between(earlier: datetime, later: datetime) -> timedelta:
    """Python subtracts two times of one zone by their clock faces, which is wrong across a clock change."""
    return later.astimezone(UTC) - earlier.astimezone(UTC)


def _name(job: Job) -> str:
    return f'"{cell(job["name"])}"'
