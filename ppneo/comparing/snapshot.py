"""One version of a plan, with the dates that it had."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from typing import NamedTuple

from ppneo.arrays import NONE
from ppneo.comparing.plan_graph import PlanGraph
from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason, Schedule
from ppneo.plan.times import NEVER
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.engine import Analysis


class Dated(NamedTuple):
    """The results of one job that a comparison needs. Times are seconds since 1970."""

    as_of: int
    start: int | None = None
    finish: int | None = None
    segments: tuple[int, ...] = ()
    waits_for: str | None = None
    reason: str | None = None
    interrupted_by: tuple[str, ...] = ()
    critical: bool = False
    problem: str | None = None
    chosen_role: str | None = None

    @property
    def is_done(self) -> bool:
        return self.finish is None and self.problem is None

    @property
    def stretches(self) -> list[tuple[int, int]]:
        if self.start is None or self.finish is None:
            return []
        times = self.segments or (self.start, self.finish)
        return list(zip(times[::2], times[1::2], strict=False))


@dataclass(frozen=True)
class Snapshot:
    draft: Draft
    dates: Mapping[str, Dated]
    """By id. A job that was never scheduled has none."""
    zone: tzinfo
    has_inputs: bool = True
    """False for another tool's baseline, whose draft has only ids and names."""

    @cached_property
    def now(self) -> int:
        """Of the component that was scheduled last."""
        return max((dated.as_of for dated in self.dates.values()), default=0)

    @cached_property
    def graph(self) -> PlanGraph:
        return PlanGraph(self.draft)

    @cached_property
    def plan(self) -> Plan:
        return validate(self.draft, self.zone)

    @cached_property
    def analysis(self) -> Analysis:
        return engine.analyse(self.plan, self.now)

    @cached_property
    def place(self) -> dict[str, int]:
        """Of each job in the plan, by id."""
        return {id: job for job, id in enumerate(self.plan.ids)}

    def chain(self, id: str) -> list[str]:
        """A job's critical chain, from the job backwards, and then all that interrupts it."""
        links: dict[str, None] = {}
        while id in self.dates and id not in links:
            links[id] = None
            id = self.dates[id].waits_for or ""
        members, seen = list(links), set(links)
        for member in members:
            others = [other for other in self.dates[member].interrupted_by if other in self.dates and other not in seen]
            members += others
            seen.update(others)
        return members


def scheduled(draft: Draft, now: int, zone: tzinfo, *, preemption: bool = True, let_finish: int = 0) -> Snapshot:
    """With the dates that a sync would give it."""
    plan = validate(draft, zone)
    schedule = engine.schedule(plan, now, preemption=preemption, let_finish=let_finish, zone=zone)
    return Snapshot(draft, _dates(plan, schedule, now), zone)


def _dates(plan: Plan, schedule: Schedule, now: int) -> dict[str, Dated]:
    interrupted_by: dict[int, list[str]] = {}
    for job, other in zip(*(column.tolist() for column in schedule.interruptions), strict=True):
        interrupted_by.setdefault(job, []).append(plan.ids[other])
    columns = schedule["start"], schedule["finish"], schedule.waits_for, schedule.reason, schedule["Critical"]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return {
        plan.ids[job]: Dated(
            as_of=now,
            start=None if start == NEVER else start,
            finish=None if finish == NEVER else finish,
            segments=tuple(schedule["segments"].get(job, ())),
            waits_for=None if awaited == NONE else plan.ids[awaited],
            reason=None if reason == NONE else Reason(reason).name.lower(),
            interrupted_by=tuple(interrupted_by.get(job, ())),
            critical=is_critical,
            problem=schedule["problem"].get(job),
            chosen_role=schedule["chosen_role"].get(job),
        )
        for job, (start, finish, awaited, reason, is_critical) in enumerate(rows)
    }
