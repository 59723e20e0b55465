"""The critical chain of a job: itself, what interrupted it, and the chain of what held up its first start."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.network import Network, nearest_above
from ppneo.scheduling.pieces import NODE
from ppneo.scheduling.scheduler import Timeline


class Chains(NamedTuple):
    waits_for: Ints
    reason: Ints
    interrupts: Ints
    critical: Flags
    """On the chain of its own project."""


def critical_chains(net: Network, timeline: Timeline, is_project: Flags) -> Chains:
    waits_for, reason, _ = last_predecessors(net, timeline.start, timeline.finish)
    scheduled = timeline.finish < NEVER
    queued = np.append(scheduled, False)[timeline.queued_behind]
    waits_for[queued], reason[queued] = timeline.queued_behind[queued], Reason.ROLE

    outer = np.append(nearest_above(timeline.interrupts, scheduled), -1)[timeline.interrupts]
    interrupts = np.where(scheduled[outer], outer, -1)
    root = nearest_above(net.whole, is_project)
    project = np.where(scheduled & scheduled[root] & is_project[root], root, -1)
    order = timeline.pieces[:, NODE]
    return Chains(waits_for, reason, interrupts, _on_chain(order[order >= 0], waits_for, interrupts, project))


@compiled
def _on_chain(order: Ints, waits_for: Ints, interrupts: Ints, target: Ints) -> Flags:
    """Whether each node is on its target's chain. In `order`, a node first comes after the one that it waits for.

    Chains share their beginnings, so walking each would take quadratic time. Instead the tree of waits is
    numbered so that all that waits for a node, however indirectly, has one stretch of numbers.
    """
    seen, nodes = np.zeros(len(target), np.bool_), [0][:0]
    for node in order:
        if not seen[node]:
            seen[node] = True
            nodes.append(node)
    # The extra last node is the root, which -1 stands for.
    size, number, used = (
        np.ones(len(target) + 1, np.int64),
        np.zeros(len(target) + 1, np.int64),
        np.ones(len(target) + 1, np.int64),
    )
    for node in nodes[::-1]:
        size[waits_for[node]] += size[node]
    for node in nodes:
        number[node] = number[waits_for[node]] + used[waits_for[node]]
        used[waits_for[node]] += size[node]

    on_chain = np.zeros(len(target), np.bool_)
    for node in nodes:
        link = node if target[node] >= 0 else -1
        while link >= 0 and not on_chain[node]:
            if link != node and target[link] == target[node]:
                on_chain[node] = on_chain[link]
                break
            on_chain[node] = 0 <= number[target[node]] - number[link] < size[link]
            link = interrupts[link]
    return on_chain
