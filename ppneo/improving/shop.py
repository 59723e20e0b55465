"""A shop's schedule as a *disjunctive graph*: the links, and the sequence of the work on each machine.

Every node starts as early as those allow. The nodes are kept in a topological order, so a move needs one pass over
what comes after it for the finishes, and one over what comes before it for the tails.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_loop, compiled_step, record_type
from ppneo.improving.textbook import Modes, Textbook
from ppneo.scheduling.graph import Graph

_NODE = record_type(
    duration=np.int64,
    ready=np.int64,  # When its release and its links let it start.
    finish=np.int64,
    rest=np.int64,  # The longest path that follows it through a link.
    tail=np.int64,  # The longest path from its start to the end.
    before=np.int32,  # Its neighbours on its machine, or NONE.
    after=np.int32,
    machine=np.int32,  # Or NONE.
    mode=np.int32,
    place=np.int32,  # In the topological order.
    is_carried=np.bool_,  # Working space.
)


class Shop(NamedTuple):
    successors: Graph
    predecessors: Graph
    release: Ints
    modes: Modes
    nodes: Records
    """It has one more row, of zeros, which NONE picks."""
    first_on: Ints
    """By machine: a node, or NONE."""
    order: Ints
    carried: Ints
    """Working space."""


def new_shop(textbook: Textbook) -> Shop:
    """Call `arrange` before any other use."""
    size, machines = len(textbook.release), len(textbook.resources.crews)
    return Shop(
        successors=textbook.successors,
        predecessors=textbook.predecessors,
        release=textbook.release,
        modes=textbook.modes,
        nodes=np.zeros(size + 1, _NODE),
        first_on=np.empty(machines, np.int64),
        order=np.empty(size, np.int64),
        carried=np.empty(size, np.int64),
    )


@compiled_loop
def arrange(shop: Shop, order: Ints, mode: Ints) -> None:
    """Let every machine do its work in this topological order, with each node in this mode."""
    for machine in range(len(shop.first_on)):
        shop.first_on[machine] = NONE
    for place in range(len(order) - 1, -1, -1):
        node = order[place]
        shop.order[place], shop.nodes[node]["place"] = node, place
        _link(shop, node, mode[node], NONE)
    _update(shop, 0, len(order) - 1)


@compiled_step
def start_of(shop: Shop, node: int) -> int:
    return int(shop.nodes[node]["finish"] - shop.nodes[node]["duration"])


@compiled_step
def may_follow(shop: Shop, node: int, other: int) -> bool:
    """Whether it is sure that no path leads from a link of the node to the other, which may be NONE."""
    nodes, graph = shop.nodes, shop.successors
    is_safe = True
    for edge in range(graph.first[node], graph.first[node + 1]):
        is_safe &= other == NONE or not _may_lead_to(nodes, graph.head[edge], other)
    return is_safe


@compiled_step
def may_precede(shop: Shop, node: int, other: int) -> bool:
    """Whether it is sure that no path leads from the other, which may be NONE, to a link into the node."""
    nodes, graph = shop.nodes, shop.predecessors
    is_safe = True
    for edge in range(graph.first[node], graph.first[node + 1]):
        is_safe &= other == NONE or not _may_lead_to(nodes, other, graph.head[edge])
    return is_safe


@compiled_step
def _may_lead_to(nodes: Records, node: int, other: int) -> bool:
    first, last = nodes[node], nodes[other]
    fits_between = first["finish"] <= last["finish"] - last["duration"]
    return bool(node == other or (fits_between and first["tail"] - first["duration"] >= last["tail"]))


@compiled_step
def move(shop: Shop, node: int, mode: int, before: int) -> None:
    """Put a node in this mode, right after `before` on that machine, or first. That must not close a cycle."""
    nodes = shop.nodes
    _unlink(shop, node)
    _link(shop, node, mode, before)
    low = high = np.int64(nodes[node]["place"])
    after = nodes[node]["after"]
    if before != NONE and nodes[before]["place"] > high:
        high = np.int64(nodes[before]["place"])
        _carry(shop, shop.predecessors, low, high, 1)
    elif after != NONE and nodes[after]["place"] < low:
        low = np.int64(nodes[after]["place"])
        _carry(shop, shop.successors, high, low, -1)
    _update(shop, int(low), int(high))


@compiled_step
def _unlink(shop: Shop, node: int) -> None:
    own = shop.nodes[node]
    if own["before"] == NONE:
        shop.first_on[own["machine"]] = own["after"]
    else:
        shop.nodes[own["before"]]["after"] = own["after"]
    if own["after"] != NONE:
        shop.nodes[own["after"]]["before"] = own["before"]


@compiled_step
def _link(shop: Shop, node: int, mode: int, before: int) -> None:
    own, machine = shop.nodes[node], shop.modes.crew[mode]
    own["mode"], own["machine"], own["duration"] = mode, machine, shop.modes.duration[mode]
    own["before"], own["after"] = before, NONE
    if machine == NONE:
        return
    if before == NONE:
        own["after"], shop.first_on[machine] = shop.first_on[machine], node
    else:
        own["after"], shop.nodes[before]["after"] = shop.nodes[before]["after"], node
    if own["after"] != NONE:
        shop.nodes[own["after"]]["before"] = node


@compiled_step
def _carry(shop: Shop, behind: Graph, source: np.int64, target: np.int64, direction: int) -> None:
    """Mend the topological order: the node at `source` goes past `target`, and carries along all that must stay ahead.

    `behind` leads from each node to the neighbours that lie against the direction.
    """
    nodes, carried, free = shop.nodes, 0, source
    for place in range(source, target + direction, direction):
        node = shop.order[place]
        on_machine = nodes[node]["before"] if direction > 0 else nodes[node]["after"]
        is_carried = place == source or nodes[on_machine]["is_carried"]
        for edge in range(behind.first[node], behind.first[node + 1]):
            is_carried |= nodes[behind.head[edge]]["is_carried"]
        if is_carried:
            nodes[node]["is_carried"], shop.carried[carried] = True, node
            carried += 1
        else:
            shop.order[free], nodes[node]["place"] = node, free
            free += direction
    for node in shop.carried[:carried]:
        shop.order[free], nodes[node]["place"], nodes[node]["is_carried"] = node, free, False
        free += direction


@compiled_step
def _update(shop: Shop, low: int, high: int) -> None:
    """Work out the finishes from one place of the order on, and the tails from another back."""
    nodes, predecessors, successors = shop.nodes, shop.predecessors, shop.successors
    for place in range(low, len(shop.order)):
        node = shop.order[place]
        own, ready = nodes[node], shop.release[node]
        for edge in range(predecessors.first[node], predecessors.first[node + 1]):
            ready = max(ready, nodes[predecessors.head[edge]]["finish"])
        own["ready"], own["finish"] = ready, max(ready, nodes[own["before"]]["finish"]) + own["duration"]
    for place in range(high, -1, -1):
        node = shop.order[place]
        own, rest = nodes[node], 0
        for edge in range(successors.first[node], successors.first[node + 1]):
            rest = max(rest, nodes[successors.head[edge]]["tail"])
        own["rest"], own["tail"] = rest, max(rest, nodes[own["after"]]["tail"]) + own["duration"]
