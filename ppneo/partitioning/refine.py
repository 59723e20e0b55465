"""Moves single vertices between parts: out of a part that is too large, and to lighten the cut.

The searches are local versions of Fiduccia and Mattheyses's. A move's *gain* is how much lighter it makes the cut, less
any penalty for leaving the previous run's part. The invariant: no move takes a part over the limit, or empties one.
Finding a vertex's best move takes a step for each part around it, and making it takes as much for each neighbour.

The queues are heaps of (cost, tie-break, vertex), where a cost is a gain negated. Other moves make a queued cost out of
date. So it is worked out again when its vertex comes out, and if it has risen, the vertex goes back in.
"""

import heapq
from typing import NamedTuple, cast

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled, totals
from ppneo.matching.graph import NONE, Graph
from ppneo.partitioning.level import Level, crosses_parts

_MOST_FRUITLESS_MOVES = 30
"""A search ends when it is this many moves past its lightest cut."""
_UNKNOWN_COST = -np.inf
"""A vertex queued with this comes out first, and then gets its real cost."""
_NO_PART = cast(int, np.int64(NONE))
"""`NONE` as an argument. For a plain `int` constant, numba would compile the function once more."""


class Connections(NamedTuple):
    """For each vertex, the parts that its neighbours are in, and the weight of its edges to each of those."""

    start: Ints
    end: Ints
    """A vertex's entries are those from `start[vertex]` up to `end[vertex]`. It has room for one for each neighbour."""
    part: Ints
    weight: Floats


class Division(NamedTuple):
    """A level's parts, with the totals that every move keeps up to date."""

    level: Level
    part: Ints
    loads: Ints
    """The total size of each part."""
    vertex_counts: Ints
    limit: int
    """The largest load that is allowed."""
    connections: Connections

    @classmethod
    def of(cls, level: Level, part: Ints, parts: int, limit: int) -> "Division":
        """`part` is not copied, so moves change it."""
        graph = level.graph
        connections = Connections(
            start=graph.start,
            end=graph.start.copy(),
            part=np.empty_like(graph.neighbour),
            weight=np.empty_like(graph.weight),
        )
        _fill_connections(graph, part, connections)
        return cls(
            level=level,
            part=part,
            loads=totals(part, level.sizes, parts),
            vertex_counts=np.bincount(part, minlength=parts),
            limit=limit,
            connections=connections,
        )


def rebalance(division: Division) -> None:
    """Move vertices out of the parts over the limit, the cheapest for their size first, as long as any fits."""
    is_overloaded = division.loads > division.limit
    is_candidate = is_overloaded[division.part] & (division.level.sizes > 0)
    if is_candidate.any():
        _move_out_of_overloaded(division, np.flatnonzero(is_candidate))


def improve_cut(division: Division, random: np.random.Generator) -> float:
    """One pass: search around each vertex on the border, in random order. Returns the gain."""
    graph = division.level.graph
    is_on_border = np.zeros(graph.vertex_count, np.bool_)
    is_on_border[graph.neighbour[crosses_parts(graph, division.part)]] = True
    seeds = random.permutation(np.flatnonzero(is_on_border))
    was_moved = np.zeros(graph.vertex_count, np.bool_)
    return _search_from_each(division, seeds, was_moved)


@compiled
def _move_out_of_overloaded(division: Division, candidates: Ints) -> None:
    graph, sizes, loads = division.level.graph, division.level.sizes, division.loads
    # Ties need no breaking here. But with entries like those of `_search`, numba compiles the heap only once.
    queue = [(_UNKNOWN_COST, 0, vertex) for vertex in candidates]
    while queue:
        queued_cost, _, vertex = heapq.heappop(queue)
        if loads[division.part[vertex]] <= division.limit or sizes[vertex] == 0:
            continue
        lightest_part = int(loads.argmin())
        gain, target = _best_move(division, vertex, lightest_part)
        if target == NONE:
            continue
        cost = -gain / sizes[vertex]
        if cost > queued_cost:
            heapq.heappush(queue, (cost, 0, vertex))
            continue

        _move(division, vertex, target)
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            heapq.heappush(queue, (_UNKNOWN_COST, 0, graph.neighbour[slot]))


@compiled
def _search_from_each(division: Division, seeds: Ints, was_moved: Flags) -> float:
    """A vertex moves at most once in a pass, and a move that was undone counts too."""
    total_gain = 0.0
    for seed in seeds:
        if not was_moved[seed]:
            total_gain += _search(division, seed, was_moved)
    return total_gain


@compiled
def _search(division: Division, seed: int, was_moved: Flags) -> float:
    """Make the best moves near the seed, also losing ones, then undo those after the lightest cut. Returns the gain."""
    graph = division.level.graph
    queue = [(_UNKNOWN_COST, 0, seed)]
    moves: list[tuple[int, int]] = []  # Each is a vertex and the part that it left.
    total_gain = 0.0
    best_gain, moves_to_best = 0.0, 0
    while queue and len(moves) - moves_to_best < _MOST_FRUITLESS_MOVES:
        queued_cost, _, vertex = heapq.heappop(queue)
        if was_moved[vertex]:
            continue
        gain, target = _best_move(division, vertex, _NO_PART)
        if target == NONE:
            continue
        if -gain > queued_cost:
            # Of equal costs, the one that was found after the most moves comes out first.
            heapq.heappush(queue, (-gain, -len(moves), vertex))
            continue

        moves.append((vertex, division.part[vertex]))
        _move(division, vertex, target)
        was_moved[vertex] = True
        total_gain += gain
        if total_gain >= best_gain:
            best_gain, moves_to_best = total_gain, len(moves)
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            neighbour = graph.neighbour[slot]
            if not was_moved[neighbour] and division.part[neighbour] != target:
                heapq.heappush(queue, (_UNKNOWN_COST, 0, neighbour))

    while len(moves) > moves_to_best:
        vertex, source = moves.pop()
        _move(division, vertex, source)
    return best_gain


@compiled
def _best_move(division: Division, vertex: int, fallback: int) -> tuple[float, int]:
    """The gain and the target of the vertex's best move. The target is `NONE` if there is no move.

    A target must have room, and be a neighbour's part or the `fallback`. Of two equally good ones, the lighter wins.
    """
    loads, connections = division.loads, division.connections
    source = division.part[vertex]
    if division.vertex_counts[source] == 1:
        return 0.0, NONE
    previous_part, penalty = division.level.previous_part[vertex], division.level.move_penalty[vertex]
    most_load = division.limit - division.level.sizes[vertex]

    # The penalty counts as one more edge, from the vertex to its previous part.
    target = fallback if fallback != NONE and loads[fallback] <= most_load else NONE
    weight_to_source = penalty if previous_part == source else 0.0
    weight_to_target = 0.0
    for entry in range(connections.start[vertex], connections.end[vertex]):
        part = connections.part[entry]
        weight = connections.weight[entry] + (penalty if previous_part == part else 0.0)
        if part == source:
            weight_to_source = weight
        elif loads[part] <= most_load and (
            weight > weight_to_target or (weight == weight_to_target and loads[part] < loads[target])
        ):
            target, weight_to_target = part, weight
    return weight_to_target - weight_to_source, target


@compiled
def _move(division: Division, vertex: int, target: int) -> None:
    graph, size = division.level.graph, division.level.sizes[vertex]
    source = division.part[vertex]
    division.part[vertex] = target
    division.loads[source] -= size
    division.loads[target] += size
    division.vertex_counts[source] -= 1
    division.vertex_counts[target] += 1
    for slot in range(graph.start[vertex], graph.start[vertex + 1]):
        _add_connection(division.connections, graph.neighbour[slot], source, -graph.weight[slot])
        _add_connection(division.connections, graph.neighbour[slot], target, graph.weight[slot])


@compiled
def _fill_connections(graph: Graph, part: Ints, connections: Connections) -> None:
    for vertex in range(len(part)):
        for slot in range(graph.start[vertex], graph.start[vertex + 1]):
            _add_connection(connections, vertex, part[graph.neighbour[slot]], graph.weight[slot])


@compiled
def _add_connection(connections: Connections, vertex: int, part: int, weight: float) -> None:
    """Add a weight, which may be negative, to that between a vertex and a part. An entry that falls to 0 is removed."""
    entry, end = connections.start[vertex], connections.end[vertex]
    while entry < end and connections.part[entry] != part:
        entry += 1
    if entry == end:
        connections.part[entry] = part
        connections.weight[entry] = weight
        connections.end[vertex] += 1
    elif connections.weight[entry] + weight == 0:
        connections.part[entry] = connections.part[end - 1]
        connections.weight[entry] = connections.weight[end - 1]
        connections.end[vertex] -= 1
    else:
        connections.weight[entry] += weight
