"""What must be set up before any test is imported: the tests' own plugins, and how the engine's loops are run."""

import os

from ppneo import compiling
from tests.support.numba_cache import share_compiled_code

pytest_plugins = ["tests.support.levels", "tests.support.workers", "tests.support.service"]

share_compiled_code()

# The tests' plans are small enough to be interpreted, but it is the compiled code that they are there to test.
# tests/test_compiling.py checks that the interpreted form gives the same answers.
compiling.WAIT_AFTER_SECONDS = 0

# The tests keep every core busy, so ranks that they launch must sleep while they wait, and not spin.
os.environ.setdefault("MPIR_CVAR_ENABLE_HEAVY_YIELD", "1")
