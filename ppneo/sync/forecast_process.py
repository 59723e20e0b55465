"""The program that makes and writes one forecast for the service, at a low priority.

`periodic_forecast.py` starts it, sends it an address and options, and closes its input to stop it.
"""

import _thread
import os
import pickle
import signal
import sys
import threading
import time

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.forecasting.forecast import Sampling
from ppneo.plan.times import NEVER
from ppneo.store.database import Database
from ppneo.sync.report import count
from ppneo.sync.stored_forecast import forecast_stored
from ppneo.threads import cores

_NICENESS = 5
_JOBS_AT_ONCE = 2000
"""Few, so that an edit never waits long for these locks."""
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def main() -> None:
    began = time.monotonic()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    address, options = pickle.load(sys.stdin.buffer)
    for number in _STOP_SIGNALS:
        signal.signal(number, _stop_once)
    threading.Thread(target=_stop_at_end_of_input, daemon=True).start()

    # One core is left to the service and Neo4j.
    sampling = Sampling(threads=max(cores() - 1, 1))
    with Database(address) as database:
        forecast = forecast_stored(database, options, sampling, min(_JOBS_AT_ONCE, settings.batch_size())).forecast
    jobs = int((forecast.schedule["finish"] < NEVER).sum())
    print(f"Forecast {count(jobs, 'job')} in {time.monotonic() - began:.1f} s")


def _stop_once(*_: object) -> None:
    """One stop may reach us both as a signal and through the service, and a second would cut a write short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _stop_at_end_of_input() -> None:
    os.read(sys.stdin.fileno(), 1)
    _thread.interrupt_main()


if __name__ == "__main__":
    try:
        main()
    except PpneoError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("its process was stopped.")
