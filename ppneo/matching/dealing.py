"""Turns the pieces of the input that the ranks have read into their shares (thesis 3.2.3).

1. A sample of the edges' ends divides the names into a range for each rank, with about equally many ends.
2. Each rank numbers the names of its range, and tells the ranks that mentioned them.
3. Each edge and each update goes to the owners of its two ends.
4. Each rank tells the owners of its halo where it keeps their vertices.

A rank's time and memory go by its piece and its share. The shares do not depend on where the pieces were cut.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints
from ppneo.matching.graph import Edges
from ppneo.matching.names import NamedEdges, Names, Numbered, name_order, number_names, number_vertices
from ppneo.matching.shares import Share, halo_copies, places_of
from ppneo.matching.updates import Updates, build_with_room, locate
from ppneo.ranks.world import World

_SAMPLED_EDGES_PER_RANK = 1000


class Dealt(NamedTuple):
    """What one rank has after the deal."""

    share: Share
    """Its graph has vacant slots for the updates."""
    updates: Updates
    owned_names: Names


def deal(world: World, read: Callable[[], tuple[NamedEdges, NamedEdges]]) -> Dealt:
    """All ranks must call this. `read` gives this rank's edges and updates, which are let go as soon as they can be."""
    owned_names, by_ids = _exchange_edges(world, number_vertices(*read()))
    ids, edges, updates = number_vertices(*by_ids)
    del by_ids  # Building the graph is the peak of a rank's memory.
    graph = build_with_room(len(ids), edges, updates)
    places_by_owner = [places_of(slice(first, end), ids) for first, end in pairwise(_first_ids(world, owned_names))]
    held_by_rank = world.trade([(ids[places], places.start) for places in places_by_owner])
    share = Share(graph, ids, places_by_owner[world.rank], halo_copies(ids, world.rank, held_by_rank))
    return Dealt(share, locate(graph, updates), owned_names)


def names_of(world: World, ids: Ints, owned_names: Names) -> Names:
    """Ask the owners of these vertices for their names. All ranks must call this."""
    first_ids = _first_ids(world, owned_names)
    ascending_ids, place = np.unique(ids, return_inverse=True)
    questions = world.trade(np.split(ascending_ids, np.searchsorted(ascending_ids, first_ids[1:-1])))
    answers = world.trade([owned_names[asked - first_ids[world.rank]] for asked in questions])
    names: Names = np.concatenate(answers)[place]
    return names


def _exchange_edges(world: World, read: Numbered) -> tuple[Names, list[NamedEdges]]:
    """The names that this rank owns, and the edges and the updates at those vertices, with their ids for names."""
    owned_names, id_of_name = _number_globally(world, read.names, _divide_names(world, read))
    first_ids = _first_ids(world, owned_names)
    return owned_names, [_send_to_owners(world, each, id_of_name, first_ids) for each in (read.edges, read.updates)]


def _divide_names(world: World, read: Numbered) -> list[int]:
    """Where the range of each rank but the first starts among this rank's names."""
    names, lists = read.names, (read.edges, read.updates)
    counts_by_rank = np.array(world.from_all([len(edges.u) for edges in lists]))
    step = max(1, counts_by_rank.sum() // (_SAMPLED_EDGES_PER_RANK * world.size))
    sample = []
    for edges, edges_before in zip(lists, counts_by_rank[: world.rank].sum(axis=0), strict=True):
        # The steps are counted from the start of the whole input.
        sampled = slice(-edges_before % step, None, step)
        sample += names[edges.u[sampled]].tolist() + names[edges.v[sampled]].tolist()

    whole_sample = sorted(name_order(name) for of_one_rank in world.from_all(sample) for name in of_one_rank)
    if not whole_sample:
        return [0] * (world.size - 1)
    first_names = [whole_sample[len(whole_sample) * rank // world.size] for rank in range(1, world.size)]
    return [bisect_left(names, first_name, key=name_order) for first_name in first_names]


def _number_globally(world: World, names: Names, range_starts: list[int]) -> tuple[Names, Ints]:
    """The names that this rank owns, and the id in the whole graph of each name that it has read."""
    mentions_by_rank = world.trade(np.split(names, range_starts))
    owned_names, numbers = number_names(np.concatenate(mentions_by_rank))
    ids = numbers + _first_ids(world, owned_names)[world.rank]
    rank_starts = np.cumsum([len(mentions) for mentions in mentions_by_rank[:-1]], dtype=np.int64)
    return owned_names, np.concatenate(world.trade(np.split(ids, rank_starts)))


def _first_ids(world: World, owned_names: Names) -> Ints:
    """The id of each rank's first vertex, and lastly the number of vertices."""
    return np.cumsum([0, *world.from_all(len(owned_names))])


def _send_to_owners(world: World, edges: Edges, id_of_name: Ints, first_ids: Ints) -> NamedEdges:
    """The edges that have an end on this rank, by ids. They keep the order of the input."""
    owner_of_name = (np.searchsorted(first_ids, id_of_name, "right") - 1).astype(np.min_scalar_type(world.size))
    owner_of_u, owner_of_v = owner_of_name[edges.u], owner_of_name[edges.v]
    rows_by_rank = [np.flatnonzero((owner_of_u == rank) | (owner_of_v == rank)) for rank in range(world.size)]
    rows = np.concatenate(rows_by_rank)
    counts = np.array([len(rows) for rows in rows_by_rank])
    # One column at a time is on its way, which keeps the peak of memory low.
    ends = [world.exchange(id_of_name[column[rows]], counts) for column in (edges.u, edges.v)]
    return NamedEdges(np.array(ends).T, world.exchange(edges.weight[rows], counts))
