"""numba's cache is not safe for two processes that compile at once, so each test worker gets its own."""

import os
from pathlib import Path

pytest_plugins = ["tests.support.service"]

if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parent / ".numba_cache" / worker)
