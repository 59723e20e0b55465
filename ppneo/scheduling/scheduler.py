"""Highest priority first: time moves from one decision moment to the next, and no role idles with work at hand.

Work without a role needs no decision, so it is placed as soon as its predecessors are. A lead can make
work ready at a time that has passed; it then gets the first stretch in which its role was free.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled_loop
from ppneo.plan.clock import advance, between, closing, opening, retreat
from ppneo.plan.times import NEVER
from ppneo.scheduling.foresight import prefetch
from ppneo.scheduling.graph import reached
from ppneo.scheduling.moments import add_moment, drop_first_moment
from ppneo.scheduling.network import Network
from ppneo.scheduling.pieces import COLUMNS, NEXT, NODE, START, STOP, cancel_last, free_stretch, insert
from ppneo.scheduling.propagation import Urgency
from ppneo.scheduling.queues import Order, decision_order, more_urgent, pop, precedes, push
from ppneo.scheduling.ties import COMMON, FROM_START, TO_FINISH, earliest

# What happens at a moment: to a node, or for _OPENS to a role.
_EVENTS = 4
_FINISHES, _ARRIVES, _BEGINS, _OPENS = range(_EVENTS)


class Timeline(NamedTuple):
    start: Ints
    finish: Ints
    """NEVER for a misfit, and for all that waits for one."""
    pieces: Ints
    """In the order that they were decided on."""
    queued_behind: Ints
    """The node that kept its role busy until it started, or -1."""
    interrupts: Ints
    """The innermost interrupted node when it started, or -1."""
    misfit: Flags
    """What was left of it could not finish in time."""


class _Nodes(NamedTuple):
    unmet: Ints
    ready: Ints
    finish_from: Ints
    left: Ints
    """Open seconds; -1 once it is finished."""
    awaited_start: Flags


class _Roles(NamedTuple):
    queues: Ints
    queue_first: Ints
    queued: Ints
    holder: Ints
    """A role's unfinished work is a stack: its holder, the node that the holder interrupts, and so on."""
    last_finished: Ints
    last_piece: Ints
    opens: Ints
    is_undecided: Flags


class _Agenda(NamedTuple):
    moments: Ints
    free: Ints
    """Nodes whose predecessors are all placed."""
    news: Ints
    """Twice a node that has finished, or that plus 1 if it has started."""
    undecided: Ints
    sizes: Ints
    """Of the above, and of the log of pieces."""


_MOMENTS, _FREE, _NEWS, _UNDECIDED, _PIECES = range(5)


def simulate(net: Network, urgency: Urgency, preemption: bool) -> Timeline:
    size, count = len(net.job), len(net.role_clock) + 1
    awaited_start = np.zeros(size, np.bool_)
    if net.ties[len(COMMON) :, FROM_START].any():
        awaited_start[net.graph.tail[net.ties[:, FROM_START][net.graph.label] == 1]] = True
    unmet = np.bincount(net.graph.head, minlength=size)
    nodes = _Nodes(unmet, net.release.copy(), net.release.copy(), net.duration.copy(), awaited_start)
    queue_first = np.cumsum(np.bincount(net.role + 1, minlength=count))
    queued, holder, last_finished, last_piece, opens = (np.full(count, value) for value in (0, -1, -1, -1, -NEVER))
    roles = _Roles(_room(size), queue_first, queued, holder, last_finished, last_piece, opens, np.zeros(count, bool))
    moments = _room(4 * size + len(net.graph.head) + count, 2)
    agenda = _Agenda(moments, _room(size), _room(2 * size), _room(count), np.zeros(5, np.int64))
    start, finish, queued_behind, interrupts = (np.full(size, value) for value in (NEVER, NEVER, -1, -1))
    timeline = Timeline(start, finish, _room(3 * size, COLUMNS), queued_behind, interrupts, np.zeros(size, bool))

    _simulate(net, decision_order(net, urgency), preemption, nodes, roles, agenda, timeline)
    if timeline.misfit.any():
        finish[reached(net.graph, timeline.misfit)] = NEVER
    return timeline._replace(pieces=timeline.pieces[: agenda.sizes[_PIECES]])


def _room(*shape: int) -> Ints:
    """Enough for the worst case. What is never written to takes no memory."""
    return np.empty(shape, np.int64)


@compiled_loop
def _simulate(
    net: Network, order: Order, preemption: bool, nodes: _Nodes, roles: _Roles, agenda: _Agenda, timeline: Timeline
) -> None:
    unmet, ready, finish_from, left, awaited_start = nodes
    queues, queue_first, queued, holder, last_finished, last_piece, opens, is_undecided = roles
    moments, free, news, undecided, sizes = agenda
    start, finish, pieces, queued_behind, interrupts, misfit = timeline
    clocks = net.clocks

    def put(stack: Ints, which: int, value: int) -> None:
        stack[sizes[which]] = value
        sizes[which] += 1

    def take(stack: Ints, which: int) -> int:
        sizes[which] -= 1
        return int(stack[sizes[which]])

    def expect(time: int, event: int, index: int) -> None:
        add_moment(moments, sizes[_MOMENTS], time, index * _EVENTS + event)
        sizes[_MOMENTS] += 1

    def reconsider(role: int) -> None:
        if not is_undecided[role]:
            is_undecided[role] = True
            put(undecided, _UNDECIDED, role)

    def run(node: int, time: int, before: int) -> bool:
        """Plan all that is left of a node from this time, if it fits."""
        end = max(advance(clocks, net.clock[node], time, left[node]), finish_from[node])
        misfit[node] = end > net.until[node]
        if not misfit[node]:
            if start[node] == NEVER and awaited_start[node]:
                put(news, _NEWS, 2 * node + 1)
            start[node], finish[node], piece = min(start[node], time), end, sizes[_PIECES]
            pieces[piece, NODE], pieces[piece, START], pieces[piece, STOP], pieces[piece, NEXT] = node, time, end, -1
            sizes[_PIECES] += 1
            if net.role[node] < 0:
                put(news, _NEWS, 2 * node)
            else:
                insert(pieces, last_piece, net.role[node], piece, before)
                expect(end, _FINISHES, node)
        return not misfit[node]

    def tell_successors(node: int, of_start: int) -> None:
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            prefetch(net.graph.head[edge], (unmet, ready, net.is_beginning))
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            successor, tie = net.graph.head[edge], net.graph.label[edge]
            if net.ties[tie, FROM_START] == of_start:
                bound = earliest(clocks, net.ties, tie, start[node], finish[node])
                if net.is_beginning[successor]:
                    expect(bound, _BEGINS, successor)
                    continue
                if net.ties[tie, TO_FINISH]:
                    finish_from[successor] = max(finish_from[successor], bound)
                    bound = retreat(clocks, net.clock[successor], bound, net.duration[successor])
                ready[successor] = max(ready[successor], bound)
                unmet[successor] -= 1
                if unmet[successor] == 0:
                    put(free, _FREE, successor)

    def enqueue(node: int, role: int) -> None:
        push(queues, queue_first[role], queued[role], node, order)
        queued[role] += 1

    def release(node: int, now: int) -> None:
        if net.duration[node]:
            ready[node] = opening(clocks, net.clock[node], ready[node])
        if net.role[node] < 0:
            run(node, ready[node], -1)
        elif ready[node] == now:
            enqueue(node, net.role[node])
            reconsider(net.role[node])
        else:
            expect(ready[node], _ARRIVES, node)

    def arrive(node: int, time: int, now: int) -> None:
        role, previous, following = net.role[node], -1, -1
        if time < now:
            time, previous, following = free_stretch(
                pieces, last_piece[role], clocks, net.clock[node], time, left[node]
            )
        past = time < now and max(advance(clocks, net.clock[node], time, left[node]), finish_from[node]) <= now
        if time >= now or not (past or (following < 0 and holder[role] < 0)):
            enqueue(node, role)
        elif run(node, time, following):
            queued_behind[node] = pieces[previous, NODE] if time > ready[node] and previous >= 0 else -1
            holder[role] = holder[role] if past else node
        reconsider(role)

    def complete(node: int) -> None:
        role, left[node] = net.role[node], -1
        prefetch(last_piece[role] * COLUMNS + NEXT, (pieces,))
        prefetch(queue_first[role], (queues,))
        if holder[role] == node:
            holder[role], last_finished[role] = interrupts[node], node
            reconsider(role)
        put(news, _NEWS, 2 * node)

    def pause(node: int, role: int, now: int) -> None:
        piece = last_piece[role]
        worked = between(clocks, net.clock[node], pieces[piece, START], now)
        if worked <= 0 and pieces[piece, START] > start[node]:
            cancel_last(pieces, last_piece, role)
        else:
            pieces[piece, STOP] = max(closing(clocks, net.clock[node], now), pieces[piece, START])
            left[node] -= worked
        finish[node] = NEVER

    def displaces(node: int, other: int) -> bool:
        if net.fixed_start[other] < NEVER:
            return False
        return bool(net.fixed_start[node] < NEVER or (preemption and more_urgent(order, node, other) > 0))

    def decide(role: int, now: int) -> None:
        while True:
            current, best = holder[role], queues[queue_first[role]] if queued[role] else -1
            running = current >= 0 and finish[current] < NEVER
            just_chosen = running and start[current] == now and not awaited_start[current]
            if best >= 0 and just_chosen and precedes(order, best, current):
                # Another role's start, at this same moment, has made better work available.
                cancel_last(pieces, last_piece, role)
                holder[role], start[current], finish[current] = interrupts[current], NEVER, NEVER
                enqueue(current, role)
            elif best >= 0 and (current < 0 or displaces(best, current)):
                queued[role] -= 1
                pop(queues, queue_first[role], queued[role], order)
                time = opening(clocks, net.clock[best], now)
                if time > now:
                    expect(time, _ARRIVES, best)
                    continue
                misfit[best] = (
                    max(advance(clocks, net.clock[best], now, left[best]), finish_from[best]) > net.until[best]
                )
                if not misfit[best]:
                    if running:
                        pause(current, role, now)
                    holder[role], interrupts[best] = best, current
                    queued_behind[best] = last_finished[role] if now > ready[best] else -1
            elif current < 0 or running:
                break
            elif not run(current, opening(clocks, net.clock[current], now) if left[current] else now, -1):
                holder[role] = interrupts[current]

    def foresee() -> None:
        """The next moment's node and role, and the way to those of the two that may follow it."""
        node = min(moments[0, 1] // _EVENTS, len(unmet) - 1)
        prefetch(node, (net.clock, net.duration, net.until, net.fixed_start, net.is_beginning, misfit))
        prefetch(node, (unmet, ready, finish_from, left, awaited_start, start, finish, queued_behind, interrupts))
        prefetch(net.graph.first[node], (net.graph.head, net.graph.label))
        prefetch(net.role[node], (queue_first, queued, holder, last_finished, last_piece, net.role_clock))
        prefetch(moments[1, 1] // _EVENTS, (net.graph.first, net.role))
        prefetch(moments[2, 1] // _EVENTS, (net.graph.first, net.role))

    def happen(now: int) -> None:
        time, index, event = moments[0, 0], moments[0, 1] // _EVENTS, moments[0, 1] % _EVENTS
        sizes[_MOMENTS] -= 1
        drop_first_moment(moments, sizes[_MOMENTS])
        foresee()
        if event == _FINISHES and finish[index] == time and left[index] >= 0:
            complete(index)
        elif event == _ARRIVES:
            arrive(index, time, now)
        elif event == _BEGINS and start[index] == NEVER:
            ready[index] = time
            put(free, _FREE, index)
        elif event == _OPENS:
            reconsider(index)

    def decide_when_open(role: int, now: int) -> None:
        is_undecided[role], time = False, opening(clocks, net.role_clock[role], now)
        if time == now:
            decide(role, now)
        elif time != opens[role]:
            opens[role] = time
            expect(time, _OPENS, role)

    # One component after another keeps the heap small, and the work in the processor's cache.
    now, untouched = -NEVER, 0
    while True:
        if sizes[_FREE]:
            release(take(free, _FREE), now)
        elif sizes[_NEWS]:
            item = take(news, _NEWS)
            tell_successors(item // 2, item % 2)
        elif sizes[_MOMENTS] and moments[0, 0] <= now:
            happen(now)
        elif sizes[_UNDECIDED]:
            while sizes[_UNDECIDED]:
                decide_when_open(take(undecided, _UNDECIDED), now)
        elif sizes[_MOMENTS]:
            now = moments[0, 0]
        elif untouched < len(unmet):
            component, now = net.component[untouched], net.now
            while untouched < len(unmet) and net.component[untouched] == component:
                if unmet[untouched] == 0:
                    put(free, _FREE, untouched)
                untouched += 1
        else:
            return
