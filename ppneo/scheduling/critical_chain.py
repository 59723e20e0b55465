"""The critical chain of a job: itself, what interrupted it, and the chain of what held up its first start.

Section 2.4.2 of the thesis links each role's jobs in order, which gives a cycle once a job is interrupted. This follows
its definition instead: lengthen a job on the chain a little, and the target finishes later. Every node waits for at
most one other, so the waits form a tree.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Small, compiled_loop, with_last
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.network import Network, nearest_above
from ppneo.scheduling.prefetch import AHEAD, prefetch
from ppneo.scheduling.scheduler import Timeline


class Chains(NamedTuple):
    """By node. `Schedule` describes the first three fields."""

    waits_for: Ints
    reason: Ints
    interrupts: Ints
    critical: Flags
    """On the chain of its own project."""


class _Tree(NamedTuple):
    """The tree of waits, numbered so that a node and all that waits for it have `size` numbers from its `number` on.

    Both have one more row than there are nodes, for the root, which NONE picks.
    """

    number: Small
    size: Small


def critical_chains(net: Network, timeline: Timeline, is_project: Flags) -> Chains:
    waits_for, reason, _ = last_predecessors(net, timeline.start, timeline.finish)
    is_scheduled = timeline.finish < NEVER
    has_queued = with_last(is_scheduled, False)[timeline.queued_behind]
    waits_for[has_queued] = timeline.queued_behind[has_queued]
    reason[has_queued] = Reason.ROLE

    # Interrupted work may turn out not to fit. What interrupted it then counts against the work below it on the stack.
    interrupted = with_last(nearest_above(timeline.interrupts, is_scheduled), NONE)[timeline.interrupts]
    interrupts = np.where(is_scheduled[interrupted], interrupted, NONE)

    top = nearest_above(net.parent, is_project)
    project = np.where(is_scheduled & is_scheduled[top] & is_project[top], top, NONE)
    return Chains(
        waits_for, reason, interrupts, _on_chain(_in_order_of_decision(timeline), waits_for, interrupts, project)
    )


def _in_order_of_decision(timeline: Timeline) -> Ints:
    """The nodes that were placed. Each comes after the one that it waits for, and after the one that it interrupts."""
    node_of_piece = timeline.pieces["node"]
    nodes: Ints = node_of_piece[node_of_piece != NONE]
    is_first = np.empty(len(nodes), np.bool_)
    _mark_first_mentions(nodes, np.zeros(len(timeline.start), np.bool_), is_first)
    return nodes[is_first]


def _on_chain(nodes: Ints, waits_for: Ints, interrupts: Ints, target: Ints) -> Flags:
    """Whether each node is on its target's chain.

    Chains share their beginnings, so walking each would take quadratic time. The numbered tree says in O(1) whether one
    node waits for another, however indirectly.
    """
    rows = len(target) + 1
    tree = _Tree(number=np.zeros(rows, np.int32), size=np.ones(rows, np.int32))
    _number_tree(nodes, waits_for, tree, np.ones(rows, np.int32))
    on_chain = np.zeros(len(target), np.bool_)
    _mark_chains(nodes, interrupts, target, tree, on_chain)
    return on_chain


@compiled_loop
def _mark_first_mentions(nodes: Ints, seen: Flags, is_first: Flags) -> None:
    for place, node in enumerate(nodes):
        is_first[place] = not seen[node]
        seen[node] = True


@compiled_loop
def _number_tree(nodes: Ints, waits_for: Ints, tree: _Tree, numbers_used: Small) -> None:
    """Count the size of each subtree, leaves first. Then let each node hand out its numbers to its children."""
    for node in nodes[::-1]:
        tree.size[waits_for[node]] += tree.size[node]
    for node in nodes:
        parent = waits_for[node]
        tree.number[node] = tree.number[parent] + numbers_used[parent]
        numbers_used[parent] += tree.size[node]


@compiled_loop
def _mark_chains(nodes: Ints, interrupts: Ints, target: Ints, tree: _Tree, on_chain: Flags) -> None:
    """A node is on the chain if its target waits for it, or for anything that it interrupts, however indirectly."""
    for place, node in enumerate(nodes):
        prefetch(nodes[min(place + AHEAD, len(nodes) - 1)], (interrupts, target, tree.size, tree.number))
        member = node if target[node] != NONE else NONE
        while member != NONE and not on_chain[node]:
            if member != node and target[member] == target[node]:
                # The rest of this walk was made for that node already.
                on_chain[node] = on_chain[member]
                break
            on_chain[node] = 0 <= tree.number[target[node]] - tree.number[member] < tree.size[member]
            member = interrupts[member]
