"""Which nodes share a component key, after edits have joined some components and cut others in two."""

import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ppneo.arrays import Flags, Ints, Objects, find, pack_pairs, unpack_pairs
from ppneo.plan.draft import Draft
from ppneo.plan.model import Link
from ppneo.scheduling.components import connected_components, join, numbered

Item = TypeVar("Item")

# `cypher/fragments/in_plan.cypher` knows a key by its sixteen hexadecimal digits.
_KEY_BYTES = 8


@dataclass(frozen=True)
class Grouping:
    component: Ints
    """For each node, its place in `keys`."""
    keys: list[str]
    is_disconnected: Flags
    """For each key, whether its nodes are more than one connected piece."""
    write_group: Ints
    """For each node. Components that merge or split have one number, because they must be written together."""

    def key_of_each_node(self) -> Objects:
        return np.array(self.keys, object)[self.component]

    def sizes(self) -> dict[str, int]:
        return dict(zip(self.keys, np.bincount(self.component).tolist(), strict=True))


def group(draft: Draft, shared: Draft, split: bool) -> Grouping:
    """Linked nodes share a key, as do the roles of a shared person. Without `split`, so do nodes that did before."""
    piece = connected_pieces(draft, shared)
    pieces = int(piece.max(initial=-1)) + 1
    old_keys, old_key = _numbered_keys(draft.column("component"))
    has_key = draft.column("component") != ""

    # In a graph of pieces and old keys, each node links its piece to its old key.
    write_group_of_piece = connected_components(pieces + len(old_keys), piece[has_key], pieces + old_key[has_key])[
        :pieces
    ]
    component_of_piece = np.arange(pieces) if split else write_group_of_piece
    component = component_of_piece[piece]
    is_disconnected = np.bincount(component_of_piece) > 1

    inherited = _inherited_keys(component[has_key], old_key[has_key], old_keys)
    keys = [inherited.get(number) or secrets.token_hex(_KEY_BYTES) for number in range(len(is_disconnected))]
    return Grouping(component, keys, is_disconnected, write_group_of_piece[piece])


def connected_pieces(draft: Draft, shared: Draft) -> Ints:
    """The connected piece of each node, by its links and by the people of its roles."""
    return connected(draft.handle, [(draft.source, draft.target), _colleagues(draft, shared)])


def connected(handle: Ints, links: Iterable[tuple[Ints, Ints]]) -> Ints:
    """The connected piece of each node, by the links that stay among them. One batch of links is held at a time."""
    leader = np.arange(len(handle))
    for sources, targets in links:
        source_row, target_row = find(handle, sources), find(handle, targets)
        inside = (source_row >= 0) & (target_row >= 0)
        join(leader, source_row[inside], target_row[inside])
    return numbered(leader)


def packed(sized: Iterable[tuple[Item, int]], most: int) -> Iterator[list[Item]]:
    """The items in order, in lists whose sizes add up to at most `most`. A larger item is alone in its list."""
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


def _colleagues(draft: Draft, shared: Draft) -> tuple[Ints, Ints]:
    """Each of a person's roles with their next. A person's links stand together."""
    holds = (shared.link == Link.HAS_ROLE) & (draft.rows(shared.target) >= 0)
    person, role = shared.source[holds], shared.target[holds]
    is_same_person = person[1:] == person[:-1]
    return role[:-1][is_same_person], role[1:][is_same_person]


def _numbered_keys(keys: Objects) -> tuple[list[str], Ints]:
    """The different keys, and each node's place among them."""
    listed = keys.tolist()
    place = {key: number for number, key in enumerate(dict.fromkeys(listed))}
    return list(place), np.fromiter(map(place.__getitem__, listed), np.int64, len(listed))


def _inherited_keys(component: Ints, old_key: Ints, old_keys: list[str]) -> dict[int, str]:
    """Each old key goes to the component that has most of its nodes, so that the fewest are rewritten."""
    pairs, shared_nodes = np.unique(pack_pairs(component, old_key), return_counts=True)
    components, keys = unpack_pairs(pairs[np.argsort(-shared_nodes, kind="stable")])
    inherited: dict[int, str] = {}
    taken: set[int] = set()
    for number, key in zip(components.tolist(), keys.tolist(), strict=True):
        if number not in inherited and key not in taken:
            inherited[number] = old_keys[key]
            taken.add(key)
    return inherited
