"""The decision order, and each role's available work as a binary heap in that order."""

import numpy as np

from ppneo.arrays import Floats, Ints, compiled
from ppneo.scheduling.network import Network
from ppneo.scheduling.propagation import Urgency

REASONS = 5
"""How many leading columns of the decision order are reason enough to interrupt."""
COLUMNS = 7


def decision_order(net: Network, urgency: Urgency) -> Floats:
    """A row for each node. Of two that want the same role, the one with the lower row goes first."""
    reasons = (net.fixed_start, -urgency.priority, urgency.due, -urgency.dependent_work, -urgency.dependent_roles)
    return np.stack((*reasons, ~net.started, net.job), axis=1, dtype=np.float64)


@compiled
def precedes(order: Floats, node: int, other: int, columns: int) -> bool:
    for column in range(columns):
        if order[node, column] != order[other, column]:
            return bool(order[node, column] < order[other, column])
    return False


@compiled
def push(heaps: Ints, first: int, size: int, node: int, order: Floats) -> None:
    """Add to the binary heap of `size` nodes that starts at `first`."""
    place = size
    while place and precedes(order, node, heaps[first + (place - 1) // 2], COLUMNS):
        heaps[first + place] = heaps[first + (place - 1) // 2]
        place = (place - 1) // 2
    heaps[first + place] = node


@compiled
def pop(heaps: Ints, first: int, size: int, order: Floats) -> int:
    """Take the top off the binary heap that starts at `first`, leaving `size` nodes."""
    top, node, place = int(heaps[first]), heaps[first + size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and precedes(order, heaps[first + child + 1], heaps[first + child], COLUMNS):
            child += 1
        if precedes(order, node, heaps[first + child], COLUMNS):
            break
        heaps[first + place], place = heaps[first + child], child
    heaps[first + place] = node
    return top
