"""64-bit hashes that are the same in every process, for fingerprints and for sampling."""

from collections.abc import Iterable

import numpy as np
import xxhash
from numpy.typing import NDArray

from ppneo.arrays import Ints, compiled_loop


def of_bytes(texts: Iterable[bytes]) -> Ints:
    """A hash of each text."""
    return np.fromiter(map(xxhash.xxh3_64_intdigest, texts), np.uint64).view(np.int64)


def combine(*columns: Ints) -> Ints:
    """Mix the columns row by row, with the finaliser of SplitMix64."""
    mixed = np.full(len(columns[0]), 0x9E3779B97F4A7C15, np.uint64)
    for column in columns:
        _mix(mixed, np.ascontiguousarray(column).view(np.uint64))
    return mixed.view(np.int64)


@compiled_loop
def _mix(mixed: NDArray[np.uint64], column: NDArray[np.uint64]) -> None:
    for row in range(len(mixed)):
        value = mixed[row] + column[row]
        value = (value ^ value >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        value = (value ^ value >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        mixed[row] = value ^ value >> np.uint64(31)
