"""Loads a loop's machine code from numba's cache without starting numba's compiler. Only `compiling.py` imports it.

Before numba looks in its cache, it imports and registers all that it could compile, SciPy included if that is there.
That takes longer than the loading itself, and code that is already compiled needs none of it. When the cache has
nothing, the compiler registers all that by itself.

numba has no public option for this, so tests/test_compiling.py fails if it stops working.
"""

from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


def cache_on_disk(dispatcher: Any) -> None:
    """In place of numba's option `cache=True`. The files are the same."""
    dispatcher._cache = _CacheWithoutCompiler(dispatcher.py_func)


class _CacheWithoutCompiler(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)  # Compiled code calls this runtime to allocate arrays.
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, target_context)
