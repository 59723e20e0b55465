"""Runs the batches of a sync two at a time, so that one is read or scheduled while Neo4j writes the other."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from ppneo import settings
from ppneo.store.components import OverlapError
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.report import Report
from ppneo.sync.task import Task
from ppneo.threads import outcome, progress

THREADS = 2


class Batch(NamedTuple):
    task: Task
    nodes: int


def run_batches(sync: ComponentSync, batches: Sequence[Batch], now: int, report: Report) -> None:
    """Small batches run side by side. A large one runs alone, and so does one that turns out to be linked to another.

    The work is never on the calling thread, so that Ctrl-C stops it between transactions.
    """

    def is_small(batch: Batch) -> bool:
        return batch.nodes <= settings.batch_size() and len(batches) > 1

    small = [batch.task for batch in batches if is_small(batch)]
    large = [batch.task for batch in batches if not is_small(batch)]
    threads = ThreadPoolExecutor(THREADS)
    try:
        overlapping = _run_side_by_side(threads, sync, small, now, report)
        _run_one_by_one(threads, sync, large + overlapping, now, report)
    except BaseException:
        sync.stopping.set()
        raise
    finally:
        with sync.lease.database.without_retries():
            threads.shutdown(cancel_futures=True)


def _run_side_by_side(
    threads: ThreadPoolExecutor, sync: ComponentSync, tasks: list[Task], now: int, report: Report
) -> list[Task]:
    """Returns the tasks that were put off because they reach into another's components."""

    def run(task: Task) -> tuple[Report, bool]:
        own_report = Report()
        try:
            sync.run(replace(task, stay_within=True), now, own_report)
        except OverlapError:
            return own_report, True
        return own_report, False

    put_off = []
    last_finished = time.perf_counter()
    with progress("Starting") as set_stage:
        for task, started in [(task, threads.submit(run, task)) for task in tasks]:
            own_report, overlaps = outcome(started)
            report.add(own_report, time.perf_counter() - last_finished)
            last_finished = time.perf_counter()
            set_stage(f"{report} so far")
            if overlaps:
                put_off.append(task)
    return put_off


def _run_one_by_one(
    threads: ThreadPoolExecutor, sync: ComponentSync, tasks: list[Task], now: int, report: Report
) -> None:
    """A task takes in the components that it is linked to, so later tasks skip those."""
    done: set[str] = set()
    for task in tasks:
        rest = replace(task, keys=[key for key in task.keys if key not in done])
        done |= outcome(threads.submit(sync.run, rest, now, report)).keys
