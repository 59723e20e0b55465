"""`ppneo sync`: brings every component up to date, once. The service's passes are in `passes.py`."""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.ranks.assemble import assemble_team, count_ranks
from ppneo.ranks.team import SingleRank, Team
from ppneo.store import components, ownership
from ppneo.store.batches import handles
from ppneo.store.database import Database, Run
from ppneo.store.journal import read_marks, record_run
from ppneo.store.lease import Lease
from ppneo.store.schedules import read_schedules
from ppneo.store.schema import initialise
from ppneo.store.survey import Survey, survey_ids
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.dealing import Dealer
from ppneo.sync.new_nodes import read_new_nodes
from ppneo.sync.on_ranks import RankLostError, run_on_ranks
from ppneo.sync.options import Options
from ppneo.sync.parallel import Batch, run_batches, run_one_by_one
from ppneo.sync.report import Report, count
from ppneo.sync.task import Task
from ppneo.threads import outcome, progress

log = logging.getLogger(__name__)


def sync(
    database: Database,
    options: Options,
    *,
    full: bool = False,
    only: str | None = None,
    adopt: bool = False,
    ranks: int | Team = 1,
) -> Report:
    """Bring every component up to date, or just that of the job or role `only`.

    `full` also schedules components that look unchanged. `adopt` first takes in the nodes that hold results which
    ppneo did not write: all, or just `only`.
    """
    report = Report()
    with report.timing("read"), progress("Checking the indexes"):
        initialise(database, adopt=adopt)
    sync_with = partial(_sync, database, options, full=full, only=only, adopt=adopt)
    try:
        with assemble_team(ranks if only is None else 1, most=count_ranks(ranks)) as team:
            sync_with(team, report)
    except RankLostError as error:
        # The lease is taken anew, so nothing that is left of the ranks can commit.
        log.warning("%s\nThis process does the rest alone.", error)
        report = Report(written=report.written, moved=report.moved, adopted=report.adopted)
        sync_with(SingleRank(), report)
    if report.stalled:
        stalled = count(report.stalled, "component")
        report.messages.insert(0, f"An open transaction locks {stalled}; commit it or roll it back, and sync again.")
    return report


def _sync(
    database: Database, options: Options, team: Team, report: Report, *, full: bool, only: str | None, adopt: bool
) -> None:
    now, lease = options.now(), Lease(database, "sync", team.size)
    with lease.holding(), ThreadPoolExecutor(1) as second_connection:
        if adopt:
            report.adopted += ownership.adopt(database, only)
        # A mark that is left after this moment stays, since its edit may come too late for this sync.
        marks = read_marks(database.read, settings.batch_size()) if only is None else []
        surveying = second_connection.submit(survey_ids, database.read)

        def surveyed() -> Survey:
            with report.timing("read"), progress("Checking the ids"):
                return outcome(surveying)

        rounds = _all_batches(database.read, team.size, report) if only is None else _only(database.read, only)
        for batches_by_rank in filter(any, rounds):
            to_run = [[_skipping_unchanged(batch, not full) for batch in batches] for batches in batches_by_rank]
            _run_round(team, ComponentSync(lease, options, surveyed()), to_run, now, report)
        found = surveyed()
        record_run(lease, now, report.figures(), [mark.id for mark in marks])
    if only is None:
        report.complain(found.id_complaints())
        _report_left_alone(database.read, report)


def _report_left_alone(read: Run, report: Report) -> None:
    """It comes last, because only nodes that ppneo has never written to need a look, and by then those are few."""
    with report.timing("read"), progress("Looking for other programs' nodes"):
        left_alone = ownership.left_alone(read)
    report.left_alone = left_alone.count
    report.messages[:0] = left_alone.complaints()


def _run_round(team: Team, sync: ComponentSync, batches_by_rank: list[list[Batch]], now: int, report: Report) -> None:
    if team.size == 1:
        run_batches(sync, batches_by_rank[0], now, report)
    else:
        put_off = run_on_ranks(team, sync, batches_by_rank, now, report)
        run_one_by_one(sync, put_off, now, report)


def _all_batches(read: Run, ranks: int, report: Report) -> Iterator[list[list[Batch]]]:
    """Two rounds, by rank: the components that have keys, and then the new nodes that none of those took in."""
    with report.timing("read"), progress("Listing the components"):
        dealer, catalog = Dealer(read, ranks), components.catalog(read)
        # A Schedule whose nodes are all gone needs a task too, to be deleted.
        sizes = dict.fromkeys(read_schedules(read), 1) | catalog.sizes
    yield dealer.deal_components(sizes)
    if catalog.has_nodes_without_key:
        with report.timing("read"), progress("Finding the components of new jobs"):
            new = read_new_nodes(read)
        yield dealer.deal_new_nodes(new)


def _skipping_unchanged(batch: Batch, skip_unchanged: bool) -> Batch:
    return batch._replace(task=replace(batch.task, skip_unchanged=skip_unchanged))


def _only(read: Run, id: str) -> Iterator[list[list[Batch]]]:
    """One round, in which one rank has one batch."""
    nodes = handles(read, "sync/read_named", id=id)
    if not len(nodes):
        why_not = " ".join(ownership.left_alone(read, id=id).complaints())
        raise PpneoError(why_not or f"There is no job or role {quote(id)}; `ppneo show` lists the ids.")
    yield [[Batch(Task(nodes=nodes), len(nodes))]]
