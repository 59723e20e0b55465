"""Keeps the halos up to date: the communication superstep of the parallel algorithms.

There is one kind of message. It says that a vertex now points at this partner, and has this value. The partner is the
vertex's choice, bid or mate, and the value is a flag or a weight that goes with it.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled
from ppneo.matching.shares import HaloCopies, Share
from ppneo.ranks.world import World


class _Messages(NamedTuple):
    """The vertices that a rank's messages are about, sorted by the rank that they go to."""

    vertex_here: Ints
    vertex_there: Ints
    count_by_rank: Ints


def update_halos(world: World, share: Share, changed: Ints, partner: Ints, value: Flags | Floats) -> Ints:
    """Copy `partner` and `value` of the changed vertices into every halo that holds them. All ranks must call this.

    Returns the vertices of this rank's halo that changed. Their partner becomes `NONE` unless this rank owns it.
    """
    messages = _address_messages(share.copies, changed, world.size)
    sent = np.empty(len(messages.vertex_here), [("vertex", np.int64), ("partner", np.int64), ("value", value.dtype)])
    sent["vertex"] = messages.vertex_there
    sent["partner"] = share.ids_of(partner[messages.vertex_here])
    sent["value"] = value[messages.vertex_here]

    received = world.exchange(sent, messages.count_by_rank)
    changed_in_halo: Ints = received["vertex"].copy()
    partner[changed_in_halo] = share.owned_vertices_of(received["partner"])
    value[changed_in_halo] = received["value"]
    return changed_in_halo


@compiled
def _address_messages(copies: HaloCopies, changed: Ints, ranks: int) -> _Messages:
    """One message for each copy of a changed vertex, put in order of rank by a counting sort."""
    count_by_rank = np.zeros(ranks, np.int64)
    for vertex in changed:
        for copy in range(copies.start[vertex], copies.start[vertex + 1]):
            count_by_rank[copies.rank[copy]] += 1

    # Each rank's stretch is filled from its end backwards.
    place = count_by_rank.cumsum()
    total = place[-1]
    vertex_here, vertex_there = np.empty(total, np.int64), np.empty(total, np.int64)
    for vertex in changed[::-1]:
        for copy in range(copies.start[vertex], copies.start[vertex + 1]):
            rank = copies.rank[copy]
            place[rank] -= 1
            vertex_here[place[rank]] = vertex
            vertex_there[place[rank]] = copies.vertex[copy]
    return _Messages(vertex_here, vertex_there, count_by_rank)
