"""The critical chain of a job: itself, what interrupted it, and the chain of what held up its first start."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.network import Network, nearest_above
from ppneo.scheduling.scheduler import Timeline


class Chains(NamedTuple):
    waits_for: Ints
    reason: Ints
    interrupts: Ints
    critical: Flags
    """On the chain of its own project."""


def critical_chains(net: Network, timeline: Timeline, is_project: Flags) -> Chains:
    waits_for, reason = last_predecessors(net, timeline.start, timeline.finish)
    queued = timeline.queued_behind >= 0
    waits_for[queued], reason[queued] = timeline.queued_behind[queued], Reason.ROLE

    scheduled = timeline.finish < NEVER
    outer = np.append(nearest_above(timeline.interrupts, scheduled), -1)[timeline.interrupts]
    interrupts = np.where(scheduled[outer], outer, -1)
    root = nearest_above(net.whole, is_project)
    project = np.where(scheduled & scheduled[root] & is_project[root], root, -1)
    return Chains(waits_for, reason, interrupts, _on_chain(net, timeline, waits_for, project))


@compiled
def _on_chain(net: Network, timeline: Timeline, waits_for: Ints, target: Ints) -> Flags:
    """Whether each node is on its target's chain.

    Chains share their beginnings, so walking each would take quadratic time. Starts only fall along a
    chain, so skip pointers find the one link that could be the node, or be interrupted by it.
    """
    start, finish = timeline.start, timeline.finish
    skip, depth = np.arange(len(target)), np.zeros(len(target), np.int64)
    for node in timeline.pieces[:, 0]:
        parent = waits_for[node]
        if parent >= 0:
            depth[node] = depth[parent] + 1
            even = depth[parent] - depth[skip[parent]] == depth[skip[parent]] - depth[skip[skip[parent]]]
            skip[node] = skip[skip[parent]] if even else parent

    on_chain = np.zeros(len(target), np.bool_)
    for node in range(len(target)):
        link = target[node]
        while link >= 0 and _after(start, link, node):
            far = skip[link]
            link = far if far != link and _after(start, far, node) else waits_for[link]
        if link >= 0:
            interrupts = net.role[node] >= 0 and net.role[node] == net.role[link] and finish[node] < finish[link]
            on_chain[node] = link == node or interrupts
    return on_chain


@compiled
def _after(start: Ints, node: int, other: int) -> bool:
    return bool(start[node] > start[other] or (start[node] == start[other] and node > other))
