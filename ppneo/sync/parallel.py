"""Runs the batches of a sync two at a time, so that one is read or scheduled while Neo4j writes the other.

The work is never on the calling thread, so that Ctrl-C stops it between transactions.
"""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from ppneo import settings
from ppneo.store.components import OverlapError
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.report import Report
from ppneo.sync.task import Task
from ppneo.threads import as_they_end, outcome, progress

THREADS = 2


class Batch(NamedTuple):
    task: Task
    nodes: int

    @property
    def is_large(self) -> bool:
        """It is a single component, which may need all the memory that there is."""
        return self.nodes > settings.batch_size()


def run_batches(sync: ComponentSync, batches: Sequence[Batch], now: int, report: Report) -> None:
    """Small batches run side by side. A large one runs alone, as does one that proves to be linked to another."""
    small = [batch for batch in batches if not batch.is_large and len(batches) > 1]
    large = [batch for batch in batches if batch.is_large or len(batches) == 1]
    run_one_by_one(sync, large + run_apart(sync, small, now, report), now, report)


def run_apart(sync: ComponentSync, batches: Sequence[Batch], now: int, report: Report) -> list[Batch]:
    """Run batches while others are being run. Returns those that were put off, as they reach into another's nodes."""
    small = [batch for batch in batches if not batch.is_large]
    large = [batch for batch in batches if batch.is_large]
    return _run_within_bounds(THREADS, sync, small, now, report) + _run_within_bounds(1, sync, large, now, report)


def run_one_by_one(sync: ComponentSync, batches: Sequence[Batch], now: int, report: Report) -> None:
    """A batch takes in the components that it is linked to, so later ones skip those."""
    done: set[str] = set()
    with _threads(1, sync) as thread:
        for task, _ in batches:
            rest = replace(task, keys=[key for key in task.keys if key not in done])
            done |= outcome(thread.submit(sync.run, rest, now, report)).keys


def _run_within_bounds(
    at_once: int, sync: ComponentSync, batches: list[Batch], now: int, report: Report
) -> list[Batch]:
    def run(batch: Batch) -> tuple[Report, bool]:
        own_report = Report()
        try:
            sync.run(replace(batch.task, stay_within=True), now, own_report)
        except OverlapError:
            return own_report, True
        return own_report, False

    put_off = []
    last_finished = time.perf_counter()
    with _threads(at_once, sync) as threads, progress("Starting") as set_stage:
        batch_of = {threads.submit(run, batch): batch for batch in batches}
        for ended in as_they_end(batch_of):
            own_report, overlaps = ended.result()
            report.add(own_report, time.perf_counter() - last_finished)
            last_finished = time.perf_counter()
            set_stage(f"{report} so far")
            if overlaps:
                put_off.append(batch_of[ended])
    return put_off


@contextmanager
def _threads(count: int, sync: ComponentSync) -> Iterator[ThreadPoolExecutor]:
    """An error or Ctrl-C in the block stops the work on them."""
    threads = ThreadPoolExecutor(count)
    try:
        yield threads
    except BaseException:
        sync.stopping.set()
        raise
    finally:
        with sync.lease.database.without_retries():
            threads.shutdown(cancel_futures=True)
