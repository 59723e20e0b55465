"""The program that does one of `chores.py` for the service, at a low priority.

`periodic_process.py` starts it, sends it an address and the chore, and closes its input to stop it.
"""

import _thread
import os
import pickle
import signal
import sys
import threading

from ppneo.errors import PpneoError
from ppneo.store.database import Database

_NICENESS = 5
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    address, chore = pickle.load(sys.stdin.buffer)
    for number in _STOP_SIGNALS:
        signal.signal(number, _stop_once)
    threading.Thread(target=_stop_at_end_of_input, daemon=True).start()
    with Database(address) as database:
        print(chore(database))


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
