"""The array types that folders hand each other, and the decorator that compiles loops over them."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.dispatcher import Dispatcher
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Objects = NDArray[np.object_]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_FILES: dict[str, set[str]] = {}


def compiled(function: _Function) -> _Function:
    """Compile with numba on first use, and cache the code on disk.

    The cache watches only the function's own file. So its name gets a mark of the files that it may call into.
    """
    imported = [value for value in function.__globals__.values() if isinstance(value, Dispatcher)]
    files = {file for each in imported for file in _FILES.get(each.py_func.__module__, ())}
    _FILES[function.__module__] = files | {function.__code__.co_filename}
    marks = sorted(map(_checksum, files - {function.__code__.co_filename}))
    function.__qualname__ += f"_{zlib.crc32(repr(marks).encode()):x}" if marks else ""
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))


@cache
def _checksum(file: str) -> int:
    return zlib.crc32(Path(file).read_bytes())
