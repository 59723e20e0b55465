"""`ppneo sync`: every component once."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.draft import find
from ppneo.plan.values import quote
from ppneo.store import plans
from ppneo.store.database import Database, Run
from ppneo.store.journal import read_edits, record_run
from ppneo.store.lease import Lease
from ppneo.store.schedules import read_headers
from ppneo.store.schema import initialise
from ppneo.sync.grouping import connected, packed
from ppneo.sync.options import Options
from ppneo.sync.report import Report, count
from ppneo.sync.settler import Settler, Task

_PROGRESS_SECONDS = 5

log = logging.getLogger(__name__)


def sync(database: Database, options: Options, *, full: bool = False, only: str | None = None) -> Report:
    report, now = Report(), options.now()
    with report.timing("read"):
        ids = initialise(database)
    settler = Settler(Lease(database, "sync"), options, ids)
    named = None if only is None else _named(database.read, only)
    with settler.lease.holding():
        marks = [] if named else read_edits(database.read, settings.batch_size()).marks
        for tasks in [[named]] if named else _everything(database.read, report):
            _settle_all(settler, [task._replace(trusting=not full) for task in tasks], now, report)
        record_run(settler.lease, now, report.figures(), marks)
    if only is None:
        report.complain(ids.complaints())
    if report.stalled:
        stalled = count(report.stalled, "component")
        report.messages.insert(0, f"An open transaction locks {stalled}; commit it or roll it back, and sync again.")
    return report


def stray_tasks(read: Run, most: int) -> list[Task]:
    """The nodes that are in no component yet, in batches that do not cut through one."""
    strays = plans.handles(read, "sync/read_strays")
    _, source, target, _ = plans.read_links(read, strays)
    component = connected(strays, source, target)
    ends = np.cumsum(np.bincount(component))
    batches = packed(zip(ends.tolist(), np.diff(ends, prepend=0).tolist(), strict=True), most)
    parts = np.split(strays[np.argsort(component, kind="stable")], [batch[-1] for batch in batches])
    return [Task(seeds=part) for part in parts if len(part)]


def _everything(read: Run, report: Report) -> Iterator[list[Task]]:
    """The components that have keys; and once those are settled, the nodes that still have none."""
    with report.timing("read"):
        sizes, has_strays = plans.catalog(read)
        sizes = dict.fromkeys(read_headers(read), 1) | sizes
    yield [Task(keys) for keys in packed(sizes.items(), settings.batch_size())]
    if has_strays:
        with report.timing("read"):
            tasks = stray_tasks(read, settings.batch_size())
        yield tasks


def _settle_all(settler: Settler, tasks: list[Task], now: int, report: Report) -> None:
    """While one batch is scheduled and written, the next is read."""
    settled: set[str] = set()

    def rest_of(task: Task) -> Task:
        return task._replace(keys=[key for key in task.keys if key not in settled])

    next_word, ahead, last = time.monotonic() + _PROGRESS_SECONDS, None, plans.NO_HANDLES
    with ThreadPoolExecutor(1) as reader:
        for task, following in zip(tasks, [*tasks[1:], None], strict=False):
            with report.timing("read"):
                pulled = ahead.result() if ahead else None
            if pulled and (find(last, pulled.draft.handle) >= 0).any():
                pulled = None
            ahead = reader.submit(settler.pull, rest_of(following)) if following else None
            outcome = settler.settle(rest_of(task), now, report, pulled)
            settled |= outcome.keys
            last = outcome.handles
            if following and time.monotonic() > next_word:
                log.info("%s so far", report)
                next_word = time.monotonic() + _PROGRESS_SECONDS


def _named(read: Run, id: str) -> Task:
    if not len(seeds := plans.handles(read, "sync/read_named", id=id)):
        raise PpneoError(f"There is no job or role {quote(id)}; `ppneo show` lists the ids.")
    return Task(seeds=seeds)
