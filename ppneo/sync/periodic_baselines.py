"""`ppneo serve --baseline-every`. When the last one was saved is read from the graph, so a restart changes nothing."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.store.baselines import drop_baseline, list_baselines
from ppneo.store.database import Database
from ppneo.sync.baselines import save
from ppneo.sync.report import count

_RETRY_AFTER = timedelta(minutes=1)

log = logging.getLogger(__name__)


class Keeping(NamedTuple):
    every: timedelta
    most: int
    zone: tzinfo


class PeriodicBaselines:
    """`is_wanted` says whether the service is the writer of a whole schedule, and is not stopping."""

    def __init__(self, database: Database, keeping: Keeping, is_wanted: Callable[[], bool]) -> None:
        self._database, self._keeping, self._is_wanted = database, keeping, is_wanted
        self._next_look = datetime.now(UTC)

    def run_if_due(self) -> None:
        now = datetime.now(UTC)
        if not self._is_wanted() or now < self._next_look:
            return
        try:
            self._next_look = self._save_unless_recent(now) + self._keeping.every
        except PpneoError as error:
            self._next_look = now + min(self._keeping.every, _RETRY_AFTER)
            if self._is_wanted():
                log.warning("No baseline was saved: %s", error)

    def _save_unless_recent(self, now: datetime) -> datetime:
        """Returns when the newest was saved. Only baselines that the service saved are ever dropped."""
        every, most, zone = self._keeping
        earlier = [each for each in list_baselines(self._database) if each.is_periodic]
        if earlier and now < earlier[-1].saved_at + every:
            return earlier[-1].saved_at
        name = f"auto {now.astimezone(zone):%Y-%m-%d %H:%M:%S}"
        saved = save(self._database, name, zone, is_periodic=True, between_batches=self._stop_if_unwanted)
        log.info("Saved the baseline %s, of %s", quote(name), count(saved["jobs"], "job"))
        for outdated in earlier[: max(len(earlier) + 1 - most, 0)]:
            drop_baseline(self._database, outdated)
        return now

    def _stop_if_unwanted(self) -> None:
        if not self._is_wanted():
            raise PpneoError("The service has stopped writing.")
