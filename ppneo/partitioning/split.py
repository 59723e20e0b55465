"""The first division, of the coarsest graph: halve it, then each half, and so on (recursive bisection)."""

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.matching.graph import Edges, build_graph
from ppneo.partitioning.bisection import bisect
from ppneo.partitioning.level import Level


def split(level: Level, parts: int, seed: int) -> Ints:
    """Each vertex's part. The parts come out about even, and some may be empty."""
    return _split(level, parts, np.random.default_rng(seed))


def _split(level: Level, parts: int, random: np.random.Generator) -> Ints:
    vertex_count = level.graph.vertex_count
    if parts == 1 or vertex_count <= parts:
        return np.arange(vertex_count) % parts
    left_parts = parts // 2
    is_left = bisect(level, left_parts / parts, random) == 0
    part = np.empty(vertex_count, np.int64)
    part[is_left] = _split(_subgraph(level, is_left), left_parts, random)
    part[~is_left] = left_parts + _split(_subgraph(level, ~is_left), parts - left_parts, random)
    return part


def _subgraph(level: Level, kept: Flags) -> Level:
    """These vertices, numbered anew, with the edges among them."""
    edges = level.graph.edges()
    inner = edges.where(kept[edges.u] & kept[edges.v])
    new_number = np.cumsum(kept) - 1
    return Level(
        graph=build_graph(int(kept.sum()), Edges(new_number[inner.u], new_number[inner.v], inner.weight)),
        keys=level.keys[kept],
        sizes=level.sizes[kept],
        previous_part=level.previous_part[kept],
        move_penalty=level.move_penalty[kept],
    )
