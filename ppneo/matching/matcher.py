"""`ppneo.Matcher`: a matching that takes each update as it comes. It knows the vertices' names and the total weight."""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ppneo.matching.algorithms import LIVE, check_live_algorithm
from ppneo.matching.graph import NONE, build_graph
from ppneo.matching.names import (
    Name,
    NamedEdge,
    NamedEdges,
    checked_edge,
    checked_edges,
    name_order,
    number_vertices,
    plain_name,
)

_Pair = tuple[int, int, float]
"""A matched edge by numbers: its lower end, its higher end, and its weight."""


class Change(NamedTuple):
    """What an update did to the matching. A pair that only changed its weight is both removed and added."""

    removed: list[NamedEdge]
    added: list[NamedEdge]
    weight: float
    """That of the whole matching afterwards."""


class Matcher:
    """A heavy matching that is repaired after each update. A vertex is an integer or a string, and exists once named.

    It starts with `edges`, each `(u, v, weight)`. The algorithm is `dynamic`, which keeps at least half the optimum,
    `anand` or `incremental`. Several threads may share one.
    """

    def __init__(self, edges: Iterable[Sequence[Any]] | NamedEdges = (), *, algorithm: str = "dynamic") -> None:
        check_live_algorithm(algorithm)
        checked = edges if isinstance(edges, NamedEdges) else NamedEdges.of(checked_edges(edges, "edges"))
        numbered = number_vertices(checked, NamedEdges.of([]))
        self._names: list[Name] = numbered.names.tolist()
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._live = LIVE[algorithm](build_graph(len(self._names), numbered.edges), self._names)
        self._lock = threading.Lock()
        # These two lag behind, so that an update pays for them only if somebody asks. `_catch_up` renews them.
        self._pairs: dict[int, _Pair] = {}
        """By their lower end."""
        self._weight_terms: list[float] = []

    def add(self, u: Name, v: Name, weight: float) -> None:
        """Add an edge, in place of any between these vertices. A loop, or a weight of 0 or less, is never matched."""
        self._set_weight(*checked_edge((u, v, weight), "The edge"))

    def change(self, u: Name, v: Name, weight: float) -> None:
        """Give an edge another weight. One that is not there is added."""
        self._set_weight(*checked_edge((u, v, weight), "The edge"))

    def remove(self, u: Name, v: Name) -> None:
        """Remove an edge. If it is not there, nothing happens."""
        self._set_weight(plain_name(u), plain_name(v), 0.0)

    def mate(self, vertex: Name) -> Name | None:
        """The vertex that this one is matched to, or None."""
        with self._lock:
            number = self._numbers.get(plain_name(vertex))
            if number is None:
                return None
            mate, _ = self._live.match_of(number)
            return None if mate == NONE else self._names[mate]

    @property
    def weight(self) -> float:
        """The sum of the matched edges' weights."""
        with self._lock:
            self._catch_up()
            return math.fsum(self._weight_terms)

    @property
    def pairs(self) -> list[tuple[Name, Name]]:
        """The matched pairs in ascending order."""
        return [(u, v) for u, v, _ in self._matched_edges()]

    def _set_weight(self, u: Name, v: Name, weight: float) -> None:
        with self._lock:
            one, other = self._numbers.get(u), self._numbers.get(v)
            if one is None or other is None:
                if weight <= 0:
                    return
                one, other = self._number(u), self._number(v)
            if one != other:
                self._live.set_weight(one, other, weight if weight > 0 else 0.0)

    def _number(self, name: Name) -> int:
        """The vertex's number. One that is new gets the next."""
        if name not in self._numbers:
            self._live.add_vertex(name)
            self._numbers[name] = len(self._names)
            self._names.append(name)
        return self._numbers[name]

    def _catch_up(self) -> tuple[list[_Pair], list[_Pair]]:
        """Bring the pairs and their weight up to date. Returns the pairs that this removed, and those that it added."""
        removed, added = [], []
        for vertex in self._live.take_changed():
            mate, weight = self._live.match_of(vertex)
            if self._pairs.get(vertex) == (vertex, mate, weight):
                continue
            if vertex in self._pairs:
                removed.append(self._pairs.pop(vertex))
            if mate > vertex:
                self._pairs[vertex] = (vertex, mate, weight)
                added.append(self._pairs[vertex])
        if removed or added:
            differences = [-weight for _, _, weight in removed] + [weight for _, _, weight in added]
            self._weight_terms = _exact_sum(self._weight_terms + differences)
        return removed, added

    def _matched_edges(self) -> list[NamedEdge]:
        with self._lock:
            self._catch_up()
            return self._named(self._pairs.values())

    def _take_change(self) -> Change:
        removed, added = self._catch_up()
        return Change(self._named(removed), self._named(added), math.fsum(self._weight_terms))

    def _named(self, pairs: Iterable[_Pair]) -> list[NamedEdge]:
        """The pairs by name, in ascending order."""
        edges = []
        for lower, higher, weight in pairs:
            u, v = self._names[lower], self._names[higher]
            edges.append((u, v, weight) if name_order(u) < name_order(v) else (v, u, weight))
        return sorted(edges, key=lambda edge: name_order(edge[0]))


def matched_after(edges: NamedEdges, updates: Iterable[NamedEdge], algorithm: str) -> NamedEdges:
    """The matched edges after all the updates, which are checked already."""
    matcher = Matcher(edges, algorithm=algorithm)
    for update in updates:
        matcher._set_weight(*update)
    return NamedEdges.of(matcher._matched_edges())


def follow_updates(edges: NamedEdges, updates: Iterable[NamedEdge], algorithm: str) -> Iterator[Change]:
    """The first matching as a change from none, and then what each update changes, before the next is asked for."""
    matcher = Matcher(edges, algorithm=algorithm)
    yield matcher._take_change()
    for update in updates:
        matcher._set_weight(*update)
        yield matcher._take_change()


def _exact_sum(numbers: list[float]) -> list[float]:
    """A few terms with exactly the sum of the numbers. One running float would lose light pairs beside a heavy one."""
    terms = []
    while rest := math.fsum(numbers):
        terms.append(rest)
        numbers.append(-rest)
    return terms
