"""A graph that grows as updates come, with its matching. `dynamic.py` and `incremental.py` work on it.

A vertex is found by its key in a hash table, and its row of edges is a small hash table too, so an edge is found in
O(1) even at a hub. All rows lie in one array of slots. A full row moves to a larger place at the end of that array,
and when the array is used up, all rows are packed into a new one. Each doubles its room, so that is O(1) amortised.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import NONE, Ints, Records, compiled, compiled_loop, compiled_step, record_type
from ppneo.matching.graph import Graph
from ppneo.matching.keys import SPELLED

_VERTEX = record_type(
    key=np.int64,
    # Its row is `size` slots from `start`. Of those, `used` have had an edge since the row last moved.
    start=np.int64,
    size=np.int64,
    used=np.int64,
    mate=np.int64,
    matched_weight=np.float64,
    # The vertices whose match was set since they were last reported form a linked list.
    is_changed=np.bool_,
    next_changed=np.int64,
)
_SLOT = record_type(neighbour=np.int64, weight=np.float64)
_HEADER = record_type(vertex_count=np.int64, slot_count=np.int64, first_changed=np.int64)
_FULLEST_ROW = 0.75
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
"""Multiplying by this spreads any run of numbers evenly over the high bits."""


class LiveGraph(NamedTuple):
    header: Records
    """One record. It says how much of `vertices` and `slots` is in use."""
    vertices: Records
    by_key: Ints
    """The hash table of the vertices. A vacant place holds `NONE`."""
    slots: Records
    """A slot that never had an edge has the neighbour `NONE`. That of a deleted edge keeps it. Both weigh 0."""
    spellings: NDArray[np.uint8]
    """As `keys.py` describes them."""


def live_graph(graph: Graph, mate: Ints, keys: Ints, spellings: NDArray[np.uint8]) -> LiveGraph:
    """A copy of a graph and its matching, in which each matched vertex counts as changed."""
    vertices = np.zeros(graph.vertex_count, _VERTEX)
    vertices["key"] = keys
    vertices["start"], vertices["size"] = graph.start[:-1], np.diff(graph.start)
    vertices["mate"], vertices["matched_weight"] = mate, graph.matched_weights(mate)
    slots = np.empty(len(graph.neighbour), _SLOT)
    slots["neighbour"], slots["weight"] = graph.neighbour, graph.weight
    changed = np.append(NONE, np.flatnonzero(mate != NONE))
    vertices["is_changed"] = mate != NONE
    vertices["next_changed"][changed[1:]] = changed[:-1]
    header = np.array([(len(vertices), len(slots), changed[-1])], _HEADER)
    return repacked(LiveGraph(header, vertices, np.empty(0, np.int64), slots, spellings))


def repacked(graph: LiveGraph) -> LiveGraph:
    """A copy in which every row has room for another edge, and there is room for as many vertices and slots again."""
    vertex_count, slot_count = graph.header[0]["vertex_count"], graph.header[0]["slot_count"]
    vertex_room = 2 * (vertex_count + 2)
    slot_room = 2 * (2 * np.count_nonzero(graph.slots["weight"][:slot_count]) + 2 * vertex_room)
    packed = LiveGraph(
        header=graph.header.copy(),
        vertices=np.zeros(vertex_room, _VERTEX),
        by_key=np.full(2 * vertex_room, NONE),
        slots=np.zeros(slot_room, _SLOT),
        spellings=graph.spellings,
    )
    _copy_vertices(graph, packed)
    return packed


@compiled_loop
def vertex_with_room(graph: LiveGraph, key: int) -> int:
    """The vertex with this key, made if it is new, with room for another edge. `NONE` if the graph must be repacked."""
    header, place = graph.header[0], place_of_key(graph, key)
    if graph.by_key[place] == NONE:
        if header["vertex_count"] == len(graph.vertices):
            return NONE
        graph.by_key[place] = header["vertex_count"]
        header["vertex_count"] += 1
        new = graph.vertices[graph.by_key[place]]
        new["key"], new["mate"] = key, NONE

    vertex: int = graph.by_key[place]
    row = graph.vertices[vertex]
    has_room = row["used"] + 1 <= _FULLEST_ROW * row["size"]
    return vertex if has_room or _move_row(graph, vertex, graph.slots) else NONE


@compiled_step
def place_of_key(graph: LiveGraph, key: int) -> int:
    """Where the table has the vertex with this key, or else where it would."""
    place = _hash(key, len(graph.by_key))
    while graph.by_key[place] != NONE and graph.vertices[graph.by_key[place]]["key"] != key:
        place = place + 1 if place + 1 < len(graph.by_key) else 0
    return place


@compiled_step
def set_weight(graph: LiveGraph, u: int, v: int, weight: float) -> None:
    """Insert or change an edge, or delete it by a weight of 0. Both rows must have room."""
    _write_slot(graph.vertices[u], graph.slots, v, weight)
    _write_slot(graph.vertices[v], graph.slots, u, weight)


@compiled_step
def set_mate(graph: LiveGraph, vertex: int, mate: int, weight: float) -> None:
    """Set one end of a pair, or free a vertex by `NONE` and 0."""
    record, header = graph.vertices[vertex], graph.header[0]
    record["mate"], record["matched_weight"] = mate, weight
    if not record["is_changed"]:
        record["is_changed"], record["next_changed"] = True, header["first_changed"]
        header["first_changed"] = vertex


@compiled_step
def wins_tie(graph: LiveGraph, vertex: int, other: int) -> bool:
    """Whether the vertex's name sorts after that of another."""
    key, other_key = graph.vertices[vertex]["key"], graph.vertices[other]["key"]
    if min(abs(key), abs(other_key)) < SPELLED:
        return bool(key > other_key)
    place, other_place = abs(key) - SPELLED, abs(other_key) - SPELLED
    while graph.spellings[place] == graph.spellings[other_place]:
        place, other_place = place + 1, other_place + 1
    return bool(graph.spellings[place] > graph.spellings[other_place])


@compiled
def _copy_vertices(graph: LiveGraph, packed: LiveGraph) -> None:
    packed.header[0]["slot_count"] = 0
    for vertex in range(graph.header[0]["vertex_count"]):
        packed.vertices[vertex] = graph.vertices[vertex]
        _move_row(packed, vertex, graph.slots)
    # In a loop of their own, the waits for the table overlap.
    for vertex in range(graph.header[0]["vertex_count"]):
        packed.by_key[place_of_key(packed, packed.vertices[vertex]["key"])] = vertex


@compiled_loop
def _move_row(graph: LiveGraph, vertex: int, old_slots: Records) -> bool:
    """Hash a row's edges into unused slots, of which they fill less than half. False if there are too few."""
    row, header = graph.vertices[vertex], graph.header[0]
    old_row = range(row["start"], row["start"] + row["size"])
    degree = 0
    for slot in old_row:
        degree += old_slots[slot]["weight"] > 0
    start, size = header["slot_count"], 2 * degree + 4
    if start + size > len(graph.slots):
        return False

    header["slot_count"] += size
    row["start"], row["size"], row["used"] = start, size, 0
    for slot in range(start, start + size):
        graph.slots[slot]["neighbour"] = NONE
    for slot in old_row:
        if old_slots[slot]["weight"] > 0:
            _write_slot(row, graph.slots, old_slots[slot]["neighbour"], old_slots[slot]["weight"])
    return True


@compiled_step
def _write_slot(row: np.void, slots: Records, neighbour: int, weight: float) -> None:
    """Probe from the neighbour's hash up to its slot, or to one that never had an edge."""
    place = _hash(neighbour, row["size"])
    while True:
        slot = slots[row["start"] + place]
        if slot["neighbour"] == NONE:
            slot["neighbour"] = neighbour
            row["used"] += 1
        if slot["neighbour"] == neighbour:
            slot["weight"] = weight
            return
        place = place + 1 if place + 1 < row["size"] else 0


@compiled_step
def _hash(number: int, places: int) -> int:
    """Fibonacci hashing, to one of fewer than 2³² places."""
    high_bits = (np.uint64(number) * _GOLDEN_RATIO) >> np.uint64(32)
    return int(np.int64((high_bits * np.uint64(places)) >> np.uint64(32)))
