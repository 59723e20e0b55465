"""`ppneo serve`: passes, sweeps and the lease, each a job on APScheduler, through whatever fails."""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from apscheduler.schedulers.background import BackgroundScheduler

from ppneo.errors import PpneoError
from ppneo.ranks.installed import find_launcher
from ppneo.store.database import Database
from ppneo.store.errors import RefusedError, StoreError
from ppneo.store.lease import RENEW_SECONDS, Lease
from ppneo.store.schema import initialise
from ppneo.sync.monitor import Monitor
from ppneo.sync.options import Options
from ppneo.sync.passes import Passes
from ppneo.sync.repartition import repartition
from ppneo.sync.report import Report
from ppneo.sync.settler import Settler
from ppneo.sync.warm import Warm
from ppneo.threads import wait_until

STANDBY_SECONDS = 1.0
# Short, because the service then stands by and starts again for as long as it takes.
RETRY_SECONDS = 2.5
GRACE_SECONDS = 5.0
SILENCE_SECONDS = 30.0
STUCK_SECONDS = 1800.0
# A smaller component is read faster than its copy in memory is brought up to date.
WORTH_KEEPING = 1000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tuning:
    every: float = 0.2
    warm_nodes: int = 1_500_000
    stable_hours: float | None = None
    partition_every: float | None = None
    parts: int | None = None
    ranks: int = 1

    def __post_init__(self) -> None:
        if (self.partition_every is None) != (self.parts is None):
            raise PpneoError("--partition-every and --parts go together; give both, or neither.")
        if self.ranks > 1:
            find_launcher()


class Service:
    def __init__(self, database: Database, options: Options, tuning: Tuning) -> None:
        database.retry_seconds = RETRY_SECONDS
        self._lease, self._tuning = Lease(database, "serve"), tuning
        warm = Warm(tuning.warm_nodes, WORTH_KEEPING if tuning.stable_hours is None else 0)
        self._settler = Settler(self._lease, options, warm=warm, stable_hours=tuning.stable_hours, attempts=2)
        self._passes: Passes | None = None
        self._passing = threading.Lock()
        self._not_before = self._progress_at = time.monotonic()
        self._answered_at = self._partitioned_at = -math.inf
        self._state, self._has_served = "", False
        self._failure: PpneoError | None = None
        self.stopping = self._settler.stopping
        self.monitor = Monitor(self._ailment, self._gauges)

    def run(self) -> None:
        """Serve until `stopping` is set."""
        # A job that is still busy when its next turn comes is normal here, and APScheduler would warn of it.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        scheduler = BackgroundScheduler(timezone=UTC, job_defaults={"coalesce": True, "misfire_grace_time": None})
        for place, (job, seconds) in enumerate(self._jobs().items()):
            # A sweep comes just after the pass that tells it of new commits.
            first = datetime.now(UTC) + place * timedelta(milliseconds=30)
            scheduler.add_job(job, "interval", seconds=seconds, next_run_time=first)
        scheduler.start()
        try:
            wait_until(self.stopping)
        finally:
            self.stopping.set()
            if self._passing.acquire(timeout=GRACE_SECONDS):
                self._passing.release()
            self._lease.release()
            scheduler.shutdown()
        if self._failure:
            raise self._failure
        log.info("Stopped")

    def _jobs(self) -> dict[Callable[[], None], float]:
        jobs = {self._pass: self._tuning.every, self._sweep: self._tuning.every, self._renew: RENEW_SECONDS}
        if every := self._tuning.partition_every:
            jobs[self._partition] = min(every, STANDBY_SECONDS)
        return jobs

    def _pass(self) -> None:
        if time.monotonic() < self._not_before or self.stopping.is_set():
            return
        with self._passing:
            self._progress_at = time.monotonic()
            try:
                if passes := self._as_writer():
                    passes.run()
                self._answered_at = time.monotonic()
            except PpneoError as error:
                if not isinstance(error, StoreError) or (isinstance(error, RefusedError) and not self._has_served):
                    self._failure = error
                    self.stopping.set()
                self._stand_by(str(error))
            else:
                self._has_served = True

    def _as_writer(self) -> Passes | None:
        if self._passes and self._lease.held:
            return self._passes
        if not self._has_served:
            initialise(self._lease.database)
        if not self._lease.take():
            self._settler.warm.clear()
            self._stand_by("Standing by: another process holds the lease")
            return None
        self._say(f"Writing as {self._lease.name}")
        self._passes = Passes(self._settler, self.stopping, self._observe)
        return self._passes

    def _stand_by(self, why: str) -> None:
        self._passes, self._not_before = None, time.monotonic() + STANDBY_SECONDS
        if not self.stopping.is_set():
            self._say(why)

    def _say(self, state: str) -> None:
        if state != self._state:
            log.info("%s", state)
        self._state = state

    def _sweep(self) -> None:
        while (passes := self._passes) and passes.commits is not None and not self.stopping.is_set():
            before = passes.sweeper.sweeps, passes.sweeper.seconds
            try:
                if not passes.sweeper.sweep_unless(passes.commits):
                    return
            except PpneoError as error:
                self._stand_by(str(error))
            self.monitor.swept(passes.sweeper.sweeps - before[0], passes.sweeper.seconds - before[1])

    def _partition(self) -> None:
        """Due as soon as we are the writer, and then at every interval after the last run ended."""
        every, parts = self._tuning.partition_every, self._tuning.parts
        if self._passes and every and parts and time.monotonic() >= self._partitioned_at + every:
            read = self._lease.database.read
            try:
                log.info("%s", repartition(read, self._lease.write, parts, self._tuning.ranks, self.stopping))
            except PpneoError as error:
                if not self.stopping.is_set():
                    log.warning("Not partitioned: %s", error)
            self._partitioned_at = time.monotonic()

    def _renew(self) -> None:
        if self._lease.renew():
            self._answered_at = time.monotonic()

    def _observe(self, report: Report) -> None:
        self._progress_at = time.monotonic()
        self.monitor.passed(report)

    def _ailment(self) -> str | None:
        if time.monotonic() > self._answered_at + SILENCE_SECONDS:
            return self._state or "Neo4j has not answered yet"
        if time.monotonic() > self._progress_at + max(STUCK_SECONDS, 2 * self._tuning.every):
            return "A pass is stuck"
        return None

    def _gauges(self) -> dict[str, float]:
        passes = self._passes
        return {
            "writer": passes is not None,
            "backlog": len(passes.backlog) if passes else 0,
            "stalled_components": passes.backlog.stalled if passes else 0,
            "warm_nodes": self._settler.warm.nodes,
        }
