"""Brings some components up to date: pull, schedule, write what differs."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints
from ppneo.plan.draft import Draft, find, is_set
from ppneo.plan.hashing import totals
from ppneo.plan.model import JOB
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.scheduler import simulate
from ppneo.store import fingerprints
from ppneo.store.differences import Differences
from ppneo.store.lease import Lease
from ppneo.store.plans import NO_HANDLES, NOTHING, pull, read_calendars
from ppneo.store.results import Results
from ppneo.store.schedules import Header, read_headers
from ppneo.store.schema import Ids
from ppneo.sync.grouping import Grouping, group, number
from ppneo.sync.options import Options
from ppneo.sync.report import Report
from ppneo.sync.stable import held_still
from ppneo.sync.warm import Settled, Warm
from ppneo.sync.writer import Unit, Writer, units_to_write


class Task(NamedTuple):
    """Components to settle, by their keys or by nodes in them."""

    keys: Collection[str] = ()
    seeds: Ints = NO_HANDLES
    marked: bool = False
    """The seeds are all the nodes that changed, so the rest may come from memory."""
    split: bool = True
    trusting: bool = False
    """Components whose fingerprints are unchanged need not be scheduled again."""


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


@dataclass(frozen=True)
class Pulled:
    draft: Draft
    calendars: Draft
    stored: Results
    keys: set[str]
    headers: dict[str, Header]
    earlier: Settled | None


@dataclass
class Settler:
    lease: Lease
    options: Options
    ids: Ids = field(default_factory=Ids)
    warm: Warm = field(default_factory=Warm)
    stable_hours: float | None = None
    """The drift up to which other roles are held still. None: always the true schedule."""
    attempts: int = 24
    """How often a batch may run into a lock. Each time costs up to a second."""

    def settle(self, task: Task, now: int, report: Report, pulled: Pulled | None = None) -> Outcome:
        with report.timing("read"):
            pulled = pulled or self.pull(task)
        draft = pulled.draft
        with report.timing("compute"):
            grouping = group(draft, task.split)
            plan_prints = fingerprints.of_plan(draft, pulled.calendars, self.ids.repeated)
            if task.trusting and self._unchanged(pulled, grouping, plan_prints, now):
                _count(report, draft, grouping, pulled.stored)
                return Outcome(task, pulled.keys, draft.handle, [], {})
            analysis, wanted, drift = self._schedule(pulled, grouping, now)
            headers = self._headers(grouping, plan_prints, wanted, now, drift)
            keys = np.array(grouping.keys, object)[grouping.component]
            differences = Differences(draft, pulled.stored, wanted, keys)
            units = units_to_write(draft, grouping, differences, headers, pulled.headers)
        with report.timing("write"):
            writer = Writer(self.lease, differences, pulled.headers)
            stalled = writer.write(units, self.attempts)

        _count(report, draft, grouping, wanted)
        report.written += int((writer.written & draft.having(JOB)).sum())
        report.moved += int((writer.written & differences.moved).sum())
        report.stalled += sum(map(len, stalled))
        if not stalled:
            draft = replace(draft, values=draft.values | {"component": keys})
            self.warm.keep(Settled(draft, plan_prints, wanted, analysis, {header.key: header for header in headers}))
        in_pieces = {header.key: header.nodes for header in headers if header.in_pieces}
        return Outcome(task, pulled.keys | set(grouping.keys), draft.handle, stalled, in_pieces)

    def pull(self, task: Task) -> Pulled:
        read = self.lease.database.read
        earlier, warm_keys = self.warm.largest(task.keys) or (None, set())
        if earlier and read_headers(read, warm_keys) != {key: earlier.headers[key] for key in warm_keys}:
            earlier = None
        known = NOTHING
        if earlier and task.marked:
            keys, place = number(earlier.draft.column("component"))
            is_known = np.isin(keys, [*warm_keys])[place] & (find(task.seeds, earlier.draft.handle) < 0)
            known = earlier.draft.select(is_known)
        draft, keys_read = pull(read, task.keys, task.seeds, known)
        stored = Results.read(read, draft.handle[find(known.handle, draft.handle) < 0])
        if earlier and len(known):
            stored = earlier.results.updated(draft.handle, stored)
        self.warm.forget(keys_read)
        return Pulled(draft, read_calendars(read, draft), stored, keys_read, read_headers(read, keys_read), earlier)

    def _unchanged(self, pulled: Pulled, grouping: Grouping, plan_prints: Ints, now: int) -> bool:
        same_keys = (np.array(grouping.keys, object)[grouping.component] == pulled.draft.column("component")).all()
        headers = self._headers(grouping, plan_prints, pulled.stored, now, None)
        return bool(same_keys) and {header.key: header for header in headers} == pulled.headers

    def _schedule(self, pulled: Pulled, grouping: Grouping, now: int) -> tuple[Analysis, Results, Floats | None]:
        draft, earlier, options = pulled.draft, pulled.earlier, self.options
        plan = validate(draft, options.zone, self.ids.repeated, pulled.calendars)
        analysis = engine.analyse(plan, now, earlier.analysis if earlier else None)
        current = all(header.as_of == now and not header.writing for header in pulled.headers.values())
        may_hold = self.stable_hours is not None and current
        if (
            earlier
            and may_hold
            and (held := held_still(draft, analysis, earlier.analysis, pulled.stored, now, options))
        ):
            drift = np.bincount(grouping.component, held[1]).astype(np.float64)
            if (drift <= (self.stable_hours or 0)).all():
                return analysis, held[0], drift
        timeline = simulate(analysis.net, analysis.urgency, options.preemption)
        return analysis, Results.of(draft, plan, engine.results(analysis, timeline, options.zone)), None

    def _headers(
        self, grouping: Grouping, plan_prints: Ints, results: Results, now: int, drift: Floats | None
    ) -> list[Header]:
        count = len(grouping.keys)
        columns = zip(
            grouping.keys,
            (totals(plan_prints, grouping.component, count) + self.options.fingerprint).tolist(),
            totals(results.fingerprints(), grouping.component, count).tolist(),
            np.bincount(grouping.component).tolist(),
            grouping.in_pieces.tolist(),
            [None] * count if drift is None else drift.tolist(),
            strict=True,
        )
        return [Header(key, now, False, *rest) for key, *rest in columns]


def _count(report: Report, draft: Draft, grouping: Grouping, results: Results) -> None:
    problems = results.columns["problem"][is_set(results.columns["problem"])].tolist()
    report.jobs += int(draft.having(JOB).sum())
    report.components += len(grouping.keys)
    report.problems += len(problems)
    report.complain(problems)
