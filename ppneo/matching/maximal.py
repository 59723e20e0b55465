"""Baswana, Gupta and Sen's dynamic maximal matching, on which `anand.py` is built (thesis 3.3.1).

A vertex that loses its mate must search its edges for another. To make that rare where it is dear, a vertex with many
edges picks its mate at random: many of them are then deleted, on average, before the matched one is.

Each vertex has a *level*, and each edge is *owned* by an end whose level is not the lower. The invariants:

1. The free vertices are those on level -1, and no edge joins two of them. So the matching is maximal.
2. Mates are on the same level.
3. For each level j above its own, a vertex has fewer than 4^j neighbours below j. Otherwise it rises to j.

A vertex that settles on level j picks among at least 4^j edges, and a change of level visits only the edges that it
owns. An update takes O(log V) amortised and expected, if the updates do not depend on the random picks.
"""

from random import Random

from ppneo.matching.graph import NONE

FREE = -1
"""The level of a vertex without a mate."""
_BASE = 4


class _Vertex:
    __slots__ = ("degree", "level", "mate", "owned", "owners")

    def __init__(self) -> None:
        self.level = FREE
        self.mate = NONE
        self.degree = 0
        self.owned: set[int] = set()
        """The far ends of the edges that it owns."""
        self.owners: dict[int, set[int]] = {}
        """Its other neighbours, by their level."""

    def neighbours_below(self, level: int) -> int:
        """How many edges it would own after rising to this level: the paper's φ."""
        return len(self.owned) + sum(len(owners) for lower, owners in self.owners.items() if lower < level)

    def level_to_rise_to(self) -> int:
        """The highest level for which it breaks invariant 3, or else its own."""
        highest, level = self.level, self.level + 1
        while _BASE**level <= self.degree:
            if self.neighbours_below(level) >= _BASE**level:
                highest = level
            level += 1
        return highest


class MaximalMatching:
    """A maximal matching of edges without weights. Each update returns the vertices whose mate may have changed."""

    def __init__(self, random: Random) -> None:
        self.vertices: dict[int, _Vertex] = {}
        """Those that have an edge."""
        self._random = random
        self._unsettled: dict[int, list[int]] = {}
        """The vertices that have lost their mate in this update, by their level."""
        self._changed: list[int] = []

    def mate(self, vertex: int) -> int:
        return self.vertices[vertex].mate if vertex in self.vertices else NONE

    def insert(self, u: int, v: int) -> list[int]:
        """Add an edge that is not there."""
        for end in (u, v):
            if end not in self.vertices:
                self.vertices[end] = _Vertex()
            self.vertices[end].degree += 1
        owner, other = (u, v) if self.vertices[u].level >= self.vertices[v].level else (v, u)
        self._own(owner, other)

        # Two free ends break invariant 3 for level 0, so this also matches them.
        for end in (owner, other):
            level = self.vertices[end].level_to_rise_to()
            if level > self.vertices[end].level:
                self._settle_at_random(end, level)
        return self._settle_all()

    def delete(self, u: int, v: int) -> list[int]:
        """Remove an edge that is there."""
        owner, other = (u, v) if v in self.vertices[u].owned else (v, u)
        self._disown(owner, other)
        if self.vertices[u].mate == v:
            self._unsettle(u)
            self._unsettle(v)
        changed = self._settle_all()
        for end in (u, v):
            self.vertices[end].degree -= 1
            if self.vertices[end].degree == 0:
                del self.vertices[end]
        return changed

    def _settle_all(self) -> list[int]:
        """Find each unsettled vertex a mate or let it fall, the highest first. Returns all that the update changed."""
        while self._unsettled:
            level = max(self._unsettled)
            for vertex in self._unsettled.pop(level):
                # Another vertex may have picked it meanwhile.
                if self.vertices[vertex].mate == NONE and self.vertices[vertex].level == level:
                    self._settle_or_fall(vertex, level)
        changed, self._changed = self._changed, []
        return changed

    def _settle_or_fall(self, vertex: int, level: int) -> None:
        """The vertex stays on its level if it has enough neighbours below that to pick from."""
        owned = self.vertices[vertex].owned
        for peer in [neighbour for neighbour in owned if self.vertices[neighbour].level == level]:
            self._disown(vertex, peer)
            self._own(peer, vertex)
        if len(owned) >= _BASE**level:
            self._settle_at_random(vertex, level)
            return

        self._move(vertex, level - 1)
        if level - 1 != FREE:
            self._unsettled.setdefault(level - 1, []).append(vertex)
        # Each of its lower neighbours now has one more neighbour below this level, which may be too many.
        for neighbour in list(owned):
            state = self.vertices[neighbour]
            if state.level < level and state.neighbours_below(level) >= _BASE**level:
                self._settle_at_random(neighbour, level)

    def _settle_at_random(self, vertex: int, level: int) -> None:
        """Match the vertex on this level, to a random one of its neighbours below it."""
        self._move(vertex, level)
        lower = [neighbour for neighbour in self.vertices[vertex].owned if self.vertices[neighbour].level < level]
        mate = self._random.choice(lower)
        self._move(mate, level)
        for end in (vertex, mate):
            if self.vertices[end].mate != NONE:
                self._unsettle(self.vertices[end].mate)
                self.vertices[end].mate = NONE
        self.vertices[vertex].mate, self.vertices[mate].mate = mate, vertex
        self._changed += (vertex, mate)

    def _unsettle(self, vertex: int) -> None:
        state = self.vertices[vertex]
        state.mate = NONE
        self._unsettled.setdefault(state.level, []).append(vertex)
        self._changed.append(vertex)

    def _move(self, vertex: int, level: int) -> None:
        """Put the vertex on a level. It takes over the edges to the neighbours that it passes on the way up."""
        state = self.vertices[vertex]
        for neighbour in state.owned:
            owners = self.vertices[neighbour].owners
            owners[state.level].remove(vertex)
            owners.setdefault(level, set()).add(vertex)
        passed_levels, state.level = range(state.level, level), level
        for passed in passed_levels:
            for owner in state.owners.pop(passed, ()):
                self.vertices[owner].owned.remove(vertex)
                self._own(vertex, owner)

    def _own(self, owner: int, other: int) -> None:
        self.vertices[owner].owned.add(other)
        self.vertices[other].owners.setdefault(self.vertices[owner].level, set()).add(owner)

    def _disown(self, owner: int, other: int) -> None:
        self.vertices[owner].owned.remove(other)
        self.vertices[other].owners[self.vertices[owner].level].remove(owner)
