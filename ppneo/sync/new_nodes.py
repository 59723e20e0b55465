"""Finds the nodes that have no component key yet, such as all those of a plan that was just imported."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.store.batches import handles
from ppneo.store.database import Run
from ppneo.store.plans import read_link_ends
from ppneo.sync.grouping import connected, packed
from ppneo.threads import outcome


class NewNodes(NamedTuple):
    """Nodes in ascending order, and the number of the connected piece that each is in."""

    handle: Ints
    piece: Ints

    def of_pieces(self, is_wanted: Flags) -> "NewNodes":
        keep = is_wanted[self.piece]
        return NewNodes(self.handle[keep], self.piece[keep])

    def in_batches(self, most: int) -> list[Ints]:
        """Batches of about `most` nodes, each of which holds whole pieces."""
        by_piece = self.handle[np.argsort(self.piece, kind="stable")]
        sizes = np.bincount(self.piece)
        piece_ends = np.cumsum(sizes)
        batch_ends = [ends[-1] for ends in packed(zip(piece_ends.tolist(), sizes.tolist(), strict=True), most)]
        return [batch for batch in np.split(by_piece, batch_ends) if len(batch)]


def read_new_nodes(read: Run) -> NewNodes:
    """Their links are read here and again by each batch's pull.

    Keeping them for the pulls would hold memory in proportion to the whole plan, where a sync needs it for two batches.
    """
    nodes = handles(read, "sync/read_new_nodes")
    return NewNodes(nodes, connected(nodes, _link_ends(read, nodes)))


def _link_ends(read: Run, nodes: Ints) -> Iterator[tuple[Ints, Ints]]:
    """No batch can start before these are read, so two connections share them."""
    own_half, other_half = np.array_split(nodes, 2)
    with ThreadPoolExecutor(1) as second_connection:
        of_other_half = second_connection.submit(lambda: list(read_link_ends(read, other_half)))
        yield from read_link_ends(read, own_half)
        yield from outcome(of_other_half)
