"""Anand, Baswana, Gupta and Sen's algorithm. At least an eighth of the optimum.

Weights between two powers of two form a level. Each level keeps a maximal matching of its own edges, and
of those the result takes what it can, from the top level down.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.updates import Updates, locate


class _Levels(NamedTuple):
    of_slot: Ints
    partner: Ints  # By vertex and level.
    mate: Ints
    of_mate: Ints


def anand(graph: Graph, updates: Updates) -> Ints:
    """Insert the graph's own edges, then make the updates."""

    history = Updates._make(map(np.append, locate(graph, graph.edges()), updates))
    level = _level_of(history.weight)
    levels = _Levels(
        of_slot=np.full(len(graph.neighbour), NONE),
        partner=np.full((graph.order, level.max(initial=NONE) + 1), NONE),
        mate=np.full(graph.order, NONE),
        of_mate=np.full(graph.order, NONE),
    )
    _apply(graph, levels, history, level)
    return levels.mate


def _level_of(weight: Floats) -> Ints:
    level = np.full(len(weight), NONE)
    level[weight > 0] = np.unique(np.frexp(weight[weight > 0])[1], return_inverse=True)[1]
    return level


@compiled
def _apply(graph: Graph, levels: _Levels, updates: Updates, new_levels: Ints) -> None:
    for index, new in enumerate(new_levels):
        u, v, old = updates.u[index], updates.v[index], levels.of_slot[updates.u_slot[index]]
        levels.of_slot[updates.u_slot[index]] = levels.of_slot[updates.v_slot[index]] = new
        if old != NONE and old != new and levels.partner[u, old] == v:
            levels.partner[u, old] = levels.partner[v, old] = NONE
            if levels.mate[u] == v:
                levels.mate[u] = levels.mate[v] = levels.of_mate[u] = levels.of_mate[v] = NONE
            _find_partner(graph, levels, u, old)
            _find_partner(graph, levels, v, old)
        if new != NONE and levels.partner[u, new] == levels.partner[v, new] == NONE:
            levels.partner[u, new], levels.partner[v, new] = v, u
        _climb(levels, [u, v])


@compiled
def _find_partner(graph: Graph, levels: _Levels, vertex: int, level: int) -> None:
    for slot in range(graph.start[vertex + 1] - 1, graph.start[vertex] - 1, -1):
        other = graph.neighbour[slot]
        if levels.of_slot[slot] == level and levels.partner[other, level] == NONE:
            levels.partner[vertex, level], levels.partner[other, level] = other, vertex
            return


@compiled
def _climb(levels: _Levels, restless: list[int]) -> None:
    """Match each vertex on the highest level whose edge beats the matched edges at both its ends."""
    _, partner, mate, of_mate = levels
    while restless:
        vertex = restless.pop()
        for level in range(partner.shape[1] - 1, of_mate[vertex], -1):
            other = partner[vertex, level]
            if other == NONE or of_mate[other] >= level:
                continue
            for jilted in (mate[vertex], mate[other]):
                if jilted != NONE:
                    mate[jilted] = of_mate[jilted] = NONE
                    restless.append(jilted)
            mate[vertex], mate[other], of_mate[vertex], of_mate[other] = other, vertex, level, level
            break
