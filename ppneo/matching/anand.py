"""Anand, Baswana, Gupta and Sen's dynamic matching (thesis 3.3.1). It reaches at least an eighth of the optimum.

The edges whose weights lie between the same two powers of two form a *level*. Each level keeps a maximal matching of
its own edges, in which a vertex has a *partner*. The result takes those pairs from the top level down. The invariant:
a pair of partners is left out only if one of its ends is matched on a higher level.

A deletion scans the rows of its two ends, and each vertex that an update frees looks through the levels once.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.updates import Updates, locate


class _State(NamedTuple):
    """Every entry may be `NONE`, which as a level is below all others."""

    slot_level: Ints
    """The level of the edge in each slot."""
    partner: Ints
    """Each level's own matching, by vertex and level."""
    mate: Ints
    """The result."""
    matched_level: Ints
    """The level of each vertex's edge in the result."""


def anand(graph: Graph, updates: Updates) -> Ints:
    """Start from no edges, insert the graph's own, and then make the updates."""
    insertions = locate(graph, graph.edges())
    history = Updates._make(np.append(first, later) for first, later in zip(insertions, updates, strict=True))
    levels = _levels_of(history.weight)
    level_count = levels.max(initial=NONE) + 1
    state = _State(
        slot_level=np.full(len(graph.neighbour), NONE),
        partner=np.full((graph.vertex_count, level_count), NONE),
        mate=np.full(graph.vertex_count, NONE),
        matched_level=np.full(graph.vertex_count, NONE),
    )
    _apply_updates(graph, state, history, levels)
    return state.mate


def _levels_of(weight: Floats) -> Ints:
    """Number the powers of two that occur, from 0 up. A deletion has no level."""
    is_edge = weight > 0
    _, exponent = np.frexp(weight[is_edge])
    _, exponent_number = np.unique(exponent, return_inverse=True)
    levels = np.full(len(weight), NONE)
    levels[is_edge] = exponent_number
    return levels


@compiled
def _apply_updates(graph: Graph, state: _State, updates: Updates, new_levels: Ints) -> None:
    for index, new_level in enumerate(new_levels):
        u, v = updates.u[index], updates.v[index]
        old_level = state.slot_level[updates.u_slot[index]]
        state.slot_level[updates.u_slot[index]] = new_level
        state.slot_level[updates.v_slot[index]] = new_level

        # If the edge leaves a level in whose matching it was, its ends need other partners there.
        if old_level != NONE and old_level != new_level and state.partner[u, old_level] == v:
            state.partner[u, old_level] = state.partner[v, old_level] = NONE
            if state.mate[u] == v:
                state.mate[u] = state.mate[v] = NONE
                state.matched_level[u] = state.matched_level[v] = NONE
            _find_partner(graph, state, u, old_level)
            _find_partner(graph, state, v, old_level)

        if new_level != NONE and state.partner[u, new_level] == state.partner[v, new_level] == NONE:
            state.partner[u, new_level], state.partner[v, new_level] = v, u
        _restore_invariant(state, [u, v])


@compiled
def _find_partner(graph: Graph, state: _State, vertex: int, level: int) -> None:
    """Pair the vertex with its last neighbour on this level that has no partner there."""
    for slot in range(graph.start[vertex + 1] - 1, graph.start[vertex] - 1, -1):
        neighbour = graph.neighbour[slot]
        if state.slot_level[slot] == level and state.partner[neighbour, level] == NONE:
            state.partner[vertex, level], state.partner[neighbour, level] = neighbour, vertex
            return


@compiled
def _restore_invariant(state: _State, to_check: list[int]) -> None:
    """Match each vertex on the highest level whose edge beats the matched edges at both its ends (algorithm 3.7)."""
    mate, matched_level = state.mate, state.matched_level
    top_level = state.partner.shape[1] - 1
    while to_check:
        vertex = to_check.pop()
        for level in range(top_level, matched_level[vertex], -1):
            partner = state.partner[vertex, level]
            if partner == NONE or matched_level[partner] >= level:
                continue
            for former_mate in (mate[vertex], mate[partner]):
                if former_mate != NONE:
                    mate[former_mate] = matched_level[former_mate] = NONE
                    to_check.append(former_mate)
            mate[vertex], mate[partner] = partner, vertex
            matched_level[vertex] = matched_level[partner] = level
            break
