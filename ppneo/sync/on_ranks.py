"""`ppneo sync --ranks`: each rank reads, schedules and writes its own batches, under the leader's lease.

The ranks never talk to each other. A batch that is linked to another's components comes back to the leader undone.
"""

import time
from typing import NamedTuple

from ppneo.errors import PpneoError
from ppneo.ranks.team import Team
from ppneo.ranks.world import World
from ppneo.settings import Address
from ppneo.store.database import Database
from ppneo.store.errors import StoreError
from ppneo.store.lease import Lease, Permit
from ppneo.store.survey import Survey
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.options import Options
from ppneo.sync.parallel import Batch, run_apart
from ppneo.sync.report import Report
from ppneo.threads import progress


class RankLostError(PpneoError):
    """A rank died or failed. What it had written is whole, or is marked as not."""


class _Share(NamedTuple):
    address: Address
    permit: Permit
    options: Options
    survey: Survey
    now: int
    batches: list[Batch]


class _Done(NamedTuple):
    report: Report
    put_off: list[Batch]


def run_on_ranks(team: Team, sync: ComponentSync, batches: list[list[Batch]], now: int, report: Report) -> list[Batch]:
    """Give each rank its list of batches. Returns those that were put off."""
    address, started = sync.lease.database.address, time.perf_counter()
    shares = [
        _Share(address, sync.lease.permit(rank), sync.options, sync.survey, now, own)
        for rank, own in enumerate(batches)
    ]
    try:
        with progress(f"Waiting for {team.size} ranks"):
            answers = team.run(_run_share, shares)
    except PpneoError as error:
        raise RankLostError(str(error)) from error

    put_off, seconds = [], time.perf_counter() - started
    for answer in answers:
        if isinstance(answer, StoreError):
            raise answer
        report.add(answer.report, seconds / team.size)
        put_off += answer.put_off
    return put_off


def _run_share(_: World, share: _Share) -> _Done | StoreError:
    """Trouble with the database is returned, since an error would end the other ranks in the middle of their work."""
    report = Report()
    try:
        with Database(share.address) as database:
            sync = ComponentSync(Lease.by_permit(database, share.permit), share.options, share.survey)
            return _Done(report, run_apart(sync, share.batches, share.now, report))
    except StoreError as error:
        return error
