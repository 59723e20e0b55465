"""What one run leaves for the next. It names vertices by their keys, so it outlasts any edit of the graph."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, find, with_last
from ppneo.matching.graph import NONE


class State(NamedTuple):
    """A row for each vertex, in any order."""

    keys: Ints
    parts: Ints
    mates: Ints
    """The key of each vertex's mate in the finest level's matching. An unmatched vertex has its own key here."""

    def parts_of(self, keys: Ints) -> Ints:
        """The part that each of these vertices had, or `NONE` for one that is new."""
        return self._look_up(self.parts, keys, default=NONE)

    def matching_among(self, ascending_keys: Ints) -> Ints:
        """The matching of the pairs whose ends are both among these keys, as indices into them."""
        mate_keys = self._look_up(self.mates, ascending_keys, default=ascending_keys)
        mate = find(ascending_keys, mate_keys)
        vertices = np.arange(len(mate))
        is_in_pair = (mate != vertices) & (mate[mate] == vertices)
        return np.where(is_in_pair, mate, NONE)

    def _look_up(self, column: Ints, keys: Ints, default: Ints | int) -> Ints:
        """The column's value for each key, and the default for a key that has no row."""
        by_key = np.argsort(self.keys)
        row = find(self.keys[by_key], keys)
        return np.where(row == NONE, default, with_last(column[by_key], NONE)[row])
