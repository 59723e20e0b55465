"""What differs in one job's own inputs and links, between two versions of a plan."""

import math
from collections.abc import Iterator
from functools import cache

from ppneo.comparing.change import Aspect, Change, hours_in_words, time_in_words
from ppneo.comparing.plan_graph import Node, in_order, number_or_none
from ppneo.comparing.snapshot import Snapshot
from ppneo.comparing.working_hours import WorkingHours, team_of
from ppneo.plan.model import JOB, Kind, Link
from ppneo.plan.times import NEVER

_ROUNDING_SECONDS = 30
_TIMES = {
    "release_at": ("release", Aspect.TIMING),
    "fixed_start": ("fixed start", Aspect.TIMING),
    "deadline": ("deadline", Aspect.DEADLINE),
}
_NUMBERS = {"priority": Aspect.PRIORITY, "turn": Aspect.TURN, "tie_break": Aspect.TIE_BREAK}


class JobChanges:
    """`of(id)` gives the changes of a job itself, and not those of the deliverables around it."""

    def __init__(self, before: Snapshot, after: Snapshot, hours: WorkingHours) -> None:
        self._before, self._after, self._hours = before, after, hours
        self.of = cache(self._of)
        self._reordered = cache(self._out_of_order)

    def _of(self, id: str) -> list[Change]:
        old, new = self._before.graph.find(JOB, id), self._after.graph.find(JOB, id)
        if old and new:
            return list(self._in_both(old, new))
        if new:
            return [Change(f"{new.name} was added", Aspect.EXISTENCE)]
        return [Change(f"{old.name} was removed", Aspect.EXISTENCE)] if old else []

    def _in_both(self, old: Node, new: Node) -> Iterator[Change]:
        if new.kind is Kind.ACTIVITY:
            yield from self._progress(new)
        if not self._before.has_inputs:
            return
        yield from self._values(new)
        yield from self._dependencies(old, new)
        yield from self._place(old, new)
        if old.kind is new.kind is Kind.ACTIVITY:
            yield from self._staffing(old, new)
        if _ids(old.targets(Link.FOLLOWS)) != _ids(new.targets(Link.FOLLOWS)):
            yield Change(f"{new.name} follows another calendar", Aspect.STAFFING)

    # How far it is

    def _progress(self, job: Node) -> Iterator[Change]:
        old, new = self._before.dates.get(job.id), self._after.dates.get(job.id)
        if old is None or new is None:
            return
        if old.problem or new.problem:
            yield from self._new_estimate(job)
        elif old.finish is None and new.finish is not None:
            yield Change(f"{job.name} was reopened", Aspect.EXISTENCE)
        elif old.finish is not None and new.finish is None:
            yield from self._finished(job, planned=old.finish, now=new.as_of)
        elif old.finish is not None:
            yield from self._work_left(job) if self._before.has_inputs else self._length(job)

    def _new_estimate(self, job: Node) -> Iterator[Change]:
        """Of a job that has a problem in either version, and so no dates to measure its progress by."""
        if not self._before.has_inputs:
            return
        if self._after.dates[job.id].is_done:
            yield Change(f"{job.name} was finished", Aspect.EXISTENCE)
        elif growth := sum(_left_and_spent(self._after, job.id)) - sum(_left_and_spent(self._before, job.id)):
            yield _growth(job, growth)

    def _finished(self, job: Node, planned: int, now: int) -> Iterator[Change]:
        actual = int(self._after.analysis.plan.actual_finish[self._after.place[job.id]])
        ended = min(planned, now) if actual == NEVER else actual
        if delay := self._hours.between(job.id, planned, ended):
            when = "late" if delay > 0 else "early"
            yield Change(f"{job.name} was finished {hours_in_words(delay)} {when}", Aspect.EXISTENCE, delay)
        elif ended < planned or planned > now:
            yield Change(f"{job.name} was finished", Aspect.EXISTENCE, 0)

    def _work_left(self, job: Node) -> Iterator[Change]:
        """What is left, beside what would be if all had gone by the earlier schedule."""
        id, now = job.id, self._after.dates[job.id].as_of
        (left_then, spent_then), (left, spent) = (_left_and_spent(each, id) for each in (self._before, self._after))
        if self._after.plan.is_appointment[self._after.place[id]]:
            now = self._before.dates[id].as_of
        stretches = self._before.dates[id].stretches
        whole = sum(self._hours.between(id, start, stop) for start, stop in stretches)
        gone = sum(self._hours.between(id, min(start, now), min(stop, now)) for start, stop in stretches)
        planned_progress = left_then * gone / whole if whole else 0

        excess = left - (left_then - planned_progress)
        growth = (left + spent) - (left_then + spent_then)
        delay = round(excess * whole / left_then) if left_then else round(excess)
        # Somebody who logs no hours, and only lowers what remains, reports progress and not a smaller job.
        is_growth = growth * excess > 0 and abs(growth) >= abs(excess) / 2 and not (growth < 0 < planned_progress)
        if abs(excess) > _ROUNDING_SECONDS and is_growth:
            yield _growth(job, growth)._replace(delay=delay)
        elif abs(excess) > _ROUNDING_SECONDS:
            how = "less" if excess > 0 else "more"
            yield Change(f"{how} was done than planned on {job.name} ({hours_in_words(excess)})", Aspect.WORK, delay)
        elif not left and stretches[-1][-1] < now:
            yield Change(f"{job.name} is not marked as done", Aspect.WORK)
        elif self._before.plan.started[self._before.place[id]] < self._after.plan.started[self._after.place[id]]:
            yield Change(f"work on {job.name} has begun", Aspect.TIE_BREAK)

    def _length(self, job: Node) -> Iterator[Change]:
        """All that another tool's baseline can show."""
        old, new = self._before.dates[job.id], self._after.dates[job.id]
        (first_then, last_then), (first, last) = ((each.start or 0, each.finish or 0) for each in (old, new))
        growth = self._hours.between(job.id, first, last) - self._hours.between(job.id, first_then, last_then)
        if growth and not self._after.plan.started[self._after.place[job.id]]:
            how = "longer" if growth > 0 else "less"
            yield Change(f"{job.name} takes {hours_in_words(growth)} {how} than in the baseline", Aspect.WORK, growth)
            last -= growth
        if new.waits_for is None and (delay := self._hours.between(job.id, first_then, first)):
            how = "behind" if last > last_then else "ahead of"
            yield Change(f"{job.name} is {how} the baseline", Aspect.WORK, delay)

    # What is written on it

    def _values(self, job: Node) -> Iterator[Change]:
        def both(name: str) -> tuple[float, float]:
            old, new = (each.plan.inputs[name][each.place[job.id]].item() for each in (self._before, self._after))
            return old, new

        for name, (words, aspect) in _TIMES.items():
            old, new = (time_in_words(int(time), self._after.zone) for time in both(name))
            if old != new:
                yield Change(f"the {words} of {job.name} went from {old} to {new}", aspect)
        for name, aspect in _NUMBERS.items():
            old, new = ("none" if math.isnan(number) else f"{number:g}" for number in both(name))
            if old != new:
                yield Change(f"the {name} of {job.name} went from {old} to {new}", aspect)
        was, is_now = (each.plan.is_duration[each.place[job.id]] for each in (self._before, self._after))
        if was != is_now:
            yield Change(f"{job.name} now has {'a duration' if is_now else 'hours of work'}", Aspect.STAFFING)

    def _dependencies(self, old: Node, new: Node) -> Iterator[Change]:
        before, after = _links_by_awaited(old), _links_by_awaited(new)
        for id in sorted(before.keys() | after.keys()):
            other = self._after.graph.find(JOB, id)
            if other is None:
                yield from (change._replace(aspect=Aspect.TIMING) for change in self.of(id))
            elif id not in before:
                yield Change(f"{new.name} now waits for {other.name}", Aspect.TIMING)
            elif id not in after:
                yield Change(f"{new.name} no longer waits for {other.name}", Aspect.TIMING)
            elif before[id] != after[id]:
                yield Change(f"the link from {other.name} to {new.name} changed", Aspect.TIMING)

    def _place(self, old: Node, new: Node) -> Iterator[Change]:
        was_in, whole = old.parent, new.parent
        if whole and (was_in is None or was_in.id != whole.id):
            yield Change(f"{new.name} was moved into {whole.name}", Aspect.TIMING)
        elif was_in and not whole:
            yield Change(f"{new.name} was moved out of {was_in.name}", Aspect.TIMING)
        elif whole and new.id in self._reordered(whole.id):
            yield Change(f"the order of the work in {whole.name} changed", Aspect.TIMING)

    def _out_of_order(self, id: str) -> set[str]:
        """Of the activities that a deliverable has in both versions, those that come after others than before."""
        versions = self._before, self._after
        if not all(each.graph.find(JOB, id) for each in versions):
            return set()
        steps = [
            _ids(in_order(whole.sources(Link.PRODUCES))) for each in versions for whole in each.graph.with_id(JOB, id)
        ]
        in_both = set(steps[0]) & set(steps[-1])
        was_sequential, is_sequential = (each.plan.sequential[each.place[id]] for each in versions)
        if not (was_sequential and is_sequential):
            return in_both if was_sequential != is_sequential else set()
        old, new = ([step for step in order if step in in_both] for order in (steps[0], steps[-1]))
        pairs_before = set(zip(["", *old], old, strict=False))
        return {step for previous, step in zip(["", *new], new, strict=False) if (previous, step) not in pairs_before}

    def _staffing(self, old: Node, new: Node) -> Iterator[Change]:
        """Pinning the candidate that had been chosen changes nothing."""
        (old_team, old_candidates), (team, candidates) = _team_and_candidates(old), _team_and_candidates(new)
        dated = self._before.dates.get(new.id)
        is_just_pinned = dated is not None and not old_team and team == {dated.chosen_role: 1}
        if candidates == old_candidates and (team == old_team or is_just_pinned):
            return
        before, after = _names(team_of(old, self._before)), _names(team_of(new, self._after))
        if before != after:
            yield Change(f"{new.name} went from {before} to {after}", Aspect.STAFFING)
        else:
            what = "candidates" if candidates or old_candidates else "units"
            yield Change(f"the {what} of {new.name} changed", Aspect.STAFFING)


def _growth(job: Node, seconds: int) -> Change:
    return Change(f"{job.name} {'grew' if seconds > 0 else 'shrank'} by {hours_in_words(seconds)}", Aspect.WORK)


def _left_and_spent(version: Snapshot, id: str) -> tuple[int, int]:
    """In seconds. What is left is that of the chosen candidate, if it has its own."""
    plan, job = version.plan, version.place[id]
    left = plan.remaining[job]
    for option in range(*plan.options.job.searchsorted([job, job + 1])):
        if plan.roles.ids[plan.options.role[option]] == version.dates[id].chosen_role:
            left = plan.options.remaining[option]
    return int(left), int(plan.inputs["spent_hours"][job])


def _links_by_awaited(job: Node) -> dict[str, set[tuple[object, ...]]]:
    links: dict[str, set[tuple[object, ...]]] = {}
    for edge in job.edges_out(Link.DEPENDS_ON):
        lag = number_or_none(edge.values.get("lag_hours")) or 0
        kind = str(edge.values.get("type", "FS")).upper(), lag, bool(lag and edge.values.get("elapsed"))
        links.setdefault(edge.target.id, set()).add(kind)
    return links


def _team_and_candidates(activity: Node) -> tuple[dict[str, float], dict[str, float | None]]:
    """The units of each role that is to do it, and the hours of each candidate."""
    team = {
        edge.target.id: number_or_none(edge.values.get("units")) or 1 for edge in activity.edges_out(Link.ASSIGNED_TO)
    }
    candidates = {
        edge.target.id: number_or_none(edge.values.get("work_hours"))
        for edge in activity.edges_out(Link.CAN_BE_DONE_BY)
    }
    if not team and not candidates and activity.parent:
        team = dict.fromkeys(_ids(activity.parent.sources(Link.OWNS)), 1)
    return team, candidates


def _ids(nodes: list[Node]) -> list[str]:
    return [node.id for node in nodes]


def _names(roles: list[Node]) -> str:
    return " + ".join(sorted(role.name for role in roles)) or "nobody"
