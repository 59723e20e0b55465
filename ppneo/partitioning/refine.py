"""Moves single vertices: out of too large a part, and to lighten the cut, after Fiduccia and Mattheyses."""

import heapq
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled, totals
from ppneo.matching.graph import NONE, Graph
from ppneo.partitioning.level import Level

_PATIENCE = 30
_UNKNOWN = -np.inf  # Queues hold costs, which are checked on the way out and put back if they rose.


class Pulls(NamedTuple):
    """The weight of each vertex's edges to each part around it, in its slots from `start` to `end`."""

    start: Ints
    end: Ints
    part: Ints
    weight: Floats


class Division(NamedTuple):
    level: Level
    part: Ints
    loads: Ints
    members: Ints
    limit: int
    pulls: Pulls


def survey(level: Level, part: Ints, parts: int, limit: int) -> Division:
    graph = level.graph
    slots = len(graph.neighbour)
    pulls = Pulls(graph.start, graph.start.copy(), np.empty(slots, np.int64), np.empty(slots))
    _count_pulls(graph, part, pulls)
    loads, members = totals(part, level.sizes, parts), np.bincount(part, minlength=parts)
    return Division(level, part, loads, members, limit, pulls)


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
    queue = [(_UNKNOWN, 0, vertex) for vertex in candidates]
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
            heapq.heappush(queue, (_UNKNOWN, 0, graph.neighbour[slot]))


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
    queue = [(_UNKNOWN, 0, seed)]
    moves: list[tuple[int, int]] = []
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
                heapq.heappush(queue, (_UNKNOWN, 0, neighbour))
    while len(moves) > kept:
        vertex, source = moves.pop()
        _move(division, vertex, source)
    return best


@compiled
def _best_move(division: Division, vertex: int, refuge: int) -> tuple[float, int]:
    """The gain and target of the best move to a part with room: one around the vertex, or the refuge."""
    level, loads, source = division.level, division.loads, division.part[vertex]
    room, pulls = division.limit - level.sizes[vertex], division.pulls
    if division.members[source] == 1:
        return 0.0, NONE
    target = refuge if refuge != NONE and loads[refuge] <= room else NONE
    leaving, arriving = level.inertia[vertex] * (level.home[vertex] == source), 0.0
    for slot in range(pulls.start[vertex], pulls.end[vertex]):
        part = pulls.part[slot]
        pull = pulls.weight[slot] + level.inertia[vertex] * (level.home[vertex] == part)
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
        _add_pull(division.pulls, graph.neighbour[slot], source, -graph.weight[slot])
        _add_pull(division.pulls, graph.neighbour[slot], target, graph.weight[slot])


@compiled
def _count_pulls(graph: Graph, part: Ints, pulls: Pulls) -> None:
    for vertex in range(len(part)):
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            _add_pull(pulls, vertex, part[graph.neighbour[slot]], graph.weight[slot])


@compiled
def _add_pull(pulls: Pulls, vertex: int, part: int, weight: float) -> None:
    slot, end = pulls.start[vertex], pulls.end[vertex]
    while slot < end and pulls.part[slot] != part:
        slot += 1
    if slot == end:
        pulls.part[slot], pulls.weight[slot] = part, weight
        pulls.end[vertex] += 1
    elif pulls.weight[slot] + weight == 0:
        pulls.part[slot], pulls.weight[slot] = pulls.part[end - 1], pulls.weight[end - 1]
        pulls.end[vertex] -= 1
    else:
        pulls.weight[slot] += weight
