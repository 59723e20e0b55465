"""Restores the invariant of `dynamic.py` on several ranks, after a whole batch of updates.

It mends `parallel_incremental.py`, the thesis's section 3.3.3, with that invariant. A round has three supersteps:

1. Each vertex next to a change *bids* for its edge of largest positive gain.
2. The edges that both ends bid for are swapped in.
3. The former mates of those ends are freed.

The best edge of all always gets both bids, so every round raises the weight, and the rounds end. They go the same way
on any number of ranks. A round scans the rows of the changed vertices and of their neighbours.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, compiled, distinct, find
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.halo import update_halos
from ppneo.matching.parallel_localmax import match_share
from ppneo.matching.shares import Share, distribute
from ppneo.matching.updates import Updates, after_updates
from ppneo.ranks.team import Team
from ppneo.ranks.world import World


class ShareToRepair(NamedTuple):
    """A share after the updates, and what is left of its matching, by the share's own numbers."""

    share: Share
    mate: Ints
    matched_weight: Floats
    touched: Ints
    """The ends of the updated edges."""


def parallel_dynamic(team: Team, graph: Graph, mate: Ints, touched: Ints) -> Ints:
    """The repaired matching.

    `graph` is updated already, `mate` is the matching from before, and `touched` has both ends of every update.
    """
    return np.concatenate(team.run(_mate_ids, distribute_repair(graph, mate, touched, team.size)))


def _mate_ids(world: World, repair: ShareToRepair) -> Ints:
    return repair.share.ids_of(repair_share(world, repair))


def dynamic_on_share(world: World, share: Share, updates: Updates) -> Ints:
    """Match the share by LocalMax, and then make the updates. Returns the mates of the owned vertices."""
    mate = share.with_free_halo(match_share(world, share))
    updated = share._replace(graph=after_updates(share.graph, updates))
    matched_weight = updated.graph.matched_weights(mate)
    mate[matched_weight == 0] = NONE
    update_halos(world, share, np.flatnonzero(mate != NONE), mate, matched_weight)

    # A vertex of the halo may be the end of an update that this rank has not seen.
    ends = distinct(np.append(updates.u, updates.v))
    owned_ends = ends[share.owns(ends)]
    touched = np.append(owned_ends, update_halos(world, share, owned_ends, mate, matched_weight))
    return repair_share(world, ShareToRepair(updated, mate, matched_weight, touched))


def distribute_repair(graph: Graph, mate: Ints, touched: Ints, ranks: int) -> Iterator[ShareToRepair]:
    """Each rank's input. A pair whose edge was deleted is freed first."""
    matched_weight = graph.matched_weights(mate)
    mate = np.where(matched_weight > 0, mate, NONE)
    for share in distribute(graph, ranks):
        yield ShareToRepair(
            share=share,
            mate=find(share.ids, mate[share.ids]),
            matched_weight=matched_weight[share.ids],
            touched=np.flatnonzero(np.isin(share.ids, touched)),
        )


def repair_share(world: World, repair: ShareToRepair) -> Ints:
    """The work of one rank. Returns the mates of the vertices that it owns."""
    share, mate, matched_weight = repair.share, repair.mate, repair.matched_weight
    bid, bid_weight = np.full_like(mate, NONE), np.zeros_like(matched_weight)
    changed = repair.touched
    while world.any_rank(len(changed) > 0):
        bidders = _place_bids(share.graph, matched_weight, _owned_around(share, changed), bid, bid_weight)
        bidders_in_halo = update_halos(world, share, bidders, bid, bid_weight)

        winners = _owned_ends_of_mutual_bids(share, bid, np.append(bidders, bidders_in_halo))
        mate[winners] = bid[winners]
        matched_weight[winners] = bid_weight[winners]
        swapped = np.append(winners, update_halos(world, share, winners, mate, matched_weight))

        freed = _former_mates(share, mate, swapped)
        mate[freed] = NONE
        matched_weight[freed] = 0.0
        freed_in_halo = update_halos(world, share, freed, mate, matched_weight)
        changed = np.concatenate((swapped, freed, freed_in_halo))
    return mate[share.owned]


def _owned_around(share: Share, vertices: Ints) -> Ints:
    """Of these vertices and their neighbours, the ones that this rank owns."""
    around = distinct(_with_neighbours(share.graph, vertices))
    return around[share.owns(around)]


def _owned_ends_of_mutual_bids(share: Share, bid: Ints, bidders: Ints) -> Ints:
    bidders = bidders[bid[bidders] != NONE]
    mutual = bidders[bid[bid[bidders]] == bidders]
    ends = distinct(np.append(mutual, bid[mutual]))
    return ends[share.owns(ends)]


def _former_mates(share: Share, mate: Ints, swapped: Ints) -> Ints:
    """The owned vertices whose mate has just taken another."""
    around = _owned_around(share, swapped)
    matched = around[mate[around] != NONE]
    former_mates: Ints = matched[mate[mate[matched]] != matched]
    return former_mates


@compiled
def _with_neighbours(graph: Graph, vertices: Ints) -> Ints:
    found = []
    for vertex in vertices:
        found.append(vertex)
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            found.append(graph.neighbour[slot])
    return np.array(found, np.int64)


@compiled
def _place_bids(graph: Graph, matched_weight: Floats, vertices: Ints, bid: Ints, bid_weight: Floats) -> Ints:
    """Set each vertex's `bid` to the far end of its edge of largest positive gain. Returns those whose bid changed."""
    bidders = []
    for vertex in vertices:
        best_neighbour, best_weight, best_gain = NONE, 0.0, 0.0
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            gain = graph.weight[slot] - (matched_weight[vertex] + matched_weight[graph.neighbour[slot]])
            if gain > 0 and gain >= best_gain:
                best_neighbour, best_weight, best_gain = graph.neighbour[slot], graph.weight[slot], gain
        if best_neighbour != bid[vertex]:
            bid[vertex], bid_weight[vertex] = best_neighbour, best_weight
            bidders.append(vertex)
    return np.array(bidders, np.int64)
