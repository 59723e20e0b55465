"""Manne and Mjelde's self-stabilising algorithm: from any state, it settles on the LocalMax matching."""

import numpy as np

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph


def self_stabilising(graph: Graph, choice: Ints | None = None) -> Ints:
    """`choice` is whom each vertex prefers at the start; it need not be a matching."""
    choice = np.full(graph.order, NONE) if choice is None else choice.copy()
    _stabilise(graph, choice, graph.held(choice), _by_heaviest_edge(graph))
    return choice


def _by_heaviest_edge(graph: Graph) -> Ints:
    """Any order of visits settles, but the opposite of this one takes quadratic time on a path."""
    heaviest = np.zeros(graph.order)
    np.maximum.at(heaviest, graph.neighbour, graph.weight)
    return np.argsort(heaviest, kind="stable")[::-1].copy()


@compiled
def _stabilise(graph: Graph, choice: Ints, offer: Floats, first_round: Ints) -> None:
    awake = np.ones(len(choice), np.bool_)
    this_round = list(first_round)
    while this_round:
        next_round = []
        for vertex in this_round:
            awake[vertex] = False
            best = _best_willing(graph, choice, offer, vertex)
            if best == (offer[vertex], choice[vertex]):
                continue
            offer[vertex], choice[vertex] = best
            for neighbour in graph.neighbour[graph.start[vertex] : graph.start[vertex + 1]]:
                if not awake[neighbour]:
                    awake[neighbour] = True
                    next_round.append(neighbour)
        this_round = next_round


@compiled
def _best_willing(graph: Graph, choice: Ints, offer: Floats, vertex: int) -> tuple[float, int]:
    """The heaviest edge to a neighbour that prefers no heavier one."""
    best = (0.0, NONE)
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        weight, neighbour = graph.weight[slot], graph.neighbour[slot]
        if weight > 0 and weight >= best[0] and (weight, vertex) >= (offer[neighbour], choice[neighbour]):
            best = (weight, neighbour)
    return best
