"""What the service has another process do now and then. Each chore returns a line for the service's log.

They write few jobs in a transaction, so that an edit never waits long for their locks.
"""

import time

from ppneo import settings
from ppneo.forecasting.forecast import Sampling
from ppneo.improving.finder import Effort
from ppneo.plan.times import HOUR, NEVER
from ppneo.reports.improvement import summary
from ppneo.store.database import Database
from ppneo.sync.options import Options
from ppneo.sync.report import count
from ppneo.sync.stored_forecast import forecast_stored
from ppneo.sync.stored_order import StoredOrder
from ppneo.threads import cores

_JOBS_AT_ONCE = 2000


def forecast(database: Database, options: Options) -> str:
    began = time.monotonic()
    found = forecast_stored(database, options, Sampling(threads=_spare_cores()), _jobs_at_once()).forecast
    jobs = int((found.schedule["finish"] < NEVER).sum())
    return f"Forecast {count(jobs, 'job')} in {time.monotonic() - began:.1f} s"


def improve(database: Database, options: Options, *, least_gain_hours: float) -> str:
    stored = StoredOrder(database, options, will_write=True)
    found = stored.improve(Effort(threads=_spare_cores()), least_gain=round(least_gain_hours * HOUR))
    if found.was_interrupted:
        raise KeyboardInterrupt
    if not found.is_improved.any():
        return f"No order gains more than {least_gain_hours:g} h"
    data = stored.data(stored.apply(found, _jobs_at_once()), applied=True)
    return f"Improved the order of {count(data['improved_components'], 'component')}. {summary(data)}"


def _spare_cores() -> int:
    """One is left to the service and Neo4j."""
    return max(cores() - 1, 1)


def _jobs_at_once() -> int:
    return min(_JOBS_AT_ONCE, settings.batch_size())
