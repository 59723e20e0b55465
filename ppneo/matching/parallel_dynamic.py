"""Restores the invariant of `dynamic` after a whole batch of updates, in supersteps.

In a round, each vertex bids for its edge of largest positive gain, mutual bids are swapped in, and the
vertices left behind are freed. The best edge of all is always mutual, so every round raises the weight,
and the rounds end. They go the same way on any number of ranks.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, compiled, find
from ppneo.matching.graph import NONE, Graph, distinct
from ppneo.matching.halo import publish
from ppneo.matching.shares import Share, deal
from ppneo.ranks.team import Team
from ppneo.ranks.world import World


class Batch(NamedTuple):
    """A share after the updates, and what is left of its matching."""

    share: Share
    mate: Ints
    held: Floats
    touched: Ints


def parallel_dynamic(team: Team, graph: Graph, mate: Ints, touched: Ints) -> Ints:
    """`graph` is updated already, `mate` is from before, and `touched` has both ends of every update."""
    return np.concatenate(team.run(repair_share, deal_batch(graph, mate, touched, team.size)))


def deal_batch(graph: Graph, mate: Ints, touched: Ints, ranks: int) -> Iterator[Batch]:
    held = graph.held(mate)
    mate = np.where(held > 0, mate, NONE)
    for share in deal(graph, ranks):
        known_touched = np.flatnonzero(np.isin(share.ids, touched))
        yield Batch(share, find(share.ids, mate[share.ids]), held[share.ids], known_touched)


def repair_share(world: World, batch: Batch) -> Ints:
    share, mate, held, changed = batch
    bid, offer = np.full_like(mate, NONE), np.zeros_like(held)
    while world.anyone(len(changed) > 0):
        around = distinct(_with_neighbours(share.graph, changed))
        bidders = _place_bids(share.graph, held, around[share.owns(around)], bid, offer)
        winners = _mutual(share, bid, np.append(bidders, publish(world, share, bidders, bid, offer)))

        mate[winners], held[winners] = bid[winners], offer[winners]
        swapped = np.append(winners, publish(world, share, winners, mate, held))

        jilted = _left_behind(share, mate, swapped)
        mate[jilted], held[jilted] = NONE, 0.0
        changed = np.concatenate((swapped, jilted, publish(world, share, jilted, mate, held)))
    return share.ids_of(mate[share.own])


def _mutual(share: Share, bid: Ints, bidders: Ints) -> Ints:
    bidders = bidders[bid[bidders] != NONE]
    bidders = bidders[bid[bid[bidders]] == bidders]
    winners = distinct(np.append(bidders, bid[bidders]))
    return winners[share.owns(winners)]


def _left_behind(share: Share, mate: Ints, swapped: Ints) -> Ints:
    near = distinct(_with_neighbours(share.graph, swapped))
    near = near[share.owns(near) & (mate[near] != NONE)]
    jilted: Ints = near[mate[mate[near]] != near]
    return jilted


@compiled
def _with_neighbours(graph: Graph, vertices: Ints) -> Ints:
    found = []
    for vertex in vertices:
        found.append(vertex)
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            found.append(graph.neighbour[slot])
    return np.array(found, np.int64)


@compiled
def _place_bids(graph: Graph, held: Floats, vertices: Ints, bid: Ints, offer: Floats) -> Ints:
    """Returns the vertices whose bid changed."""
    bidders = []
    for vertex in vertices:
        best, weight, most = NONE, 0.0, 0.0
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            gain = graph.weight[slot] - (held[vertex] + held[graph.neighbour[slot]])
            if gain > 0 and gain >= most:
                best, weight, most = graph.neighbour[slot], graph.weight[slot], gain
        if best != bid[vertex]:
            bid[vertex], offer[vertex] = best, weight
            bidders.append(vertex)
    return np.array(bidders, np.int64)
