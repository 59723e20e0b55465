"""Why a job finishes when it does, in sentences. `store/causes.py` gathers the `Explanation` that they come from."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from ppneo.plan.calendars import Spans, merged
from ppneo.plan.times import to_datetime
from ppneo.reports.overview import span
from ppneo.reports.table import cell
from ppneo.scheduling.explanation import BusyRole, Explanation, Rank, ScheduledJob, Step
from ppneo.scheduling.policy import FIRST_TIE_BREAK, Rule

_MOST_INTERRUPTIONS = 5
_MOST_DATED = 3
# The reasons for a wait whose sentence says how long the awaited job takes.
_WITHIN_A_DELIVERABLE = ("sequence", "part")
_LINKS = {
    "FS": "waits for {} to finish",
    "SS": "waits for {} to start",
    "FF": "ties its finish to the finish of {}",
    "SF": "ties its finish to the start of {}",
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


def shares(explanation: Explanation) -> Shares:
    """Busy roles account for the time past the critical path's finish, less what days off explain of it."""
    job, lost = explanation.job, _total(explanation.days_off)
    delay = _between(job.earliest_finish, job.finish)
    # The critical path may run into the same days off, and then they explain none of the delay. So busy roles keep
    # at least what the sentences put down to them.
    held_up = [period for step in explanation.told for period in _held_up(step)]
    told = _total(merged([*held_up, *explanation.days_off])) - lost
    busy = max(delay - lost, min(delay, told))
    return Shares(work=_between(job.as_of, job.finish) - lost - busy, days_off=lost, busy=busy)


def finishes_on(job: ScheduledJob) -> str:
    overdue = _between(job.deadline or job.finish, job.finish)
    late = f", {span(overdue)} after its deadline" if overdue > timedelta() else ""
    return f"{_name(job)} finishes on {cell(job.finish)}{late}."


def verdict(job: ScheduledJob, parts: Shares) -> list[str]:
    """When the job finishes, and how the time until then divides."""
    work, lost, busy = parts
    closed_hours = "lags, nights and weekends" if lost else "lags and time off"
    itself = f"is due to the work itself (with any release dates, {closed_hours})"
    others = [f"{span(time)} to {cause}" for time, cause in ((lost, "days off"), (busy, "busy roles")) if time]
    division = _listed([f"{span(work)} {itself}", *others]) if others else f"all {itself}"
    return [finishes_on(job), f"Of the {span(work + lost + busy)} from {cell(job.as_of)} until then, {division}."]


def story(explanation: Explanation) -> Iterator[str]:
    """A sentence or two for each wait and interruption, from the job back to the start of its chain."""
    is_length_told = False
    for step in explanation.told:
        if step.off_during and not is_length_told:
            yield f"{_name(step.job)} {_takes(step.job, explanation)}."
        yield from _interruptions(step, explanation)
        yield _wait(step, step.awaited, explanation) if step.awaited else _beginning(step)
        if step.job.is_chosen:
            which = "`ppneo improve` chose" if step.job.is_chosen_by_improve else "should finish it first"
            yield f"{_name(step.job)} goes to {cell(step.job.role_name)}, the candidate that {which}."
        is_length_told = step.job.reason in _WITHIN_A_DELIVERABLE
    if explanation.told[-1].awaited:
        untold = _untold_days_off(explanation)
        more = f", with {span(untold)} more of days off" if untold else ""
        yield f"The chain goes on from there{more}; `ppneo chain` lists all of it."


def contacts(busy: Sequence[BusyRole]) -> str:
    def contact(role: str, people: list[str]) -> str:
        return role if people in ([], [role]) else f"{' and '.join(people)} (as {role})"

    return cell(f"Whom to talk to: {', '.join(contact(each.role, each.people) for each in busy)}.")


def describe_lag(link: Mapping[str, Any]) -> str:
    """Such as " with a lag of 8 h", or nothing. The chart uses the same words."""
    if not link["lag_hours"]:
        return ""
    hours = f"{abs(link['lag_hours']):g} h{' of elapsed time' if link['elapsed'] else ''}"
    return f" with a {'lag' if link['lag_hours'] > 0 else 'lead'} of {hours}"


def _wait(step: Step, awaited: ScheduledJob, explanation: Explanation) -> str:
    job = step.job
    if job.reason == "role":
        return f"{_queue(step, awaited, explanation)} {_goes_first(awaited, job, explanation)}"
    if job.reason == "dependency":
        return f"{_name(job)} {_dependency(step, awaited)}.{_delayed_start(step)}"
    verb = "comes after" if job.is_activity else "ends with"
    return f"{_name(job)} {verb} {_name(awaited)}, which {_takes(awaited, explanation)}.{_delayed_start(step)}"


def _dependency(step: Step, awaited: ScheduledJob) -> str:
    link = step.link
    if link is None:
        return f"depends on {_name(awaited)}, which runs {_period(awaited)}"
    time = awaited.start if link.from_start else awaited.finish
    return f"{_LINKS[link.type].format(_name(awaited))} ({cell(time)}){describe_lag(link._asdict())}"


def _queue(step: Step, ahead: ScheduledJob, explanation: Explanation) -> str:
    job, lost = step.job, _off_while_waiting(step, explanation)
    role = f"{cell(job.scarce_names)}, who is busy with {_name(ahead)} {_period(ahead)}"
    if not step.ready:
        also = f", and for {_days_off(lost, job)}" if lost else ""
        return f"{_name(job)} waits for {role}{also}."
    wait = _between(step.ready, job.start)
    opening = f"{_name(job)} is ready on {cell(step.ready)} but waits {span(wait)}"
    if not lost:
        return f"{opening} for {role}."
    return f"{opening}: {_days_off(lost, job)}, and {span(wait - _total(lost))} for {role}."


def _interruptions(step: Step, explanation: Explanation) -> Iterator[str]:
    job = step.job
    others = sorted((interruption.by for interruption in step.interruptions), key=lambda other: other.start)
    for other in others[:_MOST_INTERRUPTIONS]:
        length = _length(other, _within(step.off_during, other.start, other.finish))
        yield (
            f"{_name(job)} is interrupted on {cell(other.start)}, for {length}, while "
            f"{cell(job.scarce_names)} does {_name(other)}. {_goes_first(other, job, explanation)}"
        )
    if len(others) > _MOST_INTERRUPTIONS:
        yield f"{_name(job)} is interrupted by {len(others):,} jobs in all."


def _beginning(step: Step) -> str:
    """The first job of the chain, with the last of the dates that held it back."""
    job, limit = step.job, ""
    if job.is_appointment:
        return cell(f"{_name(job)} is an appointment, and stays at {cell(job.fixed_start)}. {job.clash or ''}".strip())
    if passed := [(time, name) for name, time in step.limits.items() if job.as_of < time <= job.start]:
        time, name = max(passed)
        if name == "actual_dates" and step.happened:
            link, other, happened = step.happened
            awaited = _LINKS[link.type].format(f'"{cell(other)}"')
            lag = describe_lag(link._asdict())
            return f"{_name(job)} {awaited} (which it did on {cell(happened)}){lag}.{_delayed_start(step)}"
        limit = f"; {_LIMITS[name].format(cell(time))}"
    return f"{_name(job)} starts on {cell(job.start)} and waits for no other job{limit}.{_delayed_start(step)}"


def _delayed_start(step: Step) -> str:
    return f" {_name(step.job)} is held back by {_days_off(step.off_before, step.job)}." if step.off_before else ""


def _goes_first(first: ScheduledJob, second: ScheduledJob, explanation: Explanation) -> str:
    """Why one job had the role that another wanted. The engine says which of its rules decides between them."""
    rule, is_favoured = explanation.choice(first, second)
    if first.is_appointment:
        reason = "it is an appointment"
    elif is_favoured:
        reason = _rule_in_words(rule, first, second, explanation.ranks)
    elif rule >= FIRST_TIE_BREAK:
        reason = _rule_in_words(Rule.ID, first, second, explanation.ranks)
    else:
        reason = "it had the role first, and was not to be interrupted"
    return f"That goes first because {reason}."


def _rule_in_words(rule: Rule, job: ScheduledJob, rival: ScheduledJob, ranks: Mapping[str, Rank]) -> str:
    """The type checker demands a case for each rule."""
    match rule:
        case Rule.FIXED_START:
            return f"its start is fixed at {cell(job.fixed_start)}"
        case Rule.PRIORITY:
            return f"it has the higher priority ({ranks[job.id].priority:g} against {ranks[rival.id].priority:g})"
        case Rule.TURN if job.turn is not None and rival.turn is not None:
            return f"it has the earlier turn ({job.turn:g} against {rival.turn:g})"
        case Rule.TURN if job.turn is None and rival.turn is None:
            return "of the turns: neither has one, and each is fitted in by its due time and by what waits for it"
        case Rule.TURN:
            without = _name(job if job.turn is None else rival)
            return f"of the turns: {without} has none, and is fitted in by its due time and by what waits for it"
        case Rule.DUE:
            return f"it is due sooner ({cell(job.due)} against {cell(rival.due or 'no deadline')})"
        case Rule.DEPENDENT_WORK:
            return f"more work waits for it ({job.dependent_work_hours:g} h against {rival.dependent_work_hours:g} h)"
        case Rule.DEPENDENT_ROLES:
            return f"more roles wait for it ({job.dependent_roles} against {rival.dependent_roles})"
        case Rule.STARTED:
            return "work on it has begun, and the two are equally urgent"
        case Rule.TIE_BREAK:
            return "the two are equally urgent, and it was ready first or has the lower tie_break"
        case Rule.ID:
            return "the two are equally urgent, and it was ready first or has the lower id"


def _held_up(step: Step) -> Iterator[tuple[int, int]]:
    """The periods, of a length that is told, in which other work had this job's role."""
    if step.ready:
        yield int(step.ready.timestamp()), int(step.job.start.timestamp())
    yield from (interruption.period for interruption in step.interruptions)


def _off_while_waiting(step: Step, explanation: Explanation) -> Spans:
    """In a queue that is all the chain's days off meanwhile, as those of the work ahead hold this job up too."""
    return _within(explanation.days_off, step.ready, step.job.start) if step.ready else step.off_before


def _off_while_running(job: ScheduledJob, explanation: Explanation) -> Spans:
    """A deliverable loses what the chain through its contents does."""
    if not job.is_activity:
        return _within(explanation.days_off, job.start, job.finish)
    return next((step.off_during for step in explanation.steps if step.job.id == job.id), ())


def _untold_days_off(explanation: Explanation) -> timedelta:
    """The chain's days off that no sentence names."""
    told: list[tuple[int, int]] = []
    for step in explanation.told:
        told += [*_off_while_waiting(step, explanation), *step.off_during]
        if step.awaited and step.job.reason in _WITHIN_A_DELIVERABLE:
            told += _off_while_running(step.awaited, explanation)
    return _total(explanation.days_off) - _total(merged(told))


def _days_off(lost: Spans, job: ScheduledJob) -> str:
    """Their length and their dates, in the zone of the job's times."""

    def dates(start: int, stop: int) -> str:
        return " to ".join(cell(to_datetime(time, job.as_of.tzinfo or UTC)) for time in (start, stop))

    length = span(_total(lost))
    if len(lost) > _MOST_DATED:
        (first_start, _), (_, last_stop) = lost[0], lost[-1]
        return f"{length} of days off ({len(lost):,} times from {dates(first_start, last_stop)})"
    return f"{length} of days off ({_listed([dates(*period) for period in lost])})"


def _takes(job: ScheduledJob, explanation: Explanation) -> str:
    return f"takes {_length(job, _off_while_running(job, explanation))}, until {cell(job.finish)}"


def _period(job: ScheduledJob) -> str:
    return f"from {cell(job.start)} until {cell(job.finish)}"


def _length(job: ScheduledJob, lost: Spans) -> str:
    length = span(_between(job.start, job.finish))
    return f"{length}, including {_days_off(lost, job)}" if lost else length


def _total(periods: Spans) -> timedelta:
    return timedelta(seconds=sum(stop - start for start, stop in periods))


def _within(periods: Spans, first: datetime, last: datetime) -> Spans:
    """The parts of the periods that lie between two times."""
    return merged((max(start, int(first.timestamp())), min(stop, int(last.timestamp()))) for start, stop in periods)


def _listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def _between(earlier: datetime, later: datetime) -> timedelta:
    """Python subtracts two times of one zone by their clock faces, which is wrong across a clock change."""
    return later.astimezone(UTC) - earlier.astimezone(UTC)


def _name(job: ScheduledJob) -> str:
    return f'"{cell(job.name)}"'
