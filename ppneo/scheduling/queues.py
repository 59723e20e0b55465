"""The decision order, and each role's available work as a binary heap in that order."""

from typing import NamedTuple

from ppneo.arrays import Flags, Floats, Ints, compiled_loop
from ppneo.scheduling.network import Network
from ppneo.scheduling.propagation import Urgency


class Order(NamedTuple):
    """What decides between two nodes that want the same role."""

    fixed_start: Ints
    priority: Floats
    due: Ints
    dependent_work: Ints
    dependent_roles: Ints
    started: Flags
    job: Ints


def decision_order(net: Network, urgency: Urgency) -> Order:
    return Order(net.fixed_start, *urgency[:4], net.started, net.job)


@compiled_loop
def more_urgent(order: Order, node: int, other: int) -> int:
    """Positive if the node has a reason to go before the other, negative if the other has, and 0 on a tie."""
    if order.fixed_start[node] != order.fixed_start[other]:
        return int(order.fixed_start[other] - order.fixed_start[node])
    if order.priority[node] != order.priority[other]:
        return 1 if order.priority[node] > order.priority[other] else -1
    if order.due[node] != order.due[other]:
        return int(order.due[other] - order.due[node])
    if order.dependent_work[node] != order.dependent_work[other]:
        return int(order.dependent_work[node] - order.dependent_work[other])
    return int(order.dependent_roles[node] - order.dependent_roles[other])


@compiled_loop
def precedes(order: Order, node: int, other: int) -> bool:
    urgency = more_urgent(order, node, other)
    if urgency:
        return urgency > 0
    return bool(
        order.started[node] if order.started[node] != order.started[other] else order.job[node] < order.job[other]
    )


@compiled_loop
def push(heaps: Ints, first: int, size: int, node: int, order: Order) -> None:
    """Add to the binary heap of `size` nodes that starts at `first`."""
    place = size
    while place and precedes(order, node, heaps[first + (place - 1) // 2]):
        heaps[first + place] = heaps[first + (place - 1) // 2]
        place = (place - 1) // 2
    heaps[first + place] = node


@compiled_loop
def pop(heaps: Ints, first: int, size: int, order: Order) -> int:
    """Take the top off the binary heap that starts at `first`, leaving `size` nodes."""
    top, node, place = int(heaps[first]), heaps[first + size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and precedes(order, heaps[first + child + 1], heaps[first + child]):
            child += 1
        if precedes(order, node, heaps[first + child]):
            break
        heaps[first + place], place = heaps[first + child], child
    heaps[first + place] = node
    return top
