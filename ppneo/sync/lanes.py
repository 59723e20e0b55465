"""Settles batches two at a time, so that one is read or scheduled while Neo4j writes the other."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from ppneo import settings
from ppneo.store.plans import OverlapError
from ppneo.sync.pulling import Task
from ppneo.sync.report import Report
from ppneo.sync.settler import Settler
from ppneo.threads import outcome, progress

LANES = 2


def settle_all(settler: Settler, batches: Sequence[tuple[Task, int]], now: int, report: Report) -> None:
    """Each batch comes with its number of nodes.

    A large one has both lanes to itself. So has one that turns out to be linked to another, which it then takes in.
    The work is never on the calling thread, so that Ctrl-C stops it between transactions.
    """
    together = [task for task, nodes in batches if nodes <= settings.batch_size() and len(batches) > 1]
    alone = [task for task, nodes in batches if nodes > settings.batch_size() or len(batches) == 1]

    def confined(task: Task) -> Report:
        own = Report()
        try:
            settler.settle(task._replace(confined=True), now, own)
        except OverlapError:
            alone.append(task)
        return own

    lanes, since = ThreadPoolExecutor(LANES), time.perf_counter()
    try:
        with progress("Starting") as reach:
            for started in [lanes.submit(confined, task) for task in together]:
                report.add(outcome(started), time.perf_counter() - since)
                since = time.perf_counter()
                reach(f"{report} so far")
        settled: set[str] = set()
        for task in alone:
            rest = task._replace(keys=[key for key in task.keys if key not in settled])
            settled |= outcome(lanes.submit(settler.settle, rest, now, report)).keys
    except BaseException:
        settler.stopping.set()
        raise
    finally:
        with settler.lease.database.without_retries():
            lanes.shutdown(cancel_futures=True)
