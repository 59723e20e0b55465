"""Greedy: take the heaviest edge left, again and again. At least half the optimum."""

import numpy as np

from ppneo.arrays import Ints, compiled
from ppneo.matching.graph import NONE, Graph


def greedy(graph: Graph) -> Ints:
    edges = graph.edges()
    heaviest_first = np.argsort(edges.weight, kind="stable")[::-1]
    mate = np.full(graph.order, NONE)
    _take_in_turn(edges.u[heaviest_first], edges.v[heaviest_first], mate)
    return mate


@compiled
def _take_in_turn(us: Ints, vs: Ints, mate: Ints) -> None:
    for index in range(len(us)):
        u, v = us[index], vs[index]
        if mate[u] == NONE and mate[v] == NONE:
            mate[u], mate[v] = v, u
