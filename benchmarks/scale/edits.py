"""Times the service's work in memory for an edit of one large component, beside the rescheduling that it spares.

    python -m benchmarks.scale.edits --jobs 1000000

No Neo4j is needed, and none of its time is counted. Each edit is answered both ways, and the answers must agree.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from benchmarks.bench import NOW
from benchmarks.markdown import table
from benchmarks.scale.plans import Case
from ppneo.plan.draft import Draft, objects
from ppneo.plan.model import SCHEDULED, Kind, Link
from ppneo.store import fingerprints
from ppneo.store.results import Results
from ppneo.sync.grouping import group
from ppneo.sync.options import Options
from ppneo.sync.plan_cache import CachedPlan, StoredPlan
from ppneo.sync.pulling import Pulled, with_edit
from ppneo.sync.updating import Update, update

KEY = "0123456789abcdef"
OPTIONS = Options(NOW, zone=UTC)

Edit = Callable[[Draft, Generator], Draft]
"""Gives the nodes that a mark would name, as they are after an edit at a random place."""


class Timed(NamedTuple):
    seconds: float
    processor_seconds: float
    update: Update


def changed_value(draft: Draft, random: Generator) -> Draft:
    """An activity gets between half an hour and two days of work."""
    activity = draft.select(draft.handle == _any_activity(draft, random))
    return replace(activity, values=activity.values | {"work_hours": objects([_any_hours(random)])})


def new_job(draft: Draft, random: Generator) -> Draft:
    """Such an activity is added after the others of a deliverable."""
    produces = (draft.link == Link.PRODUCES) & (draft.source == _any_activity(draft, random))
    deliverable = draft.target[produces].item()
    handle = int(max(draft.handle[-1], draft.target.max())) + 1
    id = f"{draft.column('id')[random.integers(len(draft))]}-{handle}"
    values = {"id": id, "work_hours": _any_hours(random), "position": handle, "component": KEY}
    job = Draft.of([(Kind.ACTIVITY, values)], [(Link.PRODUCES, handle, deliverable, {})])
    return draft.select(draft.handle == deliverable) + replace(job, handle=np.array([handle]))


def new_link(draft: Draft, random: Generator) -> Draft:
    """An activity comes to wait for a later deliverable than its own, which closes no cycle in a generated plan."""
    activity = draft.select(draft.handle == _any_activity(draft, random))
    later = draft.having(Kind.DELIVERABLE) & (draft.handle > activity.target[activity.link == Link.PRODUCES])
    awaited = random.choice(draft.handle[later], min(1, later.sum()))
    return activity + Draft.of([], [(Link.DEPENDS_ON, activity.handle.item(), each, {}) for each in awaited.tolist()])


def _any_activity(draft: Draft, random: Generator) -> int:
    return int(random.choice(draft.handle[draft.having(Kind.ACTIVITY)]))


def _any_hours(random: Generator) -> float:
    return round(random.uniform(0.5, 16), 3)


def _timed(pull: Callable[[], Pulled | None]) -> Timed:
    began, processor_began = time.perf_counter(), time.process_time()
    pulled = pull()
    assert pulled, "The edit did not take the short way."
    done = update(pulled, OPTIONS.now(), OPTIONS)
    return Timed(time.perf_counter() - began, time.process_time() - processor_began, done)


def _pulled_whole(draft: Draft, shared: Draft, results: Results) -> Pulled:
    """What the service has once it has read a component that is not in memory."""
    stored = StoredPlan(draft, shared, (), fingerprints.of_plan(draft, shared, ()), group(draft, shared, split=False))
    return Pulled(stored, results, {KEY}, {}, None, set())


def _first_sync(case: Case) -> CachedPlan:
    whole = case.draft()
    draft, shared = whole.select(whole.having(SCHEDULED)), whole.select(whole.having(Kind.CALENDAR))
    draft = replace(draft, values=draft.values | {"component": objects([KEY] * len(draft))})
    return _timed(lambda: _pulled_whole(draft, shared, Results.blank(draft.handle))).update.once_written


def _answer(cached: CachedPlan, fresh: Draft) -> Timed:
    is_cached = np.isin(cached.results.handle, fresh.handle)
    stored = Results.blank(fresh.handle).updated(fresh.handle, cached.results.select(is_cached))
    return _timed(lambda: with_edit(cached, fresh, stored, UTC))


def _answer_whole(cached: CachedPlan) -> Timed:
    whole = _timed(lambda: _pulled_whole(cached.plan.draft, cached.plan.shared, cached.results))
    assert not whole.update.groups[0].changed_rows.size, "The two ways give different results."
    assert whole.update.once_written.schedules == cached.schedules, "The two ways give different fingerprints."
    return whole


def rows(case: Case, count: int, whole_count: int) -> Iterator[list[object]]:
    """For each kind of edit: the medians of this many, of which the first `whole_count` are also answered whole."""
    cached, random = _first_sync(case), np.random.default_rng(1)
    edits: dict[str, Edit] = {"changed value": changed_value, "new job": new_job, "new link": new_link}
    for name, edit in edits.items():
        # The first edit loads compiled code, and is not counted.
        cached = _answer(cached, edit(cached.plan.draft, random)).update.once_written
        short, whole, replayed = [], [], []
        for number in range(count):
            seconds, processor_seconds, done = _answer(cached, edit(cached.plan.draft, random))
            cached = done.once_written
            short.append((seconds, processor_seconds))
            assert cached.true_schedule
            replayed.append(cached.true_schedule.run.replayed)
            if number < whole_count:
                whole.append(_answer_whole(cached)[:2])
        (seconds, processor_seconds), (of_whole, processor_of_whole) = np.median(short, 0), np.median(whole, 0)
        in_waves = [nodes for nodes in replayed if nodes is not None]
        yield [
            name,
            *(seconds, max(short)[0], of_whole, seconds / of_whole, processor_seconds / processor_of_whole),
            *(f"{len(in_waves)} of {count}", round(median(in_waves or [0]))),
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", type=int, default=1_000_000)
    parser.add_argument("--edits", type=int, default=9, help="of each kind")
    parser.add_argument("--whole", type=int, default=2, help="how many of those are also answered whole")
    parser.add_argument("--calendars", action="store_true")
    parser.add_argument("--teams", action="store_true")
    arguments = parser.parse_args()
    case = Case(arguments.jobs, giant=True, calendars=arguments.calendars, teams=arguments.teams)
    header = ("edit", "median s", "most s", "whole s", "ratio", "in processor time", "replayed", "nodes, median")
    table(f"{case.jobs:,} jobs in {case.shape}", header, rows(case, arguments.edits, arguments.whole))


if __name__ == "__main__":
    main()
