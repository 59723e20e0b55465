"""Highest priority first: time moves from one decision moment to the next, and no role idles with work at hand."""

import heapq
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled
from ppneo.plan.times import NEVER
from ppneo.scheduling.network import Network
from ppneo.scheduling.propagation import Urgency

# How many leading columns of the decision order are reason enough to interrupt.
_REASONS, _COLUMNS = 5, 7


class Timeline(NamedTuple):
    start: Ints
    finish: Ints
    pieces: Ints
    """A row (node, start, stop) for every unbroken stretch of a node, in the order that they end."""
    queued_behind: Ints
    """The node that kept its role busy until it started, or -1."""
    interrupts: Ints
    """The innermost interrupted node when it started, or -1."""
    misfit: Flags
    """What was left of it could not finish in time."""


def simulate(net: Network, urgency: Urgency, preemption: bool) -> Timeline:
    queue_first = np.cumsum(np.bincount(net.role + 1, minlength=1)) - np.count_nonzero(net.role < 0)
    unmet = np.bincount(net.graph.head, minlength=len(net.job))
    return _simulate(net, _decision_order(net, urgency), unmet, queue_first, preemption)


def _decision_order(net: Network, urgency: Urgency) -> Floats:
    """A row for each node. Of two that want the same role, the one with the lower row goes first."""
    reasons = (
        net.fixed_start,
        -urgency.priority,
        urgency.due,
        -urgency.dependent_work,
        -urgency.dependent_roles,
    )
    return np.stack((*reasons, ~net.started, net.job), axis=1, dtype=np.float64)


@compiled
def _simulate(net: Network, order: Floats, unmet: Ints, queue_first: Ints, preemption: bool) -> Timeline:
    size, roles = len(unmet), len(queue_first)
    start, finish, since = np.full(size, NEVER), np.full(size, NEVER), np.full(size, NEVER)
    queued_behind, interrupts, misfit = np.full(size, -1), np.full(size, -1), np.zeros(size, np.bool_)
    ready, left = net.release.copy(), net.duration.copy()
    queues, queued = np.empty(size, np.int64), np.zeros(roles, np.int64)
    holder, last_finished = np.full(roles, -1), np.full(roles, -1)
    pieces, logged = np.empty((2 * size, 3), np.int64), np.zeros(1, np.int64)
    moments = [(ready[node], node) for node in range(size) if unmet[node] == 0]
    heapq.heapify(moments)
    undecided = [0][:0]

    def fits(node: int, now: int) -> bool:
        misfit[node] = now + left[node] > net.until[node]
        return not misfit[node]

    def run(node: int, now: int) -> None:
        start[node], since[node], finish[node] = min(start[node], now), now, now + left[node]
        heapq.heappush(moments, (finish[node], node))

    def stop(node: int, now: int) -> None:
        pieces[logged[0], 0], pieces[logged[0], 1], pieces[logged[0], 2] = node, since[node], now
        logged[0] += 1
        left[node] -= now - since[node]

    def arrive(node: int, now: int) -> None:
        role = net.role[node]
        if role >= 0:
            _push(queues, queue_first[role], queued[role], node, order)
            queued[role] += 1
            undecided.append(role)
        elif fits(node, now):
            run(node, now)

    def complete(node: int, now: int) -> None:
        stop(node, now)
        role = net.role[node]
        if role >= 0:
            holder[role], last_finished[role] = interrupts[node], node
            undecided.append(role)
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            successor = net.graph.head[edge]
            unmet[successor] -= 1
            if unmet[successor] == 0:
                ready[successor] = max(ready[successor], now)
                heapq.heappush(moments, (ready[successor], successor))

    def displaces(node: int, other: int) -> bool:
        if net.fixed_start[other] < NEVER:
            return False
        return bool(net.fixed_start[node] < NEVER or (preemption and _precedes(order, node, other, _REASONS)))

    def decide(role: int, now: int) -> None:
        """A role's unfinished work is a stack: its holder, the node that the holder interrupts, and so on."""
        while True:
            current = holder[role]
            running = current >= 0 and finish[current] < NEVER
            if queued[role] and (current < 0 or displaces(queues[queue_first[role]], current)):
                queued[role] -= 1
                node = _pop(queues, queue_first[role], queued[role], order)
                if fits(node, now):
                    if running:
                        stop(current, now)
                        finish[current] = NEVER
                    holder[role], interrupts[node] = node, current
                    queued_behind[node] = last_finished[role] if now > ready[node] else -1
                    run(node, now)
            elif current < 0 or running:
                break
            elif fits(current, now):
                run(current, now)
            else:
                holder[role] = interrupts[current]

    while moments:
        now = moments[0][0]
        while moments and moments[0][0] == now:
            node = heapq.heappop(moments)[1]
            if start[node] == NEVER:
                arrive(node, now)
            elif finish[node] == now:
                complete(node, now)
        while undecided:
            decide(undecided.pop(), now)
    return Timeline(start, finish, pieces[: logged[0]], queued_behind, interrupts, misfit)


@compiled
def _precedes(order: Floats, node: int, other: int, columns: int) -> bool:
    for column in range(columns):
        if order[node, column] != order[other, column]:
            return bool(order[node, column] < order[other, column])
    return False


@compiled
def _push(heaps: Ints, first: int, size: int, node: int, order: Floats) -> None:
    """Add to the binary heap of `size` nodes that starts at `first`."""
    place = size
    while place and _precedes(order, node, heaps[first + (place - 1) // 2], _COLUMNS):
        heaps[first + place] = heaps[first + (place - 1) // 2]
        place = (place - 1) // 2
    heaps[first + place] = node


@compiled
def _pop(heaps: Ints, first: int, size: int, order: Floats) -> int:
    """Take the top off the binary heap that starts at `first`, leaving `size` nodes."""
    top, node, place = int(heaps[first]), heaps[first + size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _precedes(order, heaps[first + child + 1], heaps[first + child], _COLUMNS):
            child += 1
        if _precedes(order, node, heaps[first + child], _COLUMNS):
            break
        heaps[first + place], place = heaps[first + child], child
    heaps[first + place] = node
    return top
