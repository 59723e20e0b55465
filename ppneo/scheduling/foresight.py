"""Asks the processor for memory before it is needed.

In a large component the order of time is not the order of memory, and a pass spends most of its time waiting.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from ppneo.compiling import TwoForms

AHEAD = 16
"""The steps of a loop that pass while memory arrives."""

_READ, _KEEP_CLOSE, _DATA = 0, 3, 1


class _Prefetch(TwoForms):
    """`prefetch(row, (column, ...))` in a loop. It is only a hint, so the row need not exist, and Python ignores it."""

    @cached_property
    def interpreted(self) -> Callable[..., None]:
        return lambda row, columns: None

    @cached_property
    def native(self) -> Any:
        from numba.extending import intrinsic

        return intrinsic(_prefetch)


def _prefetch(_: Any, row: Any, columns: Any) -> Any:
    """The signature of the hint, and the function that emits LLVM's instruction for it."""
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        byte, flags = cgutils.voidptr_t, [cgutils.int32_t(flag) for flag in (_READ, _KEEP_CLOSE, _DATA)]
        takes = ir.FunctionType(ir.VoidType(), [byte, *(flag.type for flag in flags)])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [byte], takes)
        for kind, column in zip(columns, cgutils.unpack_tuple(builder, arguments[1]), strict=True):
            first = context.make_array(kind)(context, builder, column).data
            builder.call(hint, [builder.bitcast(builder.gep(first, [arguments[0]]), byte), *flags])

    return types.void(types.int64, columns), emit


prefetch: Any = _Prefetch()
