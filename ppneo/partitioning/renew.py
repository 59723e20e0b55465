"""Takes over a fresh division's cut, while leaving as many vertices as it can in their previous parts.

Two things are free to choose without making the cut heavier: the numbers of the parts, and the part of each *piece*,
which is a set of vertices that the uncut edges connect.
"""

import numpy as np
import rustworkx

from ppneo.arrays import Ints, is_first_of_run, pack_pairs, totals, unpack_pairs
from ppneo.matching.graph import NONE
from ppneo.partitioning.level import Level, crosses_parts
from ppneo.partitioning.pack import pack_as_preferred
from ppneo.scheduling.components import connected_components


def renew(finest: Level, cluster: Ints, fresh_part: Ints, previous_part: Ints, limit: int) -> Ints:
    """Each input vertex's part. `fresh_part` goes by the vertices of `finest`, to which `cluster` maps the input's."""
    parts = int(fresh_part.max()) + 1
    renumbered = renumber(fresh_part[cluster], previous_part, parts)

    is_uncut = ~crosses_parts(finest.graph, fresh_part)
    piece = connected_components(len(fresh_part), finest.graph.sources()[is_uncut], finest.graph.neighbour[is_uncut])
    sizes = totals(piece, finest.sizes, int(piece.max()) + 1)
    packed = pack_as_preferred(sizes, _preferred_parts(piece[cluster], previous_part, renumbered), parts, limit)

    if NONE in packed or len(np.unique(packed)) < parts:
        return renumbered
    repacked = renumber(packed[piece[cluster]], previous_part, parts)
    return max(renumbered, repacked, key=lambda part: np.count_nonzero(part == previous_part))


def renumber(part: Ints, previous_part: Ints, parts: int) -> Ints:
    """The same parts, under the numbers that leave most vertices where they were: a matching of greatest weight."""
    new, old, shared = _overlaps(part, previous_part)
    graph: rustworkx.PyGraph[None, int] = rustworkx.PyGraph()
    graph.add_nodes_from([None] * 2 * parts)
    graph.add_edges_from(list(zip(new.tolist(), (parts + old).tolist(), shared.tolist(), strict=True)))

    number = np.full(parts, NONE)
    for pair in rustworkx.max_weight_matching(graph, weight_fn=int):
        number[min(pair)] = max(pair) - parts
    number[number == NONE] = np.setdiff1d(np.arange(parts), number)
    return number[part]


def _preferred_parts(piece: Ints, previous_part: Ints, part: Ints) -> Ints:
    """For each piece, the part that most of its vertices were in. A piece of new vertices prefers its own `part`."""
    preferred = np.empty(piece.max() + 1, np.int64)
    preferred[piece] = part
    pieces, old, shared = _overlaps(piece, previous_part)
    largest_first = np.lexsort((-shared, pieces))
    best = largest_first[is_first_of_run(pieces)]
    preferred[pieces[best]] = old[best]
    return preferred


def _overlaps(group: Ints, previous_part: Ints) -> tuple[Ints, Ints, Ints]:
    """Each group with each previous part that it shares vertices with, and how many. The groups ascend."""
    is_known = previous_part != NONE
    pairs, shared = np.unique(pack_pairs(group[is_known], previous_part[is_known]), return_counts=True)
    return *unpack_pairs(pairs), shared
