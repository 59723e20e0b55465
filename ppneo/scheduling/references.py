"""Lets compiled loops hand each other a named tuple as one pointer.

numba passes a tuple by value, at seven words for each array in it. The scheduler's tuples hold some seventy arrays, so
every call would have hundreds of arguments, and compiling those takes several times as long as all the rest.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from ppneo.compiling import TwoForms


class _ByReference(TwoForms):
    """`by_reference(named_tuple)` in a `compiled_loop`. In Python it is the tuple itself.

    Its fields are read by name, and one that is a named tuple is a reference too. It cannot be unpacked, and it is
    valid until the loop that made it returns.
    """

    @cached_property
    def interpreted(self) -> Callable[..., Any]:
        return lambda named_tuple: named_tuple

    @cached_property
    def native_callee(self) -> Any:
        from ppneo.scheduling.reference_type import make_reference

        return make_reference


by_reference: Any = _ByReference()
