"""What one run leaves for the next. It speaks in keys, so it outlasts any edit of the graph."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, find
from ppneo.matching.graph import NONE


class State(NamedTuple):
    """A row a vertex, in any order. `mates` is the kept matching: a single vertex has its own key there."""

    keys: Ints
    parts: Ints
    mates: Ints

    def parts_of(self, keys: Ints) -> Ints:
        """`NONE` for a vertex that is new."""
        return self._look_up(self.parts, keys, NONE)

    def matching_among(self, ascending_keys: Ints) -> Ints:
        """The pairs that are still whole, as indices into the keys."""
        mate = find(ascending_keys, self._look_up(self.mates, ascending_keys, ascending_keys))
        vertices = np.arange(len(mate))
        return np.where((mate != vertices) & (mate[mate] == vertices), mate, NONE)

    def _look_up(self, column: Ints, keys: Ints, default: Ints | int) -> Ints:
        by_key = np.argsort(self.keys)
        row = find(self.keys[by_key], keys)
        return np.where(row == NONE, default, np.append(column[by_key], NONE)[row])
