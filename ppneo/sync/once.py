"""`ppneo sync`: brings every component up to date, once. The service's passes are in `passes.py`."""

from collections.abc import Iterator
from dataclasses import replace

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.store import components, ownership
from ppneo.store.batches import handles
from ppneo.store.database import Database, Run
from ppneo.store.journal import read_marks, record_run
from ppneo.store.lease import Lease
from ppneo.store.schedules import read_schedules
from ppneo.store.schema import initialise
from ppneo.store.survey import survey
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.grouping import packed
from ppneo.sync.new_nodes import batches_of_new_nodes
from ppneo.sync.options import Options
from ppneo.sync.parallel import Batch, run_batches
from ppneo.sync.report import Report, count
from ppneo.sync.task import Task
from ppneo.threads import progress


def sync(
    database: Database, options: Options, *, full: bool = False, only: str | None = None, adopt: bool = False
) -> Report:
    """Bring every component up to date, or just that of the job or role `only`.

    `full` also schedules components that look unchanged. `adopt` first takes in the nodes that hold results which
    ppneo did not write: all, or just `only`.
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
        # A mark that is left after this moment stays, since its edit may come too late for this sync.
        marks = [mark.id for mark in read_marks(database.read, settings.batch_size())] if only is None else []
        rounds = _all_batches(database.read, report) if only is None else iter([[_batch_of(database.read, only)]])
        component_sync = ComponentSync(lease, options, found)
        for batches in rounds:
            to_run = [Batch(replace(batch.task, skip_unchanged=not full), batch.nodes) for batch in batches]
            run_batches(component_sync, to_run, now, report)
        record_run(lease, now, report.figures(), marks)
    if only is None:
        report.complain(found.id_complaints())
        report.left_alone = found.left_alone.count
        report.messages[:0] = found.left_alone.complaints()
    if report.stalled:
        stalled = count(report.stalled, "component")
        report.messages.insert(0, f"An open transaction locks {stalled}; commit it or roll it back, and sync again.")
    return report


def _all_batches(read: Run, report: Report) -> Iterator[list[Batch]]:
    """Two rounds: the components that have keys, and then the new nodes that none of those took in."""
    with report.timing("read"), progress("Listing the components"):
        catalog = components.catalog(read)
        # A Schedule whose nodes are all gone needs a task too, to be deleted.
        sizes = dict.fromkeys(read_schedules(read), 1) | catalog.sizes
    yield [Batch(Task(keys), sum(sizes[key] for key in keys)) for keys in packed(sizes.items(), settings.batch_size())]
    if catalog.has_nodes_without_key:
        with report.timing("read"), progress("Finding the components of new jobs"):
            new = batches_of_new_nodes(read, settings.batch_size())
        yield [Batch(Task(nodes=nodes), len(nodes)) for nodes in new]


def _batch_of(read: Run, id: str) -> Batch:
    nodes = handles(read, "sync/read_named", id=id)
    if not len(nodes):
        why_not = " ".join(ownership.left_alone(read, id=id).complaints())
        raise PpneoError(why_not or f"There is no job or role {quote(id)}; `ppneo show` lists the ids.")
    return Batch(Task(nodes=nodes), len(nodes))
