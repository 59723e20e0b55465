"""The one kind of message between ranks: a vertex now points at this partner, and has this value."""

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled
from ppneo.matching.shares import Mirrors, Share
from ppneo.ranks.world import World


def publish(world: World, share: Share, changed: Ints, partner: Ints, value: Flags | Floats) -> Ints:
    """One superstep: copy both entries of the changed vertices into every halo that holds them.

    Returns the halo vertices that changed here. Their partner is `NONE` unless this rank owns it.
    """
    here, there, counts = _address(share.mirrors, changed, world.size)
    sent = np.empty(len(here), [("vertex", np.int64), ("partner", np.int64), ("value", value.dtype)])
    sent["vertex"], sent["partner"], sent["value"] = there, share.ids_of(partner[here]), value[here]
    received = world.exchange(sent, counts)
    heard: Ints = received["vertex"].copy()
    partner[heard], value[heard] = share.own_among(received["partner"]), received["value"]
    return heard


@compiled
def _address(mirrors: Mirrors, changed: Ints, ranks: int) -> tuple[Ints, Ints, Ints]:
    """For each message, in order of rank, its vertex's number here and there; and the count for each rank."""
    counts = np.zeros(ranks, np.int64)
    for vertex in changed:
        for rank in mirrors.rank[mirrors.start[vertex] : mirrors.start[vertex + 1]]:
            counts[rank] += 1
    filled = counts.cumsum()
    here, there = np.empty(filled[-1], np.int64), np.empty(filled[-1], np.int64)
    for vertex in changed[::-1]:
        for mirror in range(mirrors.start[vertex], mirrors.start[vertex + 1]):
            rank = mirrors.rank[mirror]
            filled[rank] -= 1
            here[filled[rank]], there[filled[rank]] = vertex, mirrors.vertex[mirror]
    return here, there, counts
