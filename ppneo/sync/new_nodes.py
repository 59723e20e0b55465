"""Finds the nodes that have no component key yet, such as all those of a plan that was just imported."""

import numpy as np

from ppneo.arrays import Ints
from ppneo.store.batches import handles
from ppneo.store.database import Run
from ppneo.store.plans import read_link_ends
from ppneo.sync.grouping import connected, packed


def batches_of_new_nodes(read: Run, most: int) -> list[Ints]:
    """Those nodes in batches of about `most`, each of which holds whole connected pieces.

    Their links are read here and again by each batch's pull. Keeping them instead would take memory in proportion to
    the whole plan, where a sync now needs it for two batches.
    """
    nodes = handles(read, "sync/read_new_nodes")
    piece = connected(nodes, read_link_ends(read, nodes))
    by_piece = nodes[np.argsort(piece, kind="stable")]
    sizes = np.bincount(piece)
    piece_ends = np.cumsum(sizes)
    batch_ends = [ends[-1] for ends in packed(zip(piece_ends.tolist(), sizes.tolist(), strict=True), most)]
    return [batch for batch in np.split(by_piece, batch_ends) if len(batch)]
