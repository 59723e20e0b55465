"""How the tests run the engine's loops."""

import os
from pathlib import Path

from ppneo import compiling

pytest_plugins = ["tests.support.service"]

# numba's cache is not safe for two processes that compile at once, so each test worker gets its own.
if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parent / ".numba_cache" / worker)

# The tests' plans are small, but they are there to test the compiled code. tests/test_compiling.py holds Python to it.
compiling.WAIT_AFTER_SECONDS = 0
