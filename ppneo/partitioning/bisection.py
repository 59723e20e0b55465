"""Cuts a small graph in two, by the multilevel method of Karypis and Kumar.

The graph is coarsened further. On the coarsest level one side is grown from each of several random vertices, and
the best result is refined on the way back, by Fiduccia and Mattheyses's passes of O(E log V) each. Unlike the
searches of `refine.py`, a pass may go through uneven states, so it can swap vertices between two full sides.
"""

import heapq
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.localmax import localmax
from ppneo.partitioning.coarsen import cluster_pairs, largest_cluster, random_salt, rate_edges
from ppneo.partitioning.level import Level, contract

_COARSEST_VERTICES = 100
_STALLED_SHARE = 0.9
"""Coarsening ends when the next level would keep this share of the vertices."""
_TRIES = 3
"""How often the whole method is run. The best result is kept."""
_STARTS = 4
"""From how many random vertices a try grows a side."""
_SLACK = 0.015
"""How far a side may be from its target, as a share of the smaller side's."""
_MOST_PASSES = 8
_MOST_FRUITLESS_MOVES = 50
"""A pass ends when it is this many moves past its best state."""

_Queue = list[tuple[float, int]]
"""A heap of (cost, vertex), with the cheapest vertex to move on top."""


class Balance(NamedTuple):
    """The total size that side 0 should get, and how far it may be from that."""

    target: float
    tolerance: float


class Score(NamedTuple):
    """Less is better, and evenness comes first."""

    beyond_tolerance: float
    cut: float


class Bisection(NamedTuple):
    """Each vertex's side, 0 or 1, and how good that is."""

    side: Ints
    score: Score


def bisect(level: Level, share: float, random: np.random.Generator) -> Ints:
    """Each vertex's side, 0 or 1, such that side 0 has about this share of the total size."""
    if not level.sizes.any():
        level = level._replace(sizes=np.ones_like(level.sizes))
    tries = [_try_once(level, share, random) for _ in range(_TRIES)]
    return min(tries, key=attrgetter("score")).side


def _try_once(level: Level, share: float, random: np.random.Generator) -> Bisection:
    """Bisect the next coarser level and refine that, or on the coarsest, take the best of a few grown sides."""
    total = int(level.sizes.sum())
    # Whole vertices cannot always come closer to the target than half of a usual one.
    tolerance = max(_SLACK * total * min(share, 1 - share), total / level.graph.vertex_count / 2)
    balance = Balance(share * total, tolerance)

    if level.graph.vertex_count > _COARSEST_VERTICES:
        cluster = _cluster(level, random)
        if cluster.max() < _STALLED_SHARE * len(cluster):
            side = _try_once(contract(level, cluster), share, random).side[cluster]
            return Bisection(side, _refine(level.graph, level.sizes, side, balance))

    seed_orders = [random.permutation(level.graph.vertex_count) for _ in range(_STARTS)]
    sides = [_grow_side(level.graph, level.sizes, seeds, balance) for seeds in seed_orders]
    refined = [Bisection(side, _refine(level.graph, level.sizes, side, balance)) for side in sides]
    return min(refined, key=attrgetter("score"))


def _cluster(level: Level, random: np.random.Generator) -> Ints:
    """The clusters of the next level, none of them much larger than a usual vertex of the coarsest."""
    largest = largest_cluster(level, _COARSEST_VERTICES)
    mate = localmax(rate_edges(level, largest, random_salt(random)))
    return cluster_pairs(level, mate, region=np.zeros_like(mate), largest=largest)


@compiled
def _grow_side(graph: Graph, sizes: Ints, seeds: Ints, balance: Balance) -> Ints:
    """Grow side 0 from the first seed, always by the neighbour that adds least to the cut.

    When a component is used up, growth goes on from the next seed.
    """
    side = np.ones_like(sizes)
    cost = _move_costs(graph, side)
    load = 0
    for seed in seeds:
        frontier = [(cost[seed], seed)]
        while frontier and load < balance.target:
            _, vertex = heapq.heappop(frontier)
            if side[vertex] == 0 or load + sizes[vertex] > balance.target + balance.tolerance:
                continue
            _flip(graph, side, cost, vertex)
            load += sizes[vertex]
            for neighbour in graph.neighbour[graph.start[vertex] : graph.start[vertex + 1]]:
                if side[neighbour] == 1:
                    heapq.heappush(frontier, (cost[neighbour], neighbour))
    return side


@compiled
def _refine(graph: Graph, sizes: Ints, side: Ints, balance: Balance) -> Score:
    """Improve `side` in place, until a pass finds nothing better."""
    score = _one_pass(graph, sizes, side, balance)
    for _ in range(_MOST_PASSES - 1):
        before, score = score, _one_pass(graph, sizes, side, balance)
        if score == before:
            break
    return score


@compiled
def _one_pass(graph: Graph, sizes: Ints, side: Ints, balance: Balance) -> Score:
    """Keep moving the cheapest vertex off the heavier side, each at most once, then go back to the best state."""
    cost = _move_costs(graph, side)
    cut = 0.0
    surplus = -balance.target  # How far side 0 is over its target.
    for vertex in range(len(side)):
        if side[vertex] == 0:
            surplus += sizes[vertex]
            for slot in range(graph.start[vertex], graph.start[vertex + 1]):
                if side[graph.neighbour[slot]] == 1:
                    cut += graph.weight[slot]

    queues = _queue_of_each_side(side, cost)
    has_moved = np.zeros(len(side), np.bool_)
    moved = np.empty_like(side)
    best = Score(max(abs(surplus) - balance.tolerance, 0.0), cut)
    moves, moves_to_best = 0, 0
    while moves - moves_to_best < _MOST_FRUITLESS_MOVES:
        heavier = 0 if surplus > 0 else 1
        vertex = NONE
        while queues[heavier] and vertex == NONE:
            queued_cost, candidate = heapq.heappop(queues[heavier])
            # A vertex is queued again whenever its cost changes, which leaves outdated entries behind.
            if not has_moved[candidate] and queued_cost == cost[candidate]:
                vertex = candidate
        if vertex == NONE:
            break

        cut += cost[vertex]
        surplus += -sizes[vertex] if heavier == 0 else sizes[vertex]
        _flip(graph, side, cost, vertex)
        has_moved[vertex] = True
        moved[moves] = vertex
        moves += 1
        for neighbour in graph.neighbour[graph.start[vertex] : graph.start[vertex + 1]]:
            if not has_moved[neighbour]:
                heapq.heappush(queues[side[neighbour]], (cost[neighbour], neighbour))

        score = Score(max(abs(surplus) - balance.tolerance, 0.0), cut)
        if score < best:
            best, moves_to_best = score, moves

    for vertex in moved[moves_to_best:moves]:
        side[vertex] = 1 - side[vertex]
    return best


@compiled
def _queue_of_each_side(side: Ints, cost: Floats) -> tuple[_Queue, _Queue]:
    on_side_0 = [(cost[vertex], vertex) for vertex in range(len(side)) if side[vertex] == 0]
    on_side_1 = [(cost[vertex], vertex) for vertex in range(len(side)) if side[vertex] == 1]
    heapq.heapify(on_side_0)
    heapq.heapify(on_side_1)
    return on_side_0, on_side_1


@compiled
def _move_costs(graph: Graph, side: Ints) -> Floats:
    """What moving each vertex to the other side would add to the cut."""
    cost = np.zeros(len(side))
    for vertex in range(len(side)):
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            is_cut = side[graph.neighbour[slot]] != side[vertex]
            cost[vertex] += -graph.weight[slot] if is_cut else graph.weight[slot]
    return cost


@compiled
def _flip(graph: Graph, side: Ints, cost: Floats, vertex: int) -> None:
    """Move a vertex to the other side, and bring the costs up to date."""
    side[vertex] = 1 - side[vertex]
    cost[vertex] = -cost[vertex]
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        neighbour = graph.neighbour[slot]
        is_cut = side[neighbour] != side[vertex]
        cost[neighbour] += -2 * graph.weight[slot] if is_cut else 2 * graph.weight[slot]
