"""The critical chain of a job: itself, what interrupted it, and the chain of what held up its first start.

Section 2.4.2 of the thesis links each role's jobs in order, which gives a cycle once a job is interrupted. This follows
its definition instead: lengthen a job on the chain a little, and the target finishes later. Every node waits for at
most one other, so the waits form a tree.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, Small, compiled_loop, compiled_step, with_last
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_path import Waits
from ppneo.scheduling.graph import Graph, from_edges
from ppneo.scheduling.network import Network, nearest_above
from ppneo.scheduling.prefetch import AHEAD, prefetch
from ppneo.scheduling.scheduler import NodePairs, Timeline
from ppneo.scheduling.stack import clear, has_items, new_stack, pop, push


class Chains(NamedTuple):
    """By node. `Schedule` describes the first two fields."""

    waits_for: Ints
    reason: Ints
    critical: Flags
    """On the chain of its own project."""


class Tree(NamedTuple):
    """The tree of waits, numbered so that a node and all that waits for it have `size` numbers from its `number` on.

    Both have one more row than there are nodes, for the root, which NONE picks.
    """

    number: Small
    size: Small


class _Search(NamedTuple):
    """Working space for the walks up from nodes to all that they interrupt."""

    stack: Ints
    seen_from: Ints
    """For each node: 1 more than the node whose walk passed it last."""
    is_settled: Flags


def critical_chains(
    net: Network, timeline: Timeline, waits: Waits, interruptions: NodePairs, is_project: Flags
) -> Chains:
    """`waits` are what each node waited for besides its crew."""
    is_scheduled = timeline.finish < NEVER
    has_queued = with_last(is_scheduled, False)[timeline.queued_behind]
    waits_for = np.where(has_queued, timeline.queued_behind, waits.awaited)
    reason = np.where(has_queued, Reason.ROLE, waits.reason)
    waits_for[net.is_appointment] = reason[net.is_appointment] = NONE

    top = nearest_above(net.parent, is_project)
    project = np.where(is_scheduled & is_scheduled[top] & is_project[top], top, NONE)
    nodes, critical = _in_order_of_decision(timeline), np.zeros(len(project), np.bool_)
    mark_chains(nodes, interruptions, project, tree_of_waits(nodes, waits_for), critical)
    return Chains(waits_for, reason, critical)


def _in_order_of_decision(timeline: Timeline) -> Ints:
    """The nodes that were placed. Each comes after the one that it waits for."""
    nodes = np.empty(len(timeline.start), np.int64)
    return nodes[: _list_first_mentions(timeline.pieces, np.zeros(len(nodes), np.bool_), nodes)]


def tree_of_waits(nodes: Ints, waits_for: Ints) -> Tree:
    """Each of the nodes must come after the one that it waits for. Nothing waits for a node that is left out.

    Chains share their beginnings, so walking each would take quadratic time. The numbered tree says in O(1) whether one
    node waits for another, however indirectly.
    """
    rows = len(waits_for) + 1
    tree = Tree(number=np.zeros(rows, np.int32), size=np.ones(rows, np.int32))
    _number_tree(nodes, waits_for, tree, np.ones(rows, np.int32))
    return tree


def mark_chains(nodes: Ints, interruptions: NodePairs, target: Ints, tree: Tree, on_chain: Flags) -> None:
    """Mark those of the nodes that are on their target's chain. It is quickest with them in the order of time."""
    to_interrupted = from_edges(len(target), interruptions.other, interruptions.node, interruptions.node)
    search = _Search(new_stack(len(target)), np.zeros(len(target), np.int64), np.zeros(len(target), np.bool_))
    _mark_chains(nodes, to_interrupted, target, tree, search, on_chain)


@compiled_step
def is_awaited_by(tree: Tree, node: int, other: int) -> bool:
    """Whether the other is this node, or waits for it however indirectly."""
    return bool(0 <= tree.number[other] - tree.number[node] < tree.size[node])


@compiled_loop
def _list_first_mentions(pieces: Records, seen: Flags, nodes: Ints) -> int:
    """Returns how many nodes it listed."""
    count = 0
    for piece in pieces:
        node = piece["node"]
        if node != NONE and not seen[node]:
            seen[node], nodes[count] = True, node
            count += 1
    return count


@compiled_loop
def _number_tree(nodes: Ints, waits_for: Ints, tree: Tree, numbers_used: Small) -> None:
    """Count the size of each subtree, leaves first. Then let each node hand out its numbers to its children."""
    for node in nodes[::-1]:
        tree.size[waits_for[node]] += tree.size[node]
    for node in nodes:
        parent = waits_for[node]
        tree.number[node] = tree.number[parent] + numbers_used[parent]
        numbers_used[parent] += tree.size[node]


@compiled_loop
def _mark_chains(
    nodes: Ints, to_interrupted: Graph, target: Ints, tree: Tree, search: _Search, on_chain: Flags
) -> None:
    """A node is on the chain if its target waits for it, or for anything that it interrupts, however indirectly."""
    for place, node in enumerate(nodes):
        prefetch(nodes[min(place + AHEAD, len(nodes) - 1)], (to_interrupted.first, target, tree.size, tree.number))
        if target[node] != NONE:
            clear(search.stack)
            push(search.stack, node)
            while has_items(search.stack) and not on_chain[node]:
                member = pop(search.stack)
                if search.is_settled[member] and target[member] == target[node]:
                    # The rest of this walk was made for that node already.
                    on_chain[node] = on_chain[member]
                    continue
                on_chain[node] = is_awaited_by(tree, member, target[node])
                for edge in range(to_interrupted.first[member], to_interrupted.first[member + 1]):
                    if search.seen_from[to_interrupted.head[edge]] != node + 1:
                        search.seen_from[to_interrupted.head[edge]] = node + 1
                        push(search.stack, to_interrupted.head[edge])
            search.is_settled[node] = True
