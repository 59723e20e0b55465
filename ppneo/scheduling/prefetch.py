"""Asks the processor for memory before it is needed.

In a large component the order of time is not the order of memory, and a pass spends most of its time waiting.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from ppneo.compiling import TwoForms

AHEAD = 16
"""How many steps ahead a loop asks: about as many as pass while memory arrives."""

# The arguments of llvm.prefetch: for reading, into the nearest cache, and data rather than code.
_READ, _KEEP_CLOSE, _DATA = 0, 3, 1


class _Prefetch(TwoForms):
    """`prefetch(row, (column, ...))` in a loop. It is only a hint, so the row need not exist, and Python ignores it."""

    @cached_property
    def interpreted(self) -> Callable[..., None]:
        return lambda row, columns: None

    @cached_property
    def native_callee(self) -> Any:
        from numba.extending import intrinsic

        return intrinsic(_prefetch)


def _prefetch(_: Any, row: Any, columns: Any) -> Any:
    """The signature of the hint, and the function that emits LLVM's instruction for it."""
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        row_value, column_values = arguments
        pointer = cgutils.voidptr_t
        flags = [cgutils.int32_t(flag) for flag in (_READ, _KEEP_CLOSE, _DATA)]
        hint_type = ir.FunctionType(ir.VoidType(), [pointer, *(flag.type for flag in flags)])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], hint_type)
        for array_type, column in zip(columns, cgutils.unpack_tuple(builder, column_values), strict=True):
            first_row = context.make_array(array_type)(context, builder, column).data
            address = builder.gep(first_row, [row_value])
            builder.call(hint, [builder.bitcast(address, pointer), *flags])

    return types.void(types.int64, columns), emit


prefetch: Any = _Prefetch()
