"""The first division, of the coarsest graph: METIS halves it, then each half, and so on."""

import signal
import sys

import numpy as np
import pymetis

from ppneo.arrays import Ints
from ppneo.matching.graph import Edges, build_graph
from ppneo.partitioning.level import Level

_TRIES = 4
_SLACK_PER_MILLE = 15


def split(level: Level, parts: int, seed: int) -> Ints:
    """The parts come out about even. Some may be empty."""
    part = _split(level.graph.edges(), level.sizes, parts, seed)
    if sys.platform != "win32":
        # METIS borrows SIGTERM and gives it back with SA_RESTART, after which it wakes no waiting thread.
        signal.siginterrupt(signal.SIGTERM, True)
    return part


def _split(edges: Edges, sizes: Ints, parts: int, seed: int) -> Ints:
    # METIS's own recursion can reach an empty graph, and then complains on standard output.
    if parts == 1 or len(sizes) <= parts:
        return np.arange(len(sizes)) % parts
    left = parts // 2
    side = _bisect(edges, sizes, left / parts, seed)
    part = np.empty_like(sizes)
    for half, first, count in ((side == 0, 0, left), (side == 1, left, parts - left)):
        u, v, weight = edges.where(half[edges.u] & half[edges.v])
        number = np.cumsum(half) - 1
        part[half] = first + _split(Edges(number[u], number[v], weight), sizes[half], count, seed)
    return part


def _bisect(edges: Edges, sizes: Ints, share: float, seed: int) -> Ints:
    graph = build_graph(len(sizes), edges)
    bisection = pymetis.part_graph(
        2,
        pymetis.CSRAdjacency(graph.start, graph.neighbour),
        vweights=sizes if sizes.any() else None,
        eweights=graph.weight.astype(np.int64),
        tpwgts=[share, 1 - share],
        recursive=True,
        options=pymetis.Options(seed=seed, ncuts=_TRIES, ufactor=_SLACK_PER_MILLE),
    )
    return np.array(bisection.vertex_part, np.int64)
