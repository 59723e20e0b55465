"""Moves single vertices: out of too large a part, and to lighten the cut, after Fiduccia and Mattheyses."""

import heapq
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled
from ppneo.matching.graph import NONE
from ppneo.partitioning.level import Level, totals

_PATIENCE = 30


class Division(NamedTuple):
    """The parts, and each vertex's pull to each part around it: the weight of its edges there.

    A vertex's pulls are kept in the first `around[vertex]` slots of its row.
    """

    level: Level
    part: Ints
    loads: Ints
    members: Ints
    limit: int
    around: Ints
    pulling_part: Ints
    pull: Floats


def survey(level: Level, part: Ints, parts: int, limit: int) -> Division:
    graph = level.graph
    division = Division(
        level,
        part,
        loads=totals(part, level.sizes, parts),
        members=np.bincount(part, minlength=parts),
        limit=limit,
        around=np.zeros_like(part),
        pulling_part=np.empty_like(graph.neighbour),
        pull=np.empty_like(graph.weight),
    )
    _count_pulls(division)
    return division


def relieve(division: Division) -> None:
    """Move vertices out of the parts over the limit, the cheapest for their size first, while any fits."""
    overloaded = (division.loads > division.limit)[division.part] & (division.level.sizes > 0)
    if overloaded.any():
        _relieve(division, np.flatnonzero(overloaded))


def improve(division: Division, random: np.random.Generator) -> float:
    """Search once around every vertex on the border. Returns what was gained."""
    graph, part = division.level.graph, division.part
    on_border = np.zeros(graph.order, np.bool_)
    on_border[graph.neighbour[part[graph.sources()] != part[graph.neighbour]]] = True
    return _improve(division, random.permutation(np.flatnonzero(on_border)), np.zeros_like(on_border))


@compiled
def _relieve(division: Division, candidates: Ints) -> None:
    graph, sizes, loads = division.level.graph, division.level.sizes, division.loads
    queue = [(-np.inf, 0, vertex) for vertex in candidates]
    while queue:
        promised, _, vertex = heapq.heappop(queue)
        if loads[division.part[vertex]] <= division.limit or sizes[vertex] == 0:
            continue
        gain, target = _best_move(division, vertex, int(loads.argmin()))
        if target == NONE:
            continue
        if -gain / sizes[vertex] > promised:
            heapq.heappush(queue, (-gain / sizes[vertex], 0, vertex))
            continue
        _move(division, vertex, target)
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            heapq.heappush(queue, (-np.inf, 0, graph.neighbour[slot]))


@compiled
def _improve(division: Division, seeds: Ints, tried: Flags) -> float:
    gained = 0.0
    for seed in seeds:
        if not tried[seed]:
            gained += _search(division, seed, tried)
    return gained


@compiled
def _search(division: Division, seed: int, tried: Flags) -> float:
    """Make the best moves near the seed, also losing ones, then undo those after the lightest cut."""
    graph = division.level.graph
    queue = [(-np.inf, 0, seed)]
    moves = [(seed, seed)][:0]
    gained, best, kept = 0.0, 0.0, 0
    while queue and len(moves) - kept < _PATIENCE:
        promised, _, vertex = heapq.heappop(queue)
        if tried[vertex]:
            continue
        gain, target = _best_move(division, vertex, NONE)
        if target == NONE:
            continue
        if -gain > promised:
            heapq.heappush(queue, (-gain, -len(moves), vertex))
            continue
        moves.append((vertex, division.part[vertex]))
        _move(division, vertex, target)
        tried[vertex] = True
        gained += gain
        if gained >= best:
            best, kept = gained, len(moves)
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            neighbour = graph.neighbour[slot]
            if not tried[neighbour] and division.part[neighbour] != target:
                heapq.heappush(queue, (-np.inf, 0, neighbour))
    while len(moves) > kept:
        vertex, source = moves.pop()
        _move(division, vertex, source)
    return best


@compiled
def _best_move(division: Division, vertex: int, refuge: int) -> tuple[float, int]:
    """The gain and target of the best move to a part with room: one around the vertex, or the refuge."""
    level, loads, source = division.level, division.loads, division.part[vertex]
    room, first = division.limit - level.sizes[vertex], level.graph.start[vertex]
    if division.members[source] == 1:
        return 0.0, NONE
    target = refuge if refuge != NONE and loads[refuge] <= room else NONE
    leaving, arriving = level.inertia[vertex] * (level.home[vertex] == source), 0.0
    for slot in range(first, first + division.around[vertex]):
        part = division.pulling_part[slot]
        pull = division.pull[slot] + level.inertia[vertex] * (level.home[vertex] == part)
        if part == source:
            leaving = pull
        elif loads[part] <= room and (pull > arriving or (pull == arriving and loads[part] < loads[target])):
            target, arriving = part, pull
    return arriving - leaving, target


@compiled
def _move(division: Division, vertex: int, target: int) -> None:
    graph, size, source = division.level.graph, division.level.sizes[vertex], division.part[vertex]
    division.part[vertex] = target
    division.loads[source] -= size
    division.loads[target] += size
    division.members[source] -= 1
    division.members[target] += 1
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        _add_pull(division, graph.neighbour[slot], source, -graph.weight[slot])
        _add_pull(division, graph.neighbour[slot], target, graph.weight[slot])


@compiled
def _count_pulls(division: Division) -> None:
    graph = division.level.graph
    for vertex in range(len(division.part)):
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            _add_pull(division, vertex, division.part[graph.neighbour[slot]], graph.weight[slot])


@compiled
def _add_pull(division: Division, vertex: int, part: int, weight: float) -> None:
    pulling_part, pull = division.pulling_part, division.pull
    slot = division.level.graph.start[vertex]
    end = slot + division.around[vertex]
    while slot < end and pulling_part[slot] != part:
        slot += 1
    if slot == end:
        pulling_part[slot], pull[slot] = part, weight
        division.around[vertex] += 1
    elif pull[slot] + weight == 0:
        pulling_part[slot], pull[slot] = pulling_part[end - 1], pull[end - 1]
        division.around[vertex] -= 1
    else:
        pull[slot] += weight
