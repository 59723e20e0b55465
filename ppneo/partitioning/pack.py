"""Bin packing, which looks at sizes and not at edges.

It places whole components, and is the last resort when vertices are so large that no single move evens out the parts.
A part's *load* is the total size in it.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from ppneo.arrays import Ints, compiled, totals
from ppneo.errors import PpneoError
from ppneo.matching.graph import NONE
from ppneo.partitioning.level import Level
from ppneo.scheduling.components import connected_components


class UnevenError(PpneoError):
    """No division was found in which every part keeps to the limit."""


def pack_components(level: Level, parts: int, limit: int) -> Ints | None:
    """A division that cuts nothing, and is about even. None if a component is larger than a part may be."""
    component = connected_components(level.graph.vertex_count, level.graph.sources(), level.graph.neighbour)
    component_sizes = totals(component, level.sizes, int(component.max()) + 1)
    if component_sizes.max() > limit:
        return None
    return _pack_evenly(component_sizes, parts, limit)[component]


def repack(sizes: Ints, part: Ints, parts: int, limit: int) -> Ints:
    """A division with no part over the limit, if possible close to `part`. Raises `UnevenError` if none is found."""
    for packed in _packings(sizes, part, parts, limit):
        if NONE not in packed and totals(packed, sizes, parts).max() <= limit:
            return packed
    raise UnevenError(
        f"Found no way to make {parts} parts of at most {limit}, as vertices that must stay whole or "
        f"together weigh up to {sizes.max()}. Ask for fewer parts."
    )


def pack_as_preferred(sizes: Ints, preferred: Ints, parts: int, limit: int) -> Ints:
    """Put each item, the largest first, into its preferred part, or else the first with room, or else `NONE`."""
    return _first_fit(sizes, np.argsort(-sizes, kind="stable"), preferred, np.full(parts, limit))


def _packings(sizes: Ints, part: Ints, parts: int, limit: int) -> Iterator[Ints]:
    """Three attempts: keep vertices in their parts where they fit, spread them evenly, or fill one part at a time."""
    yield pack_as_preferred(sizes, part, parts, limit)
    yield _pack_evenly(sizes, parts, limit)
    yield pack_as_preferred(sizes, np.zeros_like(part), parts, limit)


def _pack_evenly(sizes: Ints, parts: int, limit: int) -> Ints:
    """Put each item into the lightest part, the largest first. Then swap items while a part is over the limit."""
    part = np.empty_like(sizes)
    lightest_first = [(0, each) for each in range(parts)]
    for item in np.argsort(-sizes, kind="stable"):
        load, lightest = lightest_first[0]
        heapq.heapreplace(lightest_first, (load + sizes[item], lightest))
        part[item] = lightest

    loads = totals(part, sizes, parts)
    while loads.max() > limit and _swap_from_heaviest(sizes, part, loads):
        loads = totals(part, sizes, parts)
    return part


def _swap_from_heaviest(sizes: Ints, part: Ints, loads: Ints) -> bool:
    """Swap an item of the heaviest part for a smaller one elsewhere. Returns whether any swap helped."""
    in_heaviest = np.flatnonzero(part == loads.argmax())
    # These tables have a row for each item of the heaviest part, and a column for each item that it may swap with.
    load_shed = sizes[in_heaviest, None] - sizes
    other_stays_below_by = loads.max() - loads[part] - load_shed
    improvement = np.minimum(load_shed, other_stays_below_by)

    row, other = np.unravel_index(improvement.argmax(), improvement.shape)
    if improvement[row, other] <= 0:
        return False
    item = in_heaviest[row]
    part[item], part[other] = part[other], part[item]
    return True


@compiled
def _first_fit(sizes: Ints, vertices: Ints, preferred: Ints, room: Ints) -> Ints:
    part = np.empty_like(preferred)
    for vertex in vertices:
        target = preferred[vertex] if sizes[vertex] <= room[preferred[vertex]] else 0
        while target < len(room) and sizes[vertex] > room[target]:
            target += 1
        if target < len(room):
            part[vertex] = target
            room[target] -= sizes[vertex]
        else:
            part[vertex] = NONE
    return part
