"""Brings some components up to date: pull them, schedule them, and write what differs.

`ppneo sync` and the service both do all their work through `ComponentSync.run`.
"""

import threading
from dataclasses import dataclass, field
from typing import Any

from neo4j import Record

from ppneo.plan.draft import is_set
from ppneo.plan.model import JOB
from ppneo.store.calendar_hours import store_hours
from ppneo.store.errors import StoppedError
from ppneo.store.lease import Lease
from ppneo.store.results import Results
from ppneo.store.survey import Survey
from ppneo.sync.options import Options
from ppneo.sync.plan_cache import PlanCache
from ppneo.sync.pulling import Pulled, pull
from ppneo.sync.report import Report, count
from ppneo.sync.task import Outcome, Task
from ppneo.sync.updating import schedule_nodes, update
from ppneo.sync.writer import Writer
from ppneo.threads import progress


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
                keeps_run = self.cache.has_room_for(len(draft))
                differences, groups, once_written = update(
                    pulled, now, self.options, self.stable_hours, keeps_run=keeps_run
                )

            with report.timing("write"):
                store_hours(self._read, self.lease.write, pulled.stored.shared)
                writer = Writer(self.lease, differences, pulled.schedules, self.stopping, set_stage)
                stalled = writer.write(groups, self.attempts)

        _count_components(report, pulled, once_written.results)
        report.written += int((writer.written & draft.having(JOB)).sum())
        report.moved += int((writer.written & differences.moved).sum())
        report.stalled += sum(map(len, stalled))
        if not stalled:
            self.cache.keep(once_written)
        schedules = once_written.schedules.values()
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
        as_found = schedule_nodes(pulled, pulled.result_fingerprints, now, self.options)
        return {schedule.key: schedule for schedule in as_found} == pulled.schedules


def _count_components(report: Report, pulled: Pulled, results: Results) -> None:
    problems, clashes = (results.columns[name] for name in ("problem", "ppneo_clash"))
    problems = problems[is_set(problems)]
    report.jobs += int(pulled.stored.draft.having(JOB).sum())
    report.components += len(pulled.stored.grouping.keys)
    report.problems += len(problems)
    report.complain(problems.tolist())
    report.mention(list(filter(None, clashes[is_set(clashes)])))
