"""The array types that folders hand each other, helpers for them, and the decorators that compile loops over them."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ppneo.compiling import Loop

Ints = NDArray[np.int64]
Small = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Objects = NDArray[np.object_]
Records = NDArray[np.void]
"""Rows with named fields, as in `pieces[3]["start"]`. A row's fields lie together in memory, and a row is a view."""

NONE = cast(int, np.int64(-1))
"""In place of a node, a job or a role. It is no plain `int`, for which numba would compile a callee a second time."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Amounts = TypeVar("_Amounts", Ints, Floats)
# A table of every possible value beats a search while it has at most this many rows for each that is wanted.
_WORTH_A_TABLE = 8
_HALF_BITS = 32
# `_nrt` turns off numba's reference counting, which otherwise costs more than a loop's own work. numba has no public
# option for that, so tests/test_compiling.py fails if this one is dropped or stops working.
_WITHOUT_ALLOCATION = {"_nrt": False, "error_model": "numpy"}


def record_type(**fields: type) -> np.dtype[np.void]:
    """The type of the rows of some `Records`."""
    return np.dtype(list(fields.items()), align=True)


def find(ascending: Ints, wanted: Ints) -> Ints:
    """Where each wanted value stands, or -1."""
    if not len(ascending):
        return np.full(len(wanted), -1)
    low, span = int(ascending[0]), int(ascending[-1]) - int(ascending[0]) + 1
    if span <= _WORTH_A_TABLE * len(wanted):
        # The table has a spare row at each end, for all that is too low or too high.
        too_low, too_high = low - 1, low + span
        table = np.full(span + 2, -1)
        # It is filled backwards, so that the first of equal values wins.
        table[ascending[::-1] - too_low] = np.arange(len(ascending))[::-1]
        return table[np.clip(wanted, too_low, too_high) - too_low]
    place = np.minimum(np.searchsorted(ascending, wanted), len(ascending) - 1)
    return np.where(ascending[place] == wanted, place, -1)


def distinct(values: Ints | Sequence[int]) -> Ints:
    """The different values, which must not be negative, in ascending order. Quicker than `np.unique`."""
    ascending = np.sort(np.asarray(values, np.int64))
    return ascending[np.diff(ascending, prepend=-1) > 0]


def with_last(column: NDArray[Any], value: object) -> NDArray[Any]:
    """The column with one more row. An index of -1, which stands for "none" throughout, then picks that value."""
    return np.append(column, np.array([value], column.dtype))


def matches(ascending: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """A join: every pair of a place in `wanted` and a place in `ascending` that hold the same value."""
    first, stop = np.searchsorted(ascending, wanted), np.searchsorted(ascending, wanted, "right")
    return ranges(first, stop)


def ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """For each number in each of these ranges: which range it is in, and the number."""
    count = stop - first
    which = np.repeat(np.arange(len(first)), count)
    numbers_before = np.cumsum(count) - count
    return which, np.arange(len(which)) + (first - numbers_before)[which]


def is_first_of_run(values: Ints) -> Flags:
    """Whether each value differs from the one before it."""
    differs: Flags = np.diff(values, prepend=values[:1] - 1) != 0
    return differs


def pack_pairs(first: Ints, second: Ints) -> Ints:
    """Each pair of places as one number, which sorts as the pair does."""
    return first << _HALF_BITS | second


def unpack_pairs(packed: Ints) -> tuple[Ints, Ints]:
    return packed >> _HALF_BITS, packed & (2**_HALF_BITS - 1)


def totals(group: Ints, amounts: _Amounts, groups: int) -> _Amounts:
    """The sum of each group. Whole numbers wrap around, so a sum of hashes is a hash whatever their order."""
    total = np.zeros(groups, amounts.dtype)
    np.add.at(total, group, amounts)
    return total


def compiled(function: _Function) -> _Function:
    """Compile with numba on first use, however small the input."""
    return cast(_Function, Loop(function, may_interpret=False, _nrt=True))


def compiled_call(function: _Function) -> _Function:
    """A `compiled` for a short function that Python calls very often, and that creates no array or list itself.

    It keeps the interpreter's lock and counts no references, which halves the cost of a call.
    """
    return cast(_Function, Loop(function, may_interpret=False, nogil=False, **_WITHOUT_ALLOCATION))


def compiled_if_large(function: _Function) -> _Function:
    """Run as Python for small input, and else compiled. `compiling.py` says what such a function must keep to."""
    return cast(_Function, Loop(function, may_interpret=True))


def compiled_loop(function: _Function) -> _Function:
    """A quicker `compiled_if_large`, for a function that creates no array or list."""
    # Unless it is said, numba takes `forceinline` from the first caller.
    return cast(_Function, Loop(function, may_interpret=True, forceinline=False, **_WITHOUT_ALLOCATION))


def compiled_step(function: _Function) -> _Function:
    """A `compiled_loop` whose code is copied into each loop that calls it.

    A real call copies every array of a tuple that it is given, which costs more than a small step itself.
    """
    return cast(_Function, Loop(function, may_interpret=True, forceinline=True, **_WITHOUT_ALLOCATION))
