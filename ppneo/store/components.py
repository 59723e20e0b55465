"""Finds the nodes of stored components, and pulls whole components, however they have been linked since."""

import math
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, distinct, find
from ppneo.plan.draft import Draft
from ppneo.plan.model import Link
from ppneo.store.batches import NO_HANDLES, handles, neighbours
from ppneo.store.database import Run
from ppneo.store.plans import read_draft, read_people, read_shared
from ppneo.threads import side_by_side

EMPTY_DRAFT = Draft.of([], [])
# Each step outward is a round trip. Past this many, the server walks a whole component instead.
_STEPS_OUTWARD = 4


class OverlapError(Exception):
    """A pull that had to stay within some components has met another."""


class PastLimitsError(Exception):
    """A pull has met these keys that it had to avoid, or with none, too many nodes."""

    def __init__(self, keys: Collection[str] = ()) -> None:
        super().__init__()
        self.keys = keys


class Limits(NamedTuple):
    """How far a pull may follow links."""

    most_nodes: float = math.inf
    keys_to_avoid: Collection[str] = ()

    def check_size(self, nodes: int) -> None:
        if nodes > self.most_nodes:
            raise PastLimitsError

    def check_keys(self, keys: set[str]) -> None:
        if met := keys.intersection(self.keys_to_avoid):
            raise PastLimitsError(met)


NO_LIMITS = Limits()


class Catalog(NamedTuple):
    sizes: dict[str, int]
    """How many nodes carry each component key. It is read from the indexes, so other programs' nodes count too."""
    has_nodes_without_key: bool


class Components(NamedTuple):
    draft: Draft
    shared: Draft
    """Their calendars and people."""
    keys: set[str]
    """Every key that was asked for, or met on the way."""


def catalog(run: Run) -> Catalog:
    found = run("sync/read_catalog")[0]
    sizes = dict(found["sizes"])
    return Catalog(sizes, has_nodes_without_key=found["nodes"] != sum(sizes.values()))


def members(run: Run, keys: Collection[str]) -> Ints:
    """The plan's nodes that carry these component keys."""
    return handles(run, "sync/read_members", keys=list(keys)) if keys else NO_HANDLES


def pull(
    run: Run,
    keys: Collection[str],
    nodes: Ints,
    known: Draft = EMPTY_DRAFT,
    *,
    stay_within: bool = False,
    limits: Limits = NO_LIMITS,
) -> Components:
    """These nodes and all that they are now linked to, by whole components.

    Between them, `nodes` (ascending) and `known` must hold all nodes with these keys. Those of `known` are not read
    again. With `stay_within`, meeting another key raises OverlapError.
    """
    keys_met, people = set(keys), EMPTY_DRAFT

    def colleagues_of(part: Draft) -> Ints:
        """The other roles of the people with a calendar. What was read of those people is kept, to agree with this."""
        nonlocal people
        found = read_people(run, part)
        people += found.select(people.rows(found.handle) < 0)
        their_roles: Ints = found.target[found.link == Link.HAS_ROLE]
        return their_roles

    def linked_from(part: Draft) -> Ints:
        new_keys = set(part.column("component").tolist()) - keys_met - {""}
        if new_keys and stay_within:
            raise OverlapError
        limits.check_keys(new_keys)
        keys_met.update(new_keys)
        return np.concatenate([part.target[part.link != Link.FOLLOWS], colleagues_of(part), members(run, new_keys)])

    def linking_to(some: Ints) -> Ints:
        return neighbours(run, "sync/read_sources", some)

    def next_to(part: Draft) -> Ints:
        return np.append(linked_from(part), linking_to(part.handle))

    # The first step nearly always finds all there is, so it gets a second connection, unless another pull has that.
    unknown = nodes[find(known.handle, nodes) < 0]
    first, sources = side_by_side(
        0 if stay_within else len(unknown), lambda: read_draft(run, unknown), lambda: linking_to(unknown)
    )
    draft = known + first if len(known) else first
    further = np.concatenate([linked_from(first), colleagues_of(known), sources])
    draft = explore(run, further, next_to, draft, _STEPS_OUTWARD - 1, limits)
    return Components(draft, read_shared(run, draft, people), keys_met)


def explore(
    run: Run, nodes: Ints, next_to: Callable[[Draft], Ints], draft: Draft, steps: int, limits: Limits = NO_LIMITS
) -> Draft:
    """Add these nodes to the draft, and go on outward until nothing new is next to what was read."""
    asked = draft.handle

    def not_asked_yet(some: Ints) -> Ints:
        return distinct(some[find(asked, some) < 0])

    while len(nodes := not_asked_yet(nodes)):
        if steps <= 0:
            whole_component = handles(run, "sync/read_reach", handle=int(nodes[0]))
            nodes = not_asked_yet(np.concatenate([nodes, whole_component]))
        limits.check_size(len(asked) + len(nodes))
        part = read_draft(run, nodes)
        draft = draft + part if len(draft) else part
        asked = np.sort(np.concatenate([asked, nodes]), kind="stable")
        nodes = next_to(part)
        steps -= 1
    return draft
