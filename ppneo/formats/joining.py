"""Joins millions of short pieces of ASCII text, without making a Python string of each."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Ints, compiled_loop
from ppneo.compiling import TwoForms

Bytes = NDArray[np.uint8]


class Lines(NamedTuple):
    """Numbered lines, end to end in one array."""

    text: Bytes
    start: Ints
    """Where each line begins, and where one after the last would."""

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        """The lines of these texts, which have line feeds only between their lines."""
        text = np.frombuffer(b"\n".join([*(each.encode("ascii") for each in texts), b""]), np.uint8)
        return cls(text, np.append(0, np.flatnonzero(text == ord("\n")) + 1))

    def join(self, table: NDArray[np.integer]) -> str:
        """The lines with the numbers in the table, row by row, and without their line feeds."""
        table = np.ascontiguousarray(table, np.int64)
        start = self.start[table]
        length = self.start[table + 1] - 1 - start
        joined = np.empty(length.sum(), np.uint8)
        _copy_pieces(_Copy(self.text, joined), start, length)
        return str(joined.data, "ascii")


class _Copy(NamedTuple):
    """In a tuple, so that their bytes do not count towards what is large enough to compile for."""

    source: Bytes
    target: Bytes


class _CopyBytes(TwoForms):
    """`_copy_bytes(source, start, target, at, length)` in a loop. numba's slices take a step for each byte."""

    @cached_property
    def interpreted(self) -> Callable[..., None]:
        return _copy_slice

    @cached_property
    def native_callee(self) -> Any:
        from numba.extending import intrinsic

        return intrinsic(_memcpy)


def _copy_slice(source: Bytes, start: int, target: Bytes, at: int, length: int) -> None:
    target[at : at + length] = source[start : start + length]


def _memcpy(_: Any, source: Any, start: Any, target: Any, at: Any, length: Any) -> Any:
    """The signature of the copy, and the function that emits LLVM's instruction for it."""
    from numba import types
    from numba.core.cgutils import raw_memcpy

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def address(array_type: Any, array: Any, place: Any) -> Any:
            return builder.gep(context.make_array(array_type)(context, builder, array).data, [place])

        source_value, start_value, target_value, at_value, length_value = arguments
        origin, destination = address(source, source_value, start_value), address(target, target_value, at_value)
        raw_memcpy(builder, dst=destination, src=origin, count=length_value, itemsize=1)

    return types.void(source, types.intp, target, types.intp, types.intp), emit


_copy_bytes: Any = _CopyBytes()


@compiled_loop
def _copy_pieces(copy: _Copy, start: Ints, length: Ints) -> None:
    at = 0
    for row in range(start.shape[0]):
        for column in range(start.shape[1]):
            _copy_bytes(copy.source, start[row, column], copy.target, at, length[row, column])
            at += length[row, column]
