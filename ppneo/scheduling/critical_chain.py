"""The critical chain of a job: itself, what interrupted it, and the chain of what held up its first start."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, Small, compiled_loop
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.foresight import AHEAD, prefetch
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


def _on_chain(order: Ints, waits_for: Ints, interrupts: Ints, target: Ints) -> Flags:
    """Whether each node is on its target's chain. In `order`, a node first comes after the one that it waits for.

    Chains share their beginnings, so walking each would take quadratic time. Instead the tree of waits is
    numbered so that all that waits for a node, however indirectly, has one stretch of numbers.
    """
    nodes = order[_is_first(order, np.zeros(len(target), np.bool_), np.empty(len(order), np.bool_))]
    # The extra last node is the root, which -1 stands for.
    size, number, used = (np.full(len(target) + 1, value, np.int32) for value in (1, 0, 1))
    on_chain = np.zeros(len(target), np.bool_)
    _number_tree(nodes, waits_for, size, number, used)
    _mark(nodes, interrupts, target, size, number, on_chain)
    return on_chain


@compiled_loop
def _is_first(nodes: Ints, seen: Flags, first: Flags) -> Flags:
    for place, node in enumerate(nodes):
        first[place], seen[node] = not seen[node], True
    return first


@compiled_loop
def _number_tree(nodes: Ints, parent: Ints, size: Small, number: Small, used: Small) -> None:
    for node in nodes[::-1]:
        size[parent[node]] += size[node]
    for node in nodes:
        number[node] = number[parent[node]] + used[parent[node]]
        used[parent[node]] += size[node]


@compiled_loop
def _mark(nodes: Ints, interrupts: Ints, target: Ints, size: Small, number: Small, on_chain: Flags) -> None:
    for place, node in enumerate(nodes):
        prefetch(nodes[min(place + AHEAD, len(nodes) - 1)], (interrupts, target, size, number))
        link = node if target[node] >= 0 else -1
        while link >= 0 and not on_chain[node]:
            if link != node and target[link] == target[node]:
                on_chain[node] = on_chain[link]
                break
            on_chain[node] = 0 <= number[target[node]] - number[link] < size[link]
            link = interrupts[link]
