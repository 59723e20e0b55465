"""The array types that folders hand each other, two helpers, and the decorator that compiles loops over them."""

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
Small = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Objects = NDArray[np.object_]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Amounts = TypeVar("_Amounts", Ints, Floats)
_FILES: dict[str, set[str]] = {}
# A table of every possible value beats a search while it has at most this many rows for each that is wanted.
_WORTH_A_TABLE = 8


def find(ascending: Ints, wanted: Ints) -> Ints:
    """Where each wanted value stands, or -1."""
    if not len(ascending):
        return np.full(len(wanted), -1)
    low, span = int(ascending[0]), int(ascending[-1]) - int(ascending[0]) + 1
    if span <= _WORTH_A_TABLE * len(wanted):
        table = np.full(span + 2, -1)
        table[ascending[::-1] - (low - 1)] = np.arange(len(ascending))[::-1]
        return table[np.clip(wanted, low - 1, low + span) - (low - 1)]
    place = np.minimum(np.searchsorted(ascending, wanted), len(ascending) - 1)
    return np.where(ascending[place] == wanted, place, -1)


def totals(group: Ints, amounts: _Amounts, groups: int) -> _Amounts:
    """The sum of each group. Whole numbers wrap around, so a sum of hashes is a hash whatever their order."""
    total = np.zeros(groups, amounts.dtype)
    np.add.at(total, group, amounts)
    return total


def compiled(function: _Function) -> _Function:
    """Compile with numba on first use, and cache the code on disk."""
    return _compile(function)


def compiled_loop(function: _Function) -> _Function:
    """For a function that creates no array or list. It skips numba's reference counting, which can cost most."""
    return _compile(function, _nrt=False, error_model="numpy")


def _compile(function: _Function, **options: object) -> _Function:
    """The cache watches only the function's own file. So its name gets a mark of the files that it may call into."""
    imported = [value for value in function.__globals__.values() if isinstance(value, Dispatcher)]
    files = {file for each in imported for file in _FILES.get(each.py_func.__module__, ())}
    _FILES[function.__module__] = files | {function.__code__.co_filename}
    marks = sorted(map(_checksum, files - {function.__code__.co_filename}))
    function.__qualname__ += f"_{zlib.crc32(repr(marks).encode()):x}" if marks else ""
    return cast(_Function, numba.njit(cache=True, nogil=True, **options)(function))


@cache
def _checksum(file: str) -> int:
    return zlib.crc32(Path(file).read_bytes())
