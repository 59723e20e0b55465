"""Anand, Baswana, Gupta and Sen's dynamic matching (thesis 3.3.1). It reaches at least an eighth of the optimum.

The edges whose weights lie between the same two powers of two form a *level*. Each level keeps a maximal matching of
its own edges (`maximal.py`), in which a vertex has a *partner*. The result takes those pairs from the top level down.
The invariant, the thesis's observation 1: a pair of partners is left out only if an end is matched on a higher level.

An update changes O(log V) partners, amortised and expected, and each vertex that this frees looks through the levels
once. With C the heaviest weight over the lightest, that is the thesis's O(log V log C).
"""

import math
from collections import defaultdict
from random import Random

from ppneo.matching.graph import NONE, Graph
from ppneo.matching.live import Match
from ppneo.matching.maximal import MaximalMatching
from ppneo.matching.names import Name, Names

_UNMATCHED = -math.inf
"""The level of a vertex that is free in the result, which is below all others."""


class Anand:
    """A `LiveMatching`. Its random picks have a fixed seed, so the same updates give the same matching."""

    def __init__(self, graph: Graph, names: Names) -> None:
        random = Random(0)
        self._levels: dict[int, MaximalMatching] = defaultdict(lambda: MaximalMatching(random))
        self._names: list[Name] = names.tolist()
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._weights: dict[tuple[int, int], float] = {}
        self._partners: list[dict[int, int]] = [{} for _ in names]
        """Each vertex's partners, by level."""
        self._mate = [NONE] * len(names)
        self._matched_level = [_UNMATCHED] * len(names)
        self._changed: set[int] = set()
        for u, v, weight in zip(*(column.tolist() for column in graph.edges()), strict=True):
            self._update(u, v, weight)

    def set_weight(self, u: Name, v: Name, weight: float) -> None:
        self._update(self._number(u), self._number(v), weight)

    def mate(self, vertex: Name) -> Name | None:
        mate = self._mate[self._numbers[vertex]] if vertex in self._numbers else NONE
        return None if mate == NONE else self._names[mate]

    def take_changed(self) -> list[Match]:
        matches = []
        for vertex in self._changed:
            mate = vertex if self._mate[vertex] == NONE else self._mate[vertex]
            matches.append((self._names[vertex], self._names[mate], self._weights.get(_edge(vertex, mate), 0.0)))
        self._changed = set()
        return matches

    def _number(self, name: Name) -> int:
        """The vertex's number. One that is new gets the next."""
        if name not in self._numbers:
            self._numbers[name] = len(self._names)
            self._names.append(name)
            self._partners.append({})
            self._mate.append(NONE)
            self._matched_level.append(_UNMATCHED)
        return self._numbers[name]

    def _update(self, u: int, v: int, weight: float) -> None:
        old_level, new_level = _level_of(self._weights.pop(_edge(u, v), 0.0)), _level_of(weight)
        if weight > 0:
            self._weights[_edge(u, v)] = weight
        if self._mate[u] == v:
            self._changed.update((u, v))
        if old_level == new_level:
            return
        if old_level is not None:
            self._follow_partners(old_level, self._levels[old_level].delete(u, v))
        if new_level is not None:
            self._follow_partners(new_level, self._levels[new_level].insert(u, v))

    def _follow_partners(self, level: int, vertices: list[int]) -> None:
        """Restore the invariant after these vertices have changed partner on a level."""
        for vertex in vertices:
            partner = self._levels[level].mate(vertex)
            if partner == NONE:
                self._partners[vertex].pop(level, None)
            else:
                self._partners[vertex][level] = partner
            if self._matched_level[vertex] == level and self._mate[vertex] != partner:
                self._set_mate(vertex, NONE, _UNMATCHED)
        while vertices:
            vertices += self._handle_free(vertices.pop())

    def _handle_free(self, vertex: int) -> list[int]:
        """Algorithm 3.7: match the vertex on the highest level that beats the matched edges at both ends.

        Returns the vertices that this frees.
        """
        for level, partner in sorted(self._partners[vertex].items(), reverse=True):
            if level > max(self._matched_level[vertex], self._matched_level[partner]):
                freed = [self._mate[end] for end in (vertex, partner) if self._mate[end] != NONE]
                for former_mate in freed:
                    self._set_mate(former_mate, NONE, _UNMATCHED)
                self._set_mate(vertex, partner, level)
                self._set_mate(partner, vertex, level)
                return freed
        return []

    def _set_mate(self, vertex: int, mate: int, level: float) -> None:
        self._mate[vertex], self._matched_level[vertex] = mate, level
        self._changed.add(vertex)


def _edge(u: int, v: int) -> tuple[int, int]:
    return (u, v) if u < v else (v, u)


def _level_of(weight: float) -> int | None:
    """The weight's power of two. An edge that is not there has no level."""
    _, exponent = math.frexp(weight)
    return exponent if weight > 0 else None
