"""A graph that grows as updates come, with its matching. `dynamic.py` and `incremental.py` work on it.

Each vertex's row is a small hash table with linear probing, so an edge is found in O(1) even at a hub. All rows lie in
one array of slots. A full row moves to a larger place at the end of that array, and when the array is used up, all
rows are packed into a new one. Both double their room, so an update costs O(1) amortised.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import NONE, Floats, Ints, Records, compiled, compiled_loop, compiled_step, record_type
from ppneo.matching.graph import Graph

_VERTEX = record_type(
    # Its row is `size` slots from `start`. Of those, `used` have had an edge since the row last moved.
    start=np.int64,
    size=np.int64,
    used=np.int64,
    mate=np.int64,
    # Where its name is in `LiveGraph.names`.
    name_start=np.int64,
    name_end=np.int64,
    is_changed=np.bool_,
)
_SLOT = record_type(neighbour=np.int64, weight=np.float64)
_FILLED = record_type(slots=np.int64, changed=np.int64)
_FULLEST_ROW = 0.75
_GOLDEN_RATIO_32 = 0x9E3779B9
"""Multiplying by this spreads consecutive numbers evenly over 32 bits."""


class LiveGraph(NamedTuple):
    """The arrays may be longer than what they hold."""

    vertices: Records
    matched_weight: Floats
    """The weight of each vertex's matched edge, or 0. It is apart from `vertices`, to fit the cache in a scan."""
    slots: Records
    """A slot that never had an edge has the neighbour `NONE`. That of a deleted edge keeps it. Both weigh 0."""
    names: NDArray[np.uint8]
    """The vertices' names, as bytes that sort in the order that breaks ties."""
    changed: Ints
    """The vertices whose mate or matched weight was set since they were last reported."""
    filled: Records
    """One record, of how much is in use of `slots` and of `changed`."""


def live_graph(graph: Graph, mate: Ints, names: list[bytes]) -> LiveGraph:
    """A copy of a graph and its matching. Each matched vertex counts as changed."""
    vertices = np.zeros(graph.vertex_count, _VERTEX)
    vertices["start"], vertices["size"] = graph.start[:-1], np.diff(graph.start)
    vertices["mate"], vertices["is_changed"] = mate, mate != NONE
    name_lengths = np.array([len(name) for name in names], np.int64)
    vertices["name_end"] = name_lengths.cumsum()
    vertices["name_start"] = vertices["name_end"] - name_lengths

    slots = np.empty(len(graph.neighbour), _SLOT)
    slots["neighbour"], slots["weight"] = graph.neighbour, graph.weight
    matched = np.flatnonzero(mate != NONE)
    unhashed = LiveGraph(
        vertices=vertices,
        matched_weight=graph.matched_weights(mate),
        slots=slots,
        names=np.frombuffer(b"".join(names), np.uint8).copy(),
        changed=np.resize(matched, graph.vertex_count),
        filled=np.array([(len(slots), len(matched))], _FILLED),
    )
    return repacked(unhashed)


def repacked(graph: LiveGraph) -> LiveGraph:
    """The graph in a new array of slots, in which every row has room for another edge, and the rows fill half."""
    edge_ends = np.count_nonzero(graph.slots["weight"][: graph.filled[0]["slots"]])
    packed_size = 2 * edge_ends + 2 * len(graph.vertices)
    slots = np.zeros(2 * packed_size, _SLOT)
    graph.filled[0]["slots"] = _move_all_rows(graph.vertices, graph.slots, slots)
    return graph._replace(slots=slots)


@compiled_step
def make_room(graph: LiveGraph, vertex: int) -> bool:
    """Let the vertex's row take one more edge. False if the graph must be `repacked` first."""
    row, filled = graph.vertices[vertex], graph.filled[0]
    if row["used"] + 1 <= _FULLEST_ROW * row["size"]:
        return True
    if filled["slots"] + _new_row_size(row, graph.slots) > len(graph.slots):
        return False
    filled["slots"] = _move_row(row, graph.slots, graph.slots, filled["slots"])
    return True


@compiled_step
def set_weight(graph: LiveGraph, u: int, v: int, weight: float) -> None:
    """Insert or change an edge, or delete it by a weight of 0. Both rows must have room."""
    _write_slot(graph.vertices[u], graph.slots, v, weight)
    _write_slot(graph.vertices[v], graph.slots, u, weight)


@compiled_step
def row_of(graph: LiveGraph, vertex: int) -> range:
    """The vertex's slots, in no order. About half are vacant."""
    row = graph.vertices[vertex]
    return range(row["start"], row["start"] + row["size"])


@compiled_step
def set_mate(graph: LiveGraph, vertex: int, mate: int, weight: float) -> None:
    """Set one end of a pair, or free a vertex by `NONE` and 0."""
    record, filled = graph.vertices[vertex], graph.filled[0]
    record["mate"] = mate
    graph.matched_weight[vertex] = weight
    if not record["is_changed"]:
        record["is_changed"] = True
        graph.changed[filled["changed"]] = vertex
        filled["changed"] += 1


@compiled_step
def wins_tie(graph: LiveGraph, vertex: int, other: int) -> bool:
    """Whether the vertex's name sorts after the other's."""
    one, two = graph.vertices[vertex], graph.vertices[other]
    length, other_length = one["name_end"] - one["name_start"], two["name_end"] - two["name_start"]
    for place in range(min(length, other_length)):
        byte, other_byte = graph.names[one["name_start"] + place], graph.names[two["name_start"] + place]
        if byte != other_byte:
            return bool(byte > other_byte)
    return bool(length > other_length)


@compiled
def _move_all_rows(vertices: Records, old_slots: Records, new_slots: Records) -> int:
    end = np.int64(0)
    for vertex in range(len(vertices)):
        end = _move_row(vertices[vertex], old_slots, new_slots, end)
    return int(end)


@compiled_loop
def _move_row(row: np.void, old_slots: Records, new_slots: Records, start: np.int64) -> np.int64:
    """Hash a row's edges into a new place, which they fill to less than half. Returns where that ends."""
    old_start, old_end = row["start"], row["start"] + row["size"]
    row["size"] = _new_row_size(row, old_slots)
    row["start"], row["used"] = start, 0
    end: np.int64 = start + row["size"]
    for slot in range(start, end):
        new_slots[slot]["neighbour"] = NONE
    for slot in range(old_start, old_end):
        if old_slots[slot]["weight"] > 0:
            _write_slot(row, new_slots, old_slots[slot]["neighbour"], old_slots[slot]["weight"])
    return end


@compiled_step
def _new_row_size(row: np.void, slots: Records) -> int:
    degree = 0
    for slot in range(row["start"], row["start"] + row["size"]):
        degree += slots[slot]["weight"] > 0
    return 2 * degree + 2


@compiled_step
def _write_slot(row: np.void, slots: Records, neighbour: int, weight: float) -> None:
    """Probe from the neighbour's hash up to its slot, or to one that never had an edge."""
    hash_of_32_bits = (neighbour * _GOLDEN_RATIO_32) & 0xFFFFFFFF
    place = (hash_of_32_bits * row["size"]) >> 32
    while True:
        slot = slots[row["start"] + place]
        if slot["neighbour"] == NONE:
            slot["neighbour"] = neighbour
            row["used"] += 1
        if slot["neighbour"] == neighbour:
            slot["weight"] = weight
            return
        place = place + 1 if place + 1 < row["size"] else 0
