"""Brings some components up to date: pull, schedule, write what differs."""

import threading
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from neo4j import Record

from ppneo.arrays import Flags, Floats, Ints, totals
from ppneo.plan.draft import is_set
from ppneo.plan.model import JOB
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.scheduler import simulate
from ppneo.store.differences import Differences
from ppneo.store.errors import StoppedError
from ppneo.store.lease import Lease
from ppneo.store.results import Results
from ppneo.store.schedules import Header
from ppneo.store.survey import Survey
from ppneo.sync.options import Options
from ppneo.sync.pulling import Pulled, Task, pull
from ppneo.sync.report import Report, count
from ppneo.sync.stable import held_still
from ppneo.sync.warm import Settled, Warm
from ppneo.sync.writer import Unit, Writer, units_to_write
from ppneo.threads import progress


@dataclass(frozen=True)
class Outcome:
    task: Task
    keys: set[str]
    """Every key that the pulled nodes had, or have now."""
    handles: Ints
    stalled: list[list[Unit]]
    """Groups that were not written: somebody's lock holds up at least one of them."""
    in_pieces: dict[str, int]
    """The components that could be split, with their sizes."""


@dataclass
class Settler:
    lease: Lease
    options: Options
    survey: Survey = field(default_factory=Survey)
    warm: Warm = field(default_factory=Warm)
    stable_hours: float | None = None
    """The drift up to which other roles are held still. None: always the true schedule."""
    attempts: int = 24
    """How often a batch may run into a lock. Each time costs a second, or two for a full batch."""
    stopping: threading.Event = field(default_factory=threading.Event)
    """Ends the work at the next read or write. A component that is one transaction is never left half written."""

    def settle(self, task: Task, now: int, report: Report) -> Outcome:
        with progress("Reading the plan") as reach:
            with report.timing("read"):
                pulled = pull(self._read, task, self.warm, self.survey.repeated, self.options.zone)
            draft, grouping = pulled.draft, pulled.grouping
            reach(f"Scheduling {count(int(draft.having(JOB).sum()), 'job')}")
            with report.timing("compute"):
                keys = np.array(grouping.keys, object)[grouping.component]
                if task.trusting and (keys == draft.column("component")).all() and self._unchanged(pulled, now):
                    _count(report, pulled, pulled.stored)
                    return Outcome(task, pulled.keys, draft.handle, [], {})
                analysis, wanted, drift = self._schedule(pulled, now)
                differences = Differences(draft, pulled.stored, wanted, keys)
                result_prints = _result_prints(pulled, wanted, differences.changed)
                headers = self._headers(pulled, result_prints, now, drift)
                units = units_to_write(draft, grouping, differences, headers, pulled.headers)
            with report.timing("write"):
                writer = Writer(self.lease, differences, pulled.headers, self.stopping, reach)
                stalled = writer.write(units, self.attempts)

        _count(report, pulled, wanted)
        report.written += int((writer.written & draft.having(JOB)).sum())
        report.moved += int((writer.written & differences.moved).sum())
        report.stalled += sum(map(len, stalled))
        if not stalled:
            settled = Settled(
                draft=replace(draft, values=draft.values | {"component": keys}),
                calendars=pulled.calendars,
                repeated=pulled.repeated,
                prints=pulled.prints,
                grouping=replace(grouping, unit=grouping.component),
                analysis=analysis,
                results=wanted,
                result_prints=result_prints,
                headers={header.key: header for header in headers},
            )
            self.warm.keep(settled)
        in_pieces = {header.key: header.nodes for header in headers if header.in_pieces}
        return Outcome(task, pulled.keys | set(grouping.keys), draft.handle, stalled, in_pieces)

    def _read(self, name: str, /, **parameters: Any) -> list[Record]:
        if self.stopping.is_set():
            raise StoppedError
        return self.lease.database.read(name, **parameters)

    def _unchanged(self, pulled: Pulled, now: int) -> bool:
        headers = self._headers(pulled, pulled.stored.fingerprints, now, None)
        return {header.key: header for header in headers} == pulled.headers

    def _schedule(self, pulled: Pulled, now: int) -> tuple[Analysis, Results, Floats | None]:
        draft, earlier, options = pulled.draft, pulled.earlier, self.options
        plan = pulled.amended or validate(draft, options.zone, pulled.repeated, pulled.calendars)
        analysis = engine.analyse(plan, now, earlier.analysis if earlier else None)
        current = all(header.as_of == now and not header.writing for header in pulled.headers.values())
        may_hold = self.stable_hours is not None and current
        if (
            earlier
            and may_hold
            and (held := held_still(draft, analysis, earlier.analysis, pulled.stored, now, options))
        ):
            drift = np.bincount(pulled.grouping.component, held[1]).astype(np.float64)
            if (drift <= (self.stable_hours or 0)).all():
                return analysis, held[0], drift
        schedule = engine.results(analysis, simulate(analysis.net, analysis.urgency, options.preemption), options.zone)
        return analysis, Results.of(draft, plan, schedule), None

    def _headers(self, pulled: Pulled, result_prints: Ints, now: int, drift: Floats | None) -> list[Header]:
        grouping, components = pulled.grouping, len(pulled.grouping.keys)
        columns = zip(
            grouping.keys,
            (totals(grouping.component, pulled.prints, components) + self.options.fingerprint).tolist(),
            totals(grouping.component, result_prints, components).tolist(),
            np.bincount(grouping.component).tolist(),
            grouping.in_pieces.tolist(),
            [None] * components if drift is None else drift.tolist(),
            strict=True,
        )
        return [Header(key, now, False, *rest) for key, *rest in columns]


def _result_prints(pulled: Pulled, wanted: Results, changed: Flags) -> Ints:
    if not (pulled.amended and pulled.earlier):
        return wanted.fingerprints
    prints = pulled.earlier.result_prints.copy()
    prints[changed] = wanted.select(changed).fingerprints
    return prints


def _count(report: Report, pulled: Pulled, results: Results) -> None:
    problems = results.columns["problem"][is_set(results.columns["problem"])].tolist()
    report.jobs += int(pulled.draft.having(JOB).sum())
    report.components += len(pulled.grouping.keys)
    report.problems += len(problems)
    report.complain(problems)
