"""What `Matcher` asks of an algorithm, and the one class that gives it for both algorithms on a `LiveGraph`."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ppneo.arrays import NONE, compiled, compiled_call, compiled_step
from ppneo.compiling import without_dispatch
from ppneo.matching.graph import Graph
from ppneo.matching.keys import SPELLED, Keys
from ppneo.matching.live_graph import LiveGraph, live_graph, place_of_key, repacked
from ppneo.matching.localmax import localmax
from ppneo.matching.names import Name, Names

Update = Callable[[LiveGraph, int, int, float], bool]
"""Sets the weight between two keys and repairs the matching. If there is no room, it does neither, and gives False."""
Match = tuple[Name, Name, float]
"""A vertex, its mate, and the weight of their edge. A free vertex is its own mate, at a weight of 0."""

_LEAST_SPELLED = -SPELLED


class LiveMatching(Protocol):
    """A matching that is repaired after each update."""

    def set_weight(self, u: Name, v: Name, weight: float) -> None:
        """Insert or change an edge between two different vertices, or delete it by a weight of 0."""

    def mate(self, vertex: Name) -> Name | None:
        """None if the vertex is free, or was never named."""

    def take_changed(self) -> list[Match]:
        """The matches that may have changed since the last call. At first, those of all matched vertices."""


class RepairedLocalMax:
    """A `LiveMatching` that starts as LocalMax's. It makes the room that the compiled `update` cannot."""

    def __init__(self, update: Update, graph: Graph, names: Names) -> None:
        self._keys = Keys()
        keys = np.array([self._keys.key_of(name) for name in names.tolist()], np.int64)
        self._graph = live_graph(graph, localmax(graph), keys, self._keys.spellings)
        self._update = without_dispatch(update, self._graph, 0, 0, 0.0)
        self._mate_key = without_dispatch(_mate_key, self._graph, 0)
        self._take_changed = without_dispatch(_take_changed, self._graph)

    def set_weight(self, u: Name, v: Name, weight: float) -> None:
        # The usual name is its own key, and two calls to find that out would be a large part of an update's time.
        if not (type(u) is int and type(v) is int and _LEAST_SPELLED < u < SPELLED and _LEAST_SPELLED < v < SPELLED):
            u, v = self._keys.key_of(u), self._keys.key_of(v)
            if self._graph.spellings is not self._keys.spellings:
                self._graph = self._graph._replace(spellings=self._keys.spellings)
        while not self._update(self._graph, u, v, weight):
            self._graph = repacked(self._graph)

    def mate(self, vertex: Name) -> Name | None:
        key = self._keys.known_key_of(vertex)
        if key is None or (mate_key := self._mate_key(self._graph, key)) == key:
            return None
        return self._keys.name_of(mate_key)

    def take_changed(self) -> list[Match]:
        name_of = self._keys.name_of
        return [(name_of(key), name_of(mate), weight) for key, mate, weight in self._take_changed(self._graph)]


@compiled_call
def _mate_key(graph: LiveGraph, key: int) -> int:
    """The key of the vertex's mate, or its own if it has none."""
    vertex = graph.by_key[place_of_key(graph, key)]
    return key if vertex == NONE else _key_of_mate(graph, vertex)


@compiled
def _take_changed(graph: LiveGraph) -> list[tuple[int, int, float]]:
    """Empty the list of changed vertices, and give the match of each by keys."""
    matches, header = [], graph.header[0]
    while header["first_changed"] != NONE:
        vertex = header["first_changed"]
        record = graph.vertices[vertex]
        matches.append((record["key"], _key_of_mate(graph, vertex), record["matched_weight"]))
        record["is_changed"], header["first_changed"] = False, record["next_changed"]
    return matches


@compiled_step
def _key_of_mate(graph: LiveGraph, vertex: int) -> int:
    mate = graph.vertices[vertex]["mate"]
    return int(graph.vertices[vertex if mate == NONE else mate]["key"])
