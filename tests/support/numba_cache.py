"""Lets the test workers share one cache of compiled code, so that each loop is compiled once in a run."""

import os
from pathlib import Path

from filelock import FileLock

DEFAULT_FOLDER = Path(__file__).parents[2] / ".numba_cache"


def share_compiled_code():
    """Make workers take turns at each function: the first compiles it, and the next finds it in the cache.

    numba does not lock its cache, so two processes that saved one function at once could mix up their entries.
    """
    # numba reads the variable when it is imported. The processes that tests start inherit it.
    locks = Path(os.environ.setdefault("NUMBA_CACHE_DIR", str(DEFAULT_FOLDER))) / "locks"
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.dispatcher import Dispatcher

    compile_or_load = Dispatcher.compile

    def in_turn(dispatcher, signature):
        is_cached = dispatcher.stats.cache_path is not None
        if not is_cached:
            return compile_or_load(dispatcher, signature)
        function = dispatcher.py_func
        lock = FileLock(locks / f"{function.__module__}.{function.__name__}", is_singleton=True)
        # The locks are always taken in one order, which rules out a deadlock: numba's own, the caller's, the callee's.
        with global_compiler_lock, lock:
            return compile_or_load(dispatcher, signature)

    Dispatcher.compile = in_turn
