"""Brings some components up to date: pull them, schedule them, and write what differs.

`ppneo sync` and the service both do all their work through `ComponentSync.run`.
"""

import threading
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from neo4j import Record

from ppneo.arrays import Flags, Floats, Ints, totals
from ppneo.plan.draft import is_set
from ppneo.plan.model import JOB
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.scheduler import simulate
from ppneo.store.calendar_hours import store_hours
from ppneo.store.differences import Differences
from ppneo.store.errors import StoppedError
from ppneo.store.lease import Lease
from ppneo.store.results import Results
from ppneo.store.schedules import ScheduleNode
from ppneo.store.survey import Survey
from ppneo.sync.options import Options
from ppneo.sync.plan_cache import CachedPlan, PlanCache
from ppneo.sync.pulling import Pulled, pull
from ppneo.sync.report import Report, count
from ppneo.sync.stable import held_still
from ppneo.sync.task import Outcome, Task
from ppneo.sync.write_groups import groups_to_write
from ppneo.sync.writer import Writer
from ppneo.threads import progress


class _Scheduled(NamedTuple):
    analysis: Analysis
    results: Results
    drift_hours: Floats | None = None
    """For each component, if `--stable` held some work still."""


@dataclass
class ComponentSync:
    lease: Lease
    options: Options
    survey: Survey = field(default_factory=Survey)
    cache: PlanCache = field(default_factory=PlanCache)
    stable_hours: float | None = None
    """The drift up to which other roles are held still. With None, it is always the true schedule."""
    attempts: int = 24
    """How often a task may run into a lock. Each time costs a second, or two for a full batch."""
    stopping: threading.Event = field(default_factory=threading.Event)
    """Ends the work at the next read or write. A component that is one transaction is never left half written."""

    def run(self, task: Task, now: int, report: Report) -> Outcome:
        """Do the task, and add what was done to the report."""
        with progress("Reading the plan") as set_stage:
            with report.timing("read"):
                pulled = pull(self._read, task, self.cache, self.survey.repeated, self.options.zone)
            draft, grouping = pulled.stored.draft, pulled.stored.grouping

            set_stage(f"Scheduling {count(int(draft.having(JOB).sum()), 'job')}")
            with report.timing("compute"):
                if task.skip_unchanged and self._is_unchanged(pulled, now):
                    _count_components(report, pulled, pulled.results)
                    return Outcome(task, pulled.keys, draft.handle, grouping.sizes())
                scheduled = self._schedule(pulled, now)
                differences = Differences(draft, pulled.results, scheduled.results, grouping.key_of_each_node())
                result_fingerprints = _result_fingerprints(pulled, scheduled.results, differences.changed)
                schedules = self._schedule_nodes(pulled, result_fingerprints, now, scheduled.drift_hours)
                groups = groups_to_write(draft, grouping, differences.changed, schedules, pulled.schedules)

            with report.timing("write"):
                store_hours(self._read, self.lease.write, pulled.stored.shared)
                writer = Writer(self.lease, differences, pulled.schedules, self.stopping, set_stage)
                stalled = writer.write(groups, self.attempts)

        _count_components(report, pulled, scheduled.results)
        report.written += int((writer.written & draft.having(JOB)).sum())
        report.moved += int((writer.written & differences.moved).sum())
        report.stalled += sum(map(len, stalled))
        if not stalled:
            self.cache.keep(_as_now_stored(pulled, scheduled, result_fingerprints, schedules))
        disconnected = {schedule.key: schedule.nodes for schedule in schedules if schedule.is_disconnected}
        return Outcome(task, pulled.keys | set(grouping.keys), draft.handle, grouping.sizes(), stalled, disconnected)

    def _read(self, name: str, /, **parameters: Any) -> list[Record]:
        if self.stopping.is_set():
            raise StoppedError
        return self.lease.database.read(name, **parameters)

    def _is_unchanged(self, pulled: Pulled, now: int) -> bool:
        """Whether the keys, the plan, the results and now are all as the stored Schedule nodes say."""
        keeps_keys = (pulled.stored.grouping.key_of_each_node() == pulled.stored.draft.column("component")).all()
        if not keeps_keys:
            return False
        as_found = self._schedule_nodes(pulled, pulled.results.fingerprints, now, drift_hours=None)
        return {schedule.key: schedule for schedule in as_found} == pulled.schedules

    def _schedule(self, pulled: Pulled, now: int) -> _Scheduled:
        stored, options = pulled.stored, self.options
        plan = pulled.amended_plan or validate(stored.draft, options.zone, stored.repeated, stored.shared)
        analysis = engine.analyse(plan, now, pulled.cached.analysis if pulled.cached else None)
        if stable := self._schedule_stably(pulled, analysis, now):
            return stable
        timeline = simulate(analysis.net, analysis.urgency, options.preemption, options.let_finish)
        schedule = engine.results(analysis, timeline, options.zone)
        return _Scheduled(analysis, Results.of(stored.draft, plan, schedule))

    def _schedule_stably(self, pulled: Pulled, analysis: Analysis, now: int) -> _Scheduled | None:
        """With `--stable`: move only the edited roles, unless now has moved or the drift would grow too large."""
        is_current = all(schedule.as_of == now and not schedule.writing for schedule in pulled.schedules.values())
        if self.stable_hours is None or pulled.cached is None or not is_current:
            return None
        held = held_still(pulled.stored.draft, analysis, pulled.cached.analysis, pulled.results, now, self.options)
        if held is None:
            return None
        drift_hours = np.bincount(pulled.stored.grouping.component, held.drift_hours).astype(np.float64)
        return _Scheduled(analysis, held.results, drift_hours) if (drift_hours <= self.stable_hours).all() else None

    def _schedule_nodes(
        self, pulled: Pulled, result_fingerprints: Ints, now: int, drift_hours: Floats | None
    ) -> list[ScheduleNode]:
        """The Schedule node that each component should have."""
        grouping = pulled.stored.grouping
        of_plan = totals(grouping.component, pulled.stored.fingerprints, len(grouping.keys)) + self.options.fingerprint
        of_results = totals(grouping.component, result_fingerprints, len(grouping.keys))
        sizes = np.bincount(grouping.component)
        return [
            ScheduleNode(
                key=key,
                as_of=now,
                writing=False,
                plan_fingerprint=int(of_plan[component]),
                results_fingerprint=int(of_results[component]),
                nodes=int(sizes[component]),
                is_disconnected=bool(grouping.is_disconnected[component]),
                drift_hours=None if drift_hours is None else float(drift_hours[component]),
            )
            for component, key in enumerate(grouping.keys)
        ]


def _result_fingerprints(pulled: Pulled, results: Results, changed: Flags) -> Ints:
    """Hashing a million results takes a second, so after an amendment only the changed ones are."""
    if not (pulled.amended_plan and pulled.cached):
        return results.fingerprints
    fingerprints = pulled.cached.result_fingerprints.copy()
    fingerprints[changed] = results.select(changed).fingerprints
    return fingerprints


def _as_now_stored(
    pulled: Pulled, scheduled: _Scheduled, result_fingerprints: Ints, schedules: list[ScheduleNode]
) -> CachedPlan:
    """Every node has its new key by now, so no components need to be written together any more."""
    draft, grouping = pulled.stored.draft, pulled.stored.grouping
    plan = replace(
        pulled.stored,
        draft=replace(draft, values=draft.values | {"component": grouping.key_of_each_node()}),
        grouping=replace(grouping, write_group=grouping.component),
    )
    by_key = {schedule.key: schedule for schedule in schedules}
    return CachedPlan(plan, scheduled.analysis, scheduled.results, result_fingerprints, by_key)


def _count_components(report: Report, pulled: Pulled, results: Results) -> None:
    problems, clashes = (results.columns[name] for name in ("problem", "ppneo_clash"))
    problems = problems[is_set(problems)]
    report.jobs += int(pulled.stored.draft.having(JOB).sum())
    report.components += len(pulled.stored.grouping.keys)
    report.problems += len(problems)
    report.complain(problems.tolist())
    report.mention(list(filter(None, clashes[is_set(clashes)])))
