"""Bin packing, for what is large and must stay whole: components, and vertices that no single move fits."""

import heapq
from collections.abc import Iterator

import numpy as np

from ppneo.arrays import Ints, compiled, totals
from ppneo.errors import PpneoError
from ppneo.matching.graph import NONE
from ppneo.partitioning.level import Level
from ppneo.scheduling.components import connected_components


def pack_components(level: Level, parts: int, limit: int) -> Ints | None:
    """A division that cuts nothing, about even. None if a component is larger than a part."""
    component = connected_components(level.graph.order, level.graph.sources(), level.graph.neighbour)
    sizes = totals(component, level.sizes, int(component.max()) + 1)
    return _pack_evenly(sizes, parts, limit)[component] if sizes.max() <= limit else None


def repack(sizes: Ints, part: Ints, parts: int, limit: int) -> Ints:
    """Keep the vertices in their parts as far as possible, and failing that, pack them in any way."""
    for packed in _packings(sizes, part, parts, limit):
        if NONE not in packed and totals(packed, sizes, parts).max() <= limit:
            return packed
    raise PpneoError(
        f"Found no way to make {parts} parts of at most {limit}, as vertices that must stay whole or "
        f"together weigh up to {sizes.max()}. Ask for fewer parts."
    )


def _packings(sizes: Ints, part: Ints, parts: int, limit: int) -> Iterator[Ints]:
    largest_first = np.argsort(-sizes, kind="stable")
    yield _first_fit(sizes, largest_first, part, np.full(parts, limit))
    yield _pack_evenly(sizes, parts, limit)
    yield _first_fit(sizes, largest_first, np.zeros_like(part), np.full(parts, limit))


def _pack_evenly(sizes: Ints, parts: int, limit: int) -> Ints:
    """Largest first, each into the lightest part, and then swaps while a part is over the limit."""
    home, lightest_first = np.empty_like(sizes), [(0, part) for part in range(parts)]
    for item in np.argsort(-sizes, kind="stable"):
        load, lightest = lightest_first[0]
        heapq.heapreplace(lightest_first, (load + sizes[item], lightest))
        home[item] = lightest
    while _swap_from_heaviest(sizes, home, totals(home, sizes, parts), limit):
        pass
    return home


def _swap_from_heaviest(sizes: Ints, home: Ints, loads: Ints, limit: int) -> bool:
    if loads.max() <= limit:
        return False
    crowd = np.flatnonzero(home == loads.argmax())
    relief = sizes[crowd, None] - sizes
    evening = np.minimum(relief, loads.max() - loads[home] - relief)
    row, other = np.unravel_index(evening.argmax(), evening.shape)
    if evening[row, other] <= 0:
        return False
    home[crowd[row]], home[other] = home[other], home[crowd[row]]
    return True


@compiled
def _first_fit(sizes: Ints, order: Ints, wish: Ints, room: Ints) -> Ints:
    part = np.empty_like(wish)
    for vertex in order:
        target = wish[vertex] if sizes[vertex] <= room[wish[vertex]] else 0
        while target < len(room) and sizes[vertex] > room[target]:
            target += 1
        part[vertex] = target if target < len(room) else NONE
        if target < len(room):
            room[target] -= sizes[vertex]
    return part
