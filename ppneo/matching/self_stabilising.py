"""Manne and Mjelde's self-stabilising matching (thesis 3.3.1, algorithm 3.6).

Each vertex has a choice among its neighbours, and keeps changing it to the heaviest edge to a neighbour that has not
chosen a heavier one. From any state, that settles on the LocalMax matching. A round takes O(E) at most, and only
visits the vertices next to a change.
"""

import numpy as np

from ppneo.arrays import Floats, Ints, compiled
from ppneo.matching.graph import NONE, Graph


def self_stabilising(graph: Graph, choice: Ints | None = None) -> Ints:
    """`choice` is the vertex that each has chosen at the start. It need not be a matching."""
    choice = np.full(graph.vertex_count, NONE) if choice is None else choice.copy()
    _stabilise(graph, choice, graph.matched_weights(choice), _by_heaviest_edge(graph))
    return choice


def _by_heaviest_edge(graph: Graph) -> Ints:
    """The vertices, those with the heaviest edge first.

    Any order of visits settles, but the opposite of this one takes quadratic time on a path.
    """
    heaviest = np.zeros(graph.vertex_count)
    np.maximum.at(heaviest, graph.neighbour, graph.weight)
    return np.argsort(heaviest, kind="stable")[::-1].copy()


@compiled
def _stabilise(graph: Graph, choice: Ints, choice_weight: Floats, first_round: Ints) -> None:
    """Visit vertices until none changes its choice. A change queues the vertex's neighbours for the next round."""
    is_queued = np.ones(len(choice), np.bool_)
    this_round = list(first_round)
    while this_round:
        next_round = []
        for vertex in this_round:
            is_queued[vertex] = False
            best_weight, best_neighbour = _best_choice(graph, choice, choice_weight, vertex)
            if best_weight == choice_weight[vertex] and best_neighbour == choice[vertex]:
                continue
            choice_weight[vertex], choice[vertex] = best_weight, best_neighbour
            for neighbour in graph.neighbour[graph.start[vertex] : graph.start[vertex + 1]]:
                if not is_queued[neighbour]:
                    is_queued[neighbour] = True
                    next_round.append(neighbour)
        this_round = next_round


@compiled
def _best_choice(graph: Graph, choice: Ints, choice_weight: Floats, vertex: int) -> tuple[float, int]:
    """The weight and the far end of the heaviest edge to a neighbour that has not chosen a heavier one."""
    best_weight, best_neighbour = 0.0, NONE
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        weight, neighbour = graph.weight[slot], graph.neighbour[slot]
        if weight > 0 and weight >= best_weight and (weight, vertex) >= (choice_weight[neighbour], choice[neighbour]):
            best_weight, best_neighbour = weight, neighbour
    return best_weight, best_neighbour
