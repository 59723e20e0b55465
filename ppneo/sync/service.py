"""`ppneo serve`: keeps the schedule right while people edit, through whatever fails.

APScheduler runs these jobs, each never twice at once. Each piece of state has one job that writes it:

| job | writes | reads of the others' |
|---|---|---|
| passes | `_passes` and all in it but the sweeper; `_state`; the times of its own last answer and progress | findings |
| sweeps | the `Sweeper`, and its mailbox of findings | `_passes`, and its `others_commits` |
| renewing the lease | `_renewed_at` | |
| partitioning | `_partitioned_at` | whether there is a `_passes` |
| baselines | its own `PeriodicBaselines` | whether there is a `_passes`, and `_has_served` |
| forecasting, improving | each its own `PeriodicProcess` | whether there is a `_passes` |

The passes hand large components to further threads, as `lanes.py` describes.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial

from apscheduler.schedulers.background import BackgroundScheduler

from ppneo.errors import PpneoError
from ppneo.ranks.installed import find_launcher
from ppneo.store.database import Database
from ppneo.store.errors import RefusedError, StoreError
from ppneo.store.lease import RENEW_SECONDS, Lease
from ppneo.store.schema import initialise
from ppneo.sync import chores
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.monitor import Monitor
from ppneo.sync.options import Options
from ppneo.sync.passes import Passes
from ppneo.sync.periodic_baselines import Keeping, PeriodicBaselines
from ppneo.sync.periodic_process import Chore, PeriodicProcess
from ppneo.sync.plan_cache import PlanCache
from ppneo.sync.repartition import repartition
from ppneo.sync.report import Report
from ppneo.threads import wait_until

STANDBY_SECONDS = 1.0
# Short, because the service then stands by and starts again for as long as it takes.
RETRY_SECONDS = 2.5
GRACE_SECONDS = 5.0
"""How long a stop waits for the pass that is under way."""
LONGEST_WAIT_SECONDS = 1.0
"""How long the passes may wait for a lane without hearing of a stop."""
SILENCE_SECONDS = 30.0
STUCK_SECONDS = 1800.0
WORTH_CACHING = 1000
"""A component with fewer nodes is read faster than its cached copy is brought up to date."""
# A locked component goes to the backlog soon, so that other work need not wait for it.
_ATTEMPTS_AT_A_LOCK = 2
_BETWEEN_JOBS = timedelta(milliseconds=30)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tuning:
    """The flags of `ppneo serve`."""

    every: float = 0.2
    warm_nodes: int = 1_500_000
    stable_hours: float | None = None
    partition_every: float | None = None
    parts: int | None = None
    ranks: int = 1
    baseline_days: float | None = None
    keep_baselines: int = 4
    forecast_every: float | None = None
    improve_every: float | None = None
    improve_gain_hours: float = 24

    def __post_init__(self) -> None:
        if (self.partition_every is None) != (self.parts is None):
            raise PpneoError("--partition-every and --parts go together; give both, or neither.")
        if self.ranks > 1:
            find_launcher()


class Service:
    def __init__(self, database: Database, options: Options, tuning: Tuning) -> None:
        database.retry_seconds = RETRY_SECONDS
        self._lease, self._tuning = Lease(database, "serve"), tuning
        # `--stable` compares with the cached plan, so it needs the small ones too.
        cache = PlanCache(tuning.warm_nodes, WORTH_CACHING if tuning.stable_hours is None else 0)
        self._sync = ComponentSync(
            self._lease, options, cache=cache, stable_hours=tuning.stable_hours, attempts=_ATTEMPTS_AT_A_LOCK
        )
        self.stopping = self._sync.stopping
        self.monitor = Monitor(self._health_problem, self._gauges)

        self._passes: Passes | None = None
        """Set while this process is the writer."""
        self._in_a_pass = threading.Lock()
        self._state = ""
        self._has_served = False
        self._fatal_error: PpneoError | None = None
        self._standing_by_until = self._progress_at = time.monotonic()
        self._answered_at = self._renewed_at = self._partitioned_at = -math.inf

    def run(self) -> None:
        """Serve until `stopping` is set."""
        scheduler = self._start_jobs()
        try:
            wait_until(self.stopping)
        finally:
            self.stopping.set()
            self._let_work_end()
            self._lease.release()
            scheduler.shutdown()
            self._end_passes()
        if self._fatal_error:
            raise self._fatal_error
        log.info("Stopped")

    def _let_work_end(self) -> None:
        """A write that is under way is completed, if that is quick."""
        deadline = time.monotonic() + GRACE_SECONDS
        if self._in_a_pass.acquire(timeout=GRACE_SECONDS):
            self._in_a_pass.release()
        if passes := self._passes:
            passes.lanes.stop(seconds=max(deadline - time.monotonic(), 0))

    def _start_jobs(self) -> BackgroundScheduler:
        intervals: dict[Callable[[], None], float] = {
            self._make_passes: self._tuning.every,
            self._sweep: self._tuning.every,
            self._renew: RENEW_SECONDS,
        }
        if self._tuning.partition_every:
            intervals[self._partition] = min(self._tuning.partition_every, STANDBY_SECONDS)
        if days := self._tuning.baseline_days:
            keeping = Keeping(timedelta(days=days), self._tuning.keep_baselines, self._sync.options.zone)
            baselines = PeriodicBaselines(self._lease.database, keeping, self._has_caught_up)
            intervals[baselines.run_if_due] = STANDBY_SECONDS
        for chore, interval in self._chores().items():
            if interval:
                periodic = PeriodicProcess(self._lease.database, chore, interval, self._is_writing)
                intervals[periodic.run_if_due] = min(interval, STANDBY_SECONDS)
        # A job that is still busy when its next turn comes is normal here, and APScheduler would warn of it.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        scheduler = BackgroundScheduler(timezone=UTC, job_defaults={"coalesce": True, "misfire_grace_time": None})
        for place, (job, seconds) in enumerate(intervals.items()):
            # So a sweep comes just after the pass that notices new commits.
            first_run = datetime.now(UTC) + place * _BETWEEN_JOBS
            scheduler.add_job(job, "interval", seconds=seconds, next_run_time=first_run)
        scheduler.start()
        return scheduler

    def _chores(self) -> dict[Chore, float | None]:
        """Each with its interval, if it is wanted."""
        options, tuning = self._sync.options, self._tuning
        forecast = partial(chores.forecast, options=options)
        improve = partial(chores.improve, options=options, least_gain_hours=tuning.improve_gain_hours)
        return {
            Chore(forecast, "Not forecast"): tuning.forecast_every,
            Chore(improve, "Not improved"): tuning.improve_every,
        }

    def _make_passes(self) -> None:
        if time.monotonic() < self._standing_by_until or self.stopping.is_set():
            return
        with self._in_a_pass:
            self._progress_at = time.monotonic()
            try:
                if passes := self._become_writer():
                    passes.run(min(self._tuning.every, LONGEST_WAIT_SECONDS))
            except PpneoError as error:
                if self._is_fatal(error):
                    self._fatal_error = error
                    self.stopping.set()
                self._stand_by(str(error))
            else:
                self._answered_at, self._has_served = time.monotonic(), True

    def _is_fatal(self, error: PpneoError) -> bool:
        """Trouble with the database passes, but for a login or an address that has never worked."""
        return not isinstance(error, StoreError) or (isinstance(error, RefusedError) and not self._has_served)

    def _become_writer(self) -> Passes | None:
        """The passes to go on with; None while another process holds the lease."""
        if self._passes and self._lease.held:
            return self._passes
        self._end_passes()
        if not self._has_served:
            initialise(self._lease.database)
        if not self._lease.take():
            self._sync.cache.clear()
            self._stand_by("Standing by: another process holds the lease")
            return None
        self._announce(f"Writing as {self._lease.name}")
        self._passes = Passes(self._sync, self._on_pass)
        return self._passes

    def _end_passes(self) -> None:
        """Their lanes must not write under a lease that is taken anew."""
        passes, self._passes = self._passes, None
        if passes:
            with self._lease.database.without_retries():
                passes.lanes.stop()

    def _stand_by(self, why: str) -> None:
        self._end_passes()
        self._standing_by_until = time.monotonic() + STANDBY_SECONDS
        if not self.stopping.is_set():
            self._announce(why)

    def _announce(self, state: str) -> None:
        if state != self._state:
            log.info("%s", state)
        self._state = state

    def _on_pass(self, report: Report) -> None:
        self._progress_at = time.monotonic()
        self.monitor.count_pass(report)

    def _sweep(self) -> None:
        """Sweep until no commit has come in during the last sweep."""
        while (passes := self._passes) and passes.others_commits is not None and not self.stopping.is_set():
            seconds = passes.sweeper.sweep_if_needed(passes.others_commits)
            if seconds is None:
                return
            self.monitor.count_sweep(seconds)

    def _renew(self) -> None:
        if self._lease.renew():
            self._renewed_at = time.monotonic()

    def _partition(self) -> None:
        """Due as soon as we are the writer, and then at every interval after the last run ended."""
        interval, parts = self._tuning.partition_every, self._tuning.parts
        if not (self._passes and interval and parts) or time.monotonic() < self._partitioned_at + interval:
            return
        try:
            database = self._lease.database
            summary = repartition(
                database.read, self._lease.write, parts, self._tuning.ranks, self.stopping, database.address
            )
            log.info("%s", summary)
        except PpneoError as error:
            if not self.stopping.is_set():
                log.warning("Not partitioned: %s", error)
        self._partitioned_at = time.monotonic()

    def _is_writing(self) -> bool:
        return self._passes is not None and not self.stopping.is_set()

    def _has_caught_up(self) -> bool:
        """Whether it is the writer, and its first passes have made the schedule whole."""
        return self._is_writing() and self._has_served

    def _health_problem(self) -> str | None:
        """What `/healthz` reports, if anything is wrong."""
        if time.monotonic() > max(self._answered_at, self._renewed_at) + SILENCE_SECONDS:
            return self._state or "Neo4j has not answered yet"
        passes = self._passes
        progress_at = min(self._progress_at, passes.lanes.busy_since) if passes else self._progress_at
        if time.monotonic() > progress_at + max(STUCK_SECONDS, 2 * self._tuning.every):
            return "A pass is stuck"
        return None

    def _gauges(self) -> dict[str, float]:
        passes = self._passes
        return {
            "writer": passes is not None,
            "backlog": len(passes.backlog) + len(passes.lanes) + passes.sweeper.count_findings() if passes else 0,
            "stalled_components": passes.backlog.stalled if passes else 0,
            "warm_nodes": self._sync.cache.nodes,
        }
