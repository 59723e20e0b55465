"""Which nodes share a component key."""

import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ppneo.arrays import Flags, Ints, Objects, find
from ppneo.plan.draft import Draft
from ppneo.scheduling.components import connected_components, join, numbered

Item = TypeVar("Item")


@dataclass(frozen=True)
class Grouping:
    component: Ints
    """For each node, its place in `keys`."""
    keys: list[str]
    in_pieces: Flags
    unit: Ints
    """For each node. Components that merge or split are one unit, and are written together."""


def connected(handle: Ints, links: Iterable[tuple[Ints, Ints]]) -> Ints:
    """The component of each node, by the links that stay among them. Only one batch of links is held at a time."""
    leader = np.arange(len(handle))
    for source, target in links:
        ends, other_ends = find(handle, source), find(handle, target)
        inside = (ends >= 0) & (other_ends >= 0)
        join(leader, ends[inside], other_ends[inside])
    return numbered(leader)


def _number(keys: Objects) -> tuple[list[str], Ints]:
    """The different keys, and each node's place among them."""
    listed = keys.tolist()
    place = {key: at for at, key in enumerate(dict.fromkeys(listed))}
    return list(place), np.fromiter(map(place.__getitem__, listed), np.int64, len(listed))


def group(draft: Draft, split: bool) -> Grouping:
    """Linked nodes always share a key. Without `split`, so do nodes that shared one before."""
    piece = connected(draft.handle, [(draft.source, draft.target)])
    pieces = int(piece.max(initial=-1)) + 1
    old_keys, old = _number(draft.column("component"))
    keyed = draft.column("component") != ""
    unit = connected_components(pieces + len(old_keys), piece[keyed], pieces + old[keyed])[:pieces]
    component_of_piece = np.arange(pieces) if split else unit
    component = component_of_piece[piece]
    in_pieces = np.bincount(component_of_piece) > 1

    # The largest share of an old key keeps it, so the fewest nodes are rewritten.
    shares, sizes = np.unique(component[keyed] << 32 | old[keyed], return_counts=True)
    kept: dict[int, str] = {}
    taken = set()
    for share in shares[np.argsort(-sizes, kind="stable")].tolist():
        heir, key = share >> 32, old_keys[share & 0xFFFFFFFF]
        if heir not in kept and key not in taken:
            kept[heir] = key
            taken.add(key)
    keys = [kept.get(each) or secrets.token_hex(8) for each in range(len(in_pieces))]
    return Grouping(component, keys, in_pieces, unit[piece])


def packed(sized: Iterable[tuple[Item, int]], most: int) -> Iterator[list[Item]]:
    """The items in order, in lists whose sizes add up to at most `most`. A larger item is alone."""
    batch: list[Item] = []
    total = 0
    for item, size in sized:
        if batch and total + size > most:
            yield batch
            batch, total = [], 0
        batch.append(item)
        total += size
    if batch:
        yield batch
