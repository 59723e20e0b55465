"""A turn for the work that has none, such as a job that was added after `ppneo improve` found an order.

It comes just after the last work of its role that is due no later, so it delays nothing more urgent than itself. And it
comes no later than any work that waits for it. In a component without turns, all work has the same: infinity.
"""

import numpy as np

from ppneo.arrays import NONE, Floats, Ints, compiled_loop
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.network import Network


def every_turn(net: Network, due: Ints) -> Floats:
    """By node: its own turn, or the one that it is fitted in at."""
    has_turn = net.turn < np.inf
    if not has_turn.any():
        return net.turn
    turn = net.turn.copy()
    with_role = np.flatnonzero(net.role != NONE)
    first_of_role = np.full(net.role.max() + 1, np.inf)
    np.minimum.at(first_of_role, net.role[with_role], net.turn[with_role])
    by_due = with_role[np.lexsort((~has_turn[with_role], due[with_role], net.role[with_role]))]
    _fit_in(by_due, net.role, first_of_role, turn)
    _inherit(net.graph, net.turn, turn)
    return turn


@compiled_loop
def _fit_in(by_due: Ints, role: Ints, first_of_role: Floats, turn: Floats) -> None:
    """`by_due` holds each role's nodes together, the earliest due first."""
    current_role, next_free = NONE, np.inf
    for node in by_due:
        if role[node] != current_role:
            current_role = role[node]
            first = first_of_role[current_role]
            next_free = np.nextafter(first, -np.inf) if first < np.inf else np.inf
        if turn[node] < np.inf:
            next_free = max(next_free, np.nextafter(turn[node], np.inf))
        else:
            turn[node] = next_free


@compiled_loop
def _inherit(graph: Graph, own_turn: Floats, turn: Floats) -> None:
    for node in range(len(turn) - 1, -1, -1):
        if own_turn[node] == np.inf:
            for edge in range(graph.first[node], graph.first[node + 1]):
                turn[node] = min(turn[node], turn[graph.head[edge]])
