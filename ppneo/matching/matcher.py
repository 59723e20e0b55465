"""`ppneo.Matcher`: a matching that takes each update as it comes. It checks the input, and adds up the weight."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ppneo.matching.algorithms import LIVE, check_live_algorithm
from ppneo.matching.graph import build_graph
from ppneo.matching.names import (
    HEAVIEST,
    Name,
    NamedEdge,
    NamedEdges,
    checked_edge,
    checked_edges,
    name_order,
    number_vertices,
    plain_name,
)

_PLAIN_NAMES = frozenset((int, str))


class Change(NamedTuple):
    """What an update did to the matching. A pair that only changed its weight is both removed and added."""

    removed: list[NamedEdge]
    added: list[NamedEdge]
    weight: float
    """That of the whole matching afterwards."""


class Matcher:
    """A heavy matching that is repaired after each update. A vertex is an integer or a string, and exists once named.

    It starts with `edges`, each `(u, v, weight)`. The algorithm is `dynamic`, which keeps at least half the optimum,
    `anand` or `incremental`. Threads that share one need a lock of their own.
    """

    def __init__(self, edges: Iterable[Sequence[Any]] | NamedEdges = (), *, algorithm: str = "dynamic") -> None:
        check_live_algorithm(algorithm)
        checked = edges if isinstance(edges, NamedEdges) else NamedEdges.of(checked_edges(edges, "edges"))
        numbered = number_vertices(checked, NamedEdges.of([]))
        self._live = LIVE[algorithm](build_graph(len(numbered.names), numbered.edges), numbered.names)
        # These two lag behind, so that an update pays for them only if somebody asks. `_catch_up` renews them.
        self._matched: dict[Name, NamedEdge] = {}
        """The matched edges, by their lower end."""
        self._weight_terms: list[float] = []

    def add(self, u: Name, v: Name, weight: float) -> None:
        """Add an edge, in place of any between these vertices. A loop, or a weight of 0 or less, is never matched."""
        is_plain = type(u) in _PLAIN_NAMES and type(v) in _PLAIN_NAMES and type(weight) is float
        if not (is_plain and 0.0 <= weight <= HEAVIEST):
            u, v, weight = checked_edge((u, v, weight), "The edge")
            weight = max(0.0, weight)
        if u != v:
            self._live.set_weight(u, v, weight)

    def change(self, u: Name, v: Name, weight: float) -> None:
        """Give an edge another weight. One that is not there is added."""
        self.add(u, v, weight)

    def remove(self, u: Name, v: Name) -> None:
        """Remove an edge. If it is not there, nothing happens."""
        if not (type(u) in _PLAIN_NAMES and type(v) in _PLAIN_NAMES):
            u, v = plain_name(u), plain_name(v)
        if u != v:
            self._live.set_weight(u, v, 0.0)

    def mate(self, vertex: Name) -> Name | None:
        """The vertex that this one is matched to, or None."""
        return self._live.mate(plain_name(vertex))

    @property
    def weight(self) -> float:
        """The sum of the matched edges' weights."""
        return self._catch_up().weight

    @property
    def pairs(self) -> list[tuple[Name, Name]]:
        """The matched pairs in ascending order."""
        return [(u, v) for u, v, _ in self._matched_edges()]

    def _matched_edges(self) -> list[NamedEdge]:
        self._catch_up()
        return _ascending(self._matched.values())

    def _catch_up(self) -> Change:
        """Bring the matched edges and their weight up to date, in time that goes by what has changed."""
        removed, added = [], []
        for edge in self._live.take_changed():
            vertex, mate, _ = edge
            if self._matched.get(vertex) == edge:
                continue
            if vertex in self._matched:
                removed.append(self._matched.pop(vertex))
            if name_order(vertex) < name_order(mate):
                self._matched[vertex] = edge
                added.append(edge)
        if removed or added:
            differences = [-weight for _, _, weight in removed] + [weight for _, _, weight in added]
            self._weight_terms = _exact_sum(self._weight_terms + differences)
        return Change(removed, added, math.fsum(self._weight_terms))


def matched_after(edges: NamedEdges, updates: Iterable[NamedEdge], algorithm: str) -> NamedEdges:
    """The matched edges in ascending order, after all the updates."""
    matcher = Matcher(edges, algorithm=algorithm)
    for update in updates:
        matcher.add(*update)
    return NamedEdges.of(matcher._matched_edges())


def follow_updates(edges: NamedEdges, updates: Iterable[NamedEdge], algorithm: str) -> Iterator[Change]:
    """The first matching as a change from none, and then what each update changes, before the next is asked for."""
    matcher = Matcher(edges, algorithm=algorithm)
    yield _in_order(matcher._catch_up())
    for update in updates:
        matcher.add(*update)
        yield _in_order(matcher._catch_up())


def _in_order(change: Change) -> Change:
    return Change(_ascending(change.removed), _ascending(change.added), change.weight)


def _ascending(edges: Iterable[NamedEdge]) -> list[NamedEdge]:
    return sorted(edges, key=lambda edge: name_order(edge[0]))


def _exact_sum(numbers: list[float]) -> list[float]:
    """A few terms with exactly the sum of the numbers. One running float would lose light pairs beside a heavy one."""
    terms = []
    while rest := math.fsum(numbers):
        terms.append(rest)
        numbers.append(-rest)
    return terms
