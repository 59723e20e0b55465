"""`ppneo sync`: every component once."""

from collections.abc import Iterator

import numpy as np

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.store import ownership, plans
from ppneo.store.database import Database, Run
from ppneo.store.journal import read_edits, record_run
from ppneo.store.lease import Lease
from ppneo.store.schedules import read_headers
from ppneo.store.schema import initialise
from ppneo.store.survey import survey
from ppneo.sync.grouping import connected, packed
from ppneo.sync.lanes import settle_all
from ppneo.sync.options import Options
from ppneo.sync.pulling import Task
from ppneo.sync.report import Report, count
from ppneo.sync.settler import Settler
from ppneo.threads import progress


def sync(
    database: Database, options: Options, *, full: bool = False, only: str | None = None, adopt: bool = False
) -> Report:
    """Bring every component up to date, or that of the job or role `only`.

    `adopt` first takes in the nodes that hold results which ppneo did not write: all, or just `only`.
    """
    report, now = Report(), options.now()
    with report.timing("read"), progress("Checking the indexes"):
        initialise(database, adopt=adopt)
    lease = Lease(database, "sync")
    with lease.holding():
        if adopt:
            report.adopted = ownership.adopt(database, only)
        with report.timing("read"), progress("Checking the ids"):
            found = survey(database.read)
        settler = Settler(lease, options, found)
        named = None if only is None else _named(database.read, only)
        marks = [] if named else read_edits(database.read, settings.batch_size()).marks
        for batches in [[(named, 0)]] if named else _everything(database.read, report):
            settle_all(settler, [(task._replace(trusting=not full), nodes) for task, nodes in batches], now, report)
        record_run(lease, now, report.figures(), marks)
    if only is None:
        report.complain(found.id_complaints())
        report.left_alone = found.left_alone.count
        report.messages[:0] = found.left_alone.complaints()
    if report.stalled:
        stalled = count(report.stalled, "component")
        report.messages.insert(0, f"An open transaction locks {stalled}; commit it or roll it back, and sync again.")
    return report


def stray_tasks(read: Run, most: int) -> list[Task]:
    """The nodes that are in no component yet, in batches that do not cut through one."""
    strays = plans.handles(read, "sync/read_strays")
    component = connected(strays, plans.read_joins(read, strays))
    ends = np.cumsum(np.bincount(component))
    batches = packed(zip(ends.tolist(), np.diff(ends, prepend=0).tolist(), strict=True), most)
    parts = np.split(strays[np.argsort(component, kind="stable")], [batch[-1] for batch in batches])
    return [Task(seeds=part) for part in parts if len(part)]


def _everything(read: Run, report: Report) -> Iterator[list[tuple[Task, int]]]:
    """Batches, with their sizes: of the components that have keys; and after those, of the nodes that have none."""
    with report.timing("read"), progress("Listing the components"):
        sizes, has_strays = plans.catalog(read)
        sizes = dict.fromkeys(read_headers(read), 1) | sizes
    yield [(Task(keys), sum(sizes[key] for key in keys)) for keys in packed(sizes.items(), settings.batch_size())]
    if has_strays:
        with report.timing("read"), progress("Finding the components of new jobs"):
            tasks = stray_tasks(read, settings.batch_size())
        yield [(task, len(task.seeds)) for task in tasks]


def _named(read: Run, id: str) -> Task:
    if not len(seeds := plans.handles(read, "sync/read_named", id=id)):
        why_not = " ".join(ownership.left_alone(read, id=id).complaints())
        raise PpneoError(why_not or f"There is no job or role {quote(id)}; `ppneo show` lists the ids.")
    return Task(seeds=seeds)
