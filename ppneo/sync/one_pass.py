"""`ppneo sync`: every component once."""

import logging
import time
from collections.abc import Iterator

import numpy as np

from ppneo import settings
from ppneo.errors import PpneoError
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
    settler, settled = Settler(Lease(database, "sync"), options, ids), set[str]()
    tasks = _everything(database.read, settled, report) if only is None else [_named(database.read, only)]
    with settler.lease.holding():
        marks = read_edits(database.read, settings.batch_size()).marks if only is None else []
        next_word = time.monotonic() + _PROGRESS_SECONDS
        for task in tasks:
            if time.monotonic() > next_word:
                log.info("%s so far", report)
                next_word = time.monotonic() + _PROGRESS_SECONDS
            settled |= settler.settle(task._replace(trusting=not full), now, report).keys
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


def _everything(read: Run, settled: set[str], report: Report) -> Iterator[Task]:
    with report.timing("read"):
        sizes: dict[str | None, int] = dict.fromkeys(read_headers(read), 1)
        sizes |= plans.catalog(read)
    waiting = ((key, size) for key, size in sizes.items() if key is not None and key not in settled)
    for keys in packed(waiting, settings.batch_size()):
        yield Task([key for key in keys if key not in settled])
    if None in sizes:
        with report.timing("read"):
            tasks = stray_tasks(read, settings.batch_size())
        yield from tasks


def _named(read: Run, id: str) -> Task:
    if not len(seeds := plans.handles(read, "sync/read_named", id=id)):
        raise PpneoError(f"There is no job or role {quote(id)}; `ppneo show` lists the ids.")
    return Task(seeds=seeds)
