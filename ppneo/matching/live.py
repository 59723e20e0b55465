"""What `Matcher` asks of an algorithm, and the one class that gives it for both algorithms on a `LiveGraph`."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ppneo.compiling import without_dispatch
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.live_graph import LiveGraph, live_graph, repacked
from ppneo.matching.localmax import localmax
from ppneo.matching.names import Name, name_as_bytes

Update = Callable[[LiveGraph, int, int, float], bool]
"""Sets an edge's weight and repairs the matching. If a row has no room, it changes neither, and returns False."""


class LiveMatching(Protocol):
    """A matching that is repaired after each update. Its vertices are numbered as they come."""

    def add_vertex(self, name: Name) -> None:
        """Add a vertex without edges, which gets the next number."""

    def set_weight(self, u: int, v: int, weight: float) -> None:
        """Insert or change an edge between two different vertices, or delete it by a weight of 0."""

    def match_of(self, vertex: int) -> tuple[int, float]:
        """The vertex's mate and the weight of their edge, or `NONE` and 0."""

    def take_changed(self) -> list[int]:
        """The vertices whose match may have changed since the last call. At first, the matched ones."""


class RepairedLocalMax:
    """A `LiveMatching` that starts as LocalMax's. It gives the compiled `update` the room that it cannot make."""

    def __init__(self, update: Update, graph: Graph, names: list[Name]) -> None:
        self._graph = live_graph(graph, localmax(graph), list(map(name_as_bytes, names)))
        self._vertex_count = graph.vertex_count
        self._name_bytes = len(self._graph.names)
        self._update = without_dispatch(update, self._graph, 0, 0, 0.0)
        self._name_columns()

    def add_vertex(self, name: Name) -> None:
        as_bytes = name_as_bytes(name)
        vertex, name_start, name_end = self._vertex_count, self._name_bytes, self._name_bytes + len(as_bytes)
        if vertex == len(self._graph.vertices) or name_end > len(self._graph.names):
            self._grow(vertex + 1, name_end)
        self._graph.names.data[name_start:name_end] = as_bytes
        self._name_start[vertex], self._name_end[vertex] = name_start, name_end
        self._mate[vertex] = NONE
        self._vertex_count, self._name_bytes = vertex + 1, name_end

    def set_weight(self, u: int, v: int, weight: float) -> None:
        while not self._update(self._graph, u, v, weight):
            self._graph = repacked(self._graph)

    def match_of(self, vertex: int) -> tuple[int, float]:
        return self._mate.item(vertex), self._graph.matched_weight.item(vertex)

    def take_changed(self) -> list[int]:
        if not self._changed_count[0]:
            return []
        changed = self._graph.changed[: self._changed_count[0]]
        self._is_changed[changed] = False
        self._changed_count[0] = 0
        vertices: list[int] = changed.tolist()
        return vertices

    def _grow(self, vertex_count: int, name_bytes: int) -> None:
        self._graph = self._graph._replace(
            vertices=_with_room(self._graph.vertices, vertex_count),
            matched_weight=_with_room(self._graph.matched_weight, vertex_count),
            changed=_with_room(self._graph.changed, vertex_count),
            names=_with_room(self._graph.names, name_bytes),
        )
        self._name_columns()

    def _name_columns(self) -> None:
        """Keep views of the fields that Python uses, since making one takes longer than using it."""
        vertices = self._graph.vertices
        self._mate, self._is_changed = vertices["mate"], vertices["is_changed"]
        self._name_start, self._name_end = vertices["name_start"], vertices["name_end"]
        self._changed_count = self._graph.filled["changed"]


def _with_room(array: NDArray[Any], length: int) -> NDArray[Any]:
    """The array itself if it is that long, and otherwise a copy that zeros make twice that long."""
    if len(array) >= length:
        return array
    longer = np.zeros(2 * length, array.dtype)
    longer[: len(array)] = array
    return longer
