"""Times the service's work in memory for an edit of one large component, beside the rescheduling that it spares.

    python -m benchmarks.scale.edits --jobs 1000000

*Whole* runs the scheduler's loop through everything and compares every result. For a new job or link it also groups,
fingerprints, validates and lays out the whole component. The two ways must give the same answer. No Neo4j is needed,
and none of its time is counted.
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
from ppneo.arrays import Ints
from ppneo.plan.draft import Draft, objects
from ppneo.plan.model import SCHEDULED, Kind, Link
from ppneo.plan.patching import patched
from ppneo.store import fingerprints
from ppneo.store.results import Results
from ppneo.sync.grouping import group
from ppneo.sync.options import Options
from ppneo.sync.plan_cache import CachedPlan, StoredPlan
from ppneo.sync.pulling import Pulled, with_edit
from ppneo.sync.updating import update

KEY = "0123456789abcdef"
OPTIONS = Options(NOW, zone=UTC)

Edit = Callable[[Draft, Generator], Draft]
"""Gives the nodes that a mark would name, as they are after an edit at a random place."""


class Seconds(NamedTuple):
    wall: float
    processor: float


class Timed(NamedTuple):
    seconds: Seconds
    cached: CachedPlan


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
    cached = update(pulled, OPTIONS.now(), OPTIONS).once_written
    return Timed(Seconds(time.perf_counter() - began, time.process_time() - processor_began), cached)


def _pulled_whole(draft: Draft, shared: Draft, results: Results, cached: CachedPlan | None) -> Pulled:
    """What the service has once it has read a component the long way."""
    stored = StoredPlan(draft, shared, (), fingerprints.of_plan(draft, shared, ()), group(draft, shared, split=False))
    return Pulled(stored, results, {KEY}, {}, cached, set())


def _first_sync(case: Case) -> CachedPlan:
    whole = case.draft()
    draft, shared = whole.select(whole.having(SCHEDULED)), whole.select(whole.having(Kind.CALENDAR))
    draft = replace(draft, values=draft.values | {"component": objects([KEY] * len(draft))})
    return _timed(lambda: _pulled_whole(draft, shared, Results.blank(draft.handle), None)).cached


def _stored_results(cached: CachedPlan, nodes: Ints) -> Results:
    return Results.blank(nodes).updated(nodes, cached.results.select(np.isin(cached.results.handle, nodes)))


def _answer(cached: CachedPlan, fresh: Draft) -> Timed:
    results = _stored_results(cached, fresh.handle)
    return _timed(lambda: with_edit(cached, fresh, results, UTC))


def _answer_whole(cached: CachedPlan, fresh: Draft) -> Timed:
    cached, draft = replace(cached, true_schedule=None), patched(cached.plan.draft, fresh)
    if draft.source is cached.plan.draft.source:
        return _answer(cached, fresh)
    results = _stored_results(cached, draft.handle)
    return _timed(lambda: _pulled_whole(draft, cached.plan.shared, results, cached))


def rows(case: Case, count: int, whole_count: int) -> Iterator[list[object]]:
    """For each kind of edit: the medians of this many, of which the first `whole_count` are also answered whole."""
    cached, random = _first_sync(case), np.random.default_rng(1)
    edits: dict[str, Edit] = {"changed value": changed_value, "new job": new_job, "new link": new_link}
    for name, edit in edits.items():
        # The first edit loads compiled code, and is not counted.
        cached = _answer(cached, edit(cached.plan.draft, random)).cached
        short, whole, replayed = [], [], []
        for number in range(count):
            fresh, old = edit(cached.plan.draft, random), cached
            seconds, cached = _answer(old, fresh)
            short.append(seconds)
            if cached.true_schedule and cached.true_schedule.run.replayed is not None:
                replayed.append(cached.true_schedule.run.replayed)
            if number < whole_count:
                seconds, expected = _answer_whole(old, fresh)
                whole.append(seconds)
                assert cached.schedules == expected.schedules, "The two ways give different fingerprints."
        typical, of_whole = Seconds(*np.median(short, 0)), Seconds(*np.median(whole, 0))
        times = [typical.wall, max(short).wall, of_whole.wall]
        ratios = [typical.wall / of_whole.wall, typical.processor / of_whole.processor]
        yield [name, *times, *ratios, f"{len(replayed)} of {count}", round(median(replayed or [0]))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", type=int, default=1_000_000)
    parser.add_argument("--edits", type=int, default=9, help="of each kind")
    parser.add_argument("--whole", type=int, default=3, help="how many of those are also answered whole")
    parser.add_argument("--calendars", action="store_true")
    parser.add_argument("--teams", action="store_true")
    arguments = parser.parse_args()
    case = Case(arguments.jobs, giant=True, calendars=arguments.calendars, teams=arguments.teams)
    header = ("edit", "median s", "most s", "whole s", "ratio", "in processor time", "replayed", "nodes, median")
    table(f"{case.jobs:,} jobs in {case.shape}", header, rows(case, arguments.edits, arguments.whole))


if __name__ == "__main__":
    main()
