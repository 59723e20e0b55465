"""Which row of an old table each row of a new one is, so that two versions of a plan compare column by column."""

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, find, with_last
from ppneo.plan.values import Column
from ppneo.threads import once


class RowMatching:
    """Matches rows by a number that identifies them.

    An edit leaves most rows in their order. So only those between the common head and the common tail of the two
    tables are sorted and looked up, and the others are copied or compared in two stretches.
    """

    def __init__(self, old_identities: Ints, identities: Ints) -> None:
        self._old_size, self._size = len(old_identities), len(identities)
        head = _common_length(old_identities, identities)
        tail = _common_length(old_identities[head:][::-1], identities[head:][::-1])
        self._head, self._middle = slice(head), slice(head, self._size - tail)
        self._tail, self._old_tail = slice(self._size - tail, None), slice(self._old_size - tail, None)
        found = _places(old_identities[head : self._old_size - tail], identities[self._middle])
        self._old_middle = np.where(found == NONE, NONE, head + found)

    @once
    def old_row(self) -> Ints:
        """Each row's number in the old table, or NONE."""
        return self.carried(np.arange(self._old_size), NONE)

    def carried(self, old_column: Column, for_new_rows: object = 0) -> Column:
        """A column of the old table, in the order of the new."""
        middle = self._carried_middle(old_column, for_new_rows)
        return np.concatenate([old_column[self._head], middle, old_column[self._old_tail]])

    def differ(self, old_column: Column, column: Column) -> Flags:
        """Whether each row is new, or has another value than it had."""
        in_middle = (self._carried_middle(old_column, 0) != column[self._middle]) | (self._old_middle == NONE)
        in_head = old_column[self._head] != column[self._head]
        in_tail = old_column[self._old_tail] != column[self._tail]
        return np.concatenate([in_head, in_middle, in_tail])

    def _carried_middle(self, old_column: Column, for_new_rows: object) -> Column:
        middle = np.full(len(self._old_middle), for_new_rows, old_column.dtype)
        is_old = self._old_middle != NONE
        middle[is_old] = old_column[self._old_middle[is_old]]
        return middle


def inverse(old_row: Ints, old_size: int) -> Ints:
    """Each old row's number in the new table, or NONE. One more row at the end makes that of NONE be NONE."""
    new_row = np.full(old_size + 1, NONE)
    new_row[old_row] = np.arange(len(old_row))
    new_row[NONE] = NONE
    return new_row


def _common_length(one: Ints, other: Ints) -> int:
    """How many values two columns start with alike."""
    length = min(len(one), len(other))
    return int(np.argmax(with_last(one[:length] != other[:length], True)))


def _places(values: Ints, wanted: Ints) -> Ints:
    """Where each wanted value stands among the values, or NONE."""
    # Searching in ascending order is several times quicker, for the processor's cache.
    value_order, wanted_order = np.argsort(values), np.argsort(wanted)
    places = np.empty(len(wanted), np.int64)
    places[wanted_order] = with_last(value_order, NONE)[find(values[value_order], wanted[wanted_order])]
    return places
