"""The array types that folders hand each other, and the decorator that compiles loops over them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Objects = NDArray[np.object_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile with numba on first use, and cache the code on disk.

    The cache watches only the function's own file, so compiled code calls no compiled code in another.
    """
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))
