"""Highest priority first: time moves from one decision moment to the next, and no role idles with work at hand.

Work without a role needs no decision, so it is placed as soon as its predecessors are. A lead can make
work ready at a time that has passed; it then gets the first stretch in which its role was free.
"""

import heapq
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled
from ppneo.plan.clock import advance, between, closing, opening, retreat
from ppneo.plan.times import NEVER
from ppneo.scheduling import pieces as log
from ppneo.scheduling.graph import reached
from ppneo.scheduling.network import Network
from ppneo.scheduling.pieces import NEXT, NODE, START, STOP, cancel_last, free_stretch, insert
from ppneo.scheduling.propagation import Urgency
from ppneo.scheduling.queues import COLUMNS, REASONS, decision_order, pop, precedes, push
from ppneo.scheduling.ties import FROM_START, TO_FINISH, earliest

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


def simulate(net: Network, urgency: Urgency, preemption: bool) -> Timeline:
    queue_first = np.cumsum(np.bincount(net.role + 1, minlength=len(net.role_clock)))
    unmet = np.bincount(net.graph.head, minlength=len(net.job))
    awaited_start = np.zeros(len(net.job), np.bool_)
    awaited_start[net.graph.tail[net.ties[:, FROM_START][net.graph.label] == 1]] = True
    timeline = _simulate(net, decision_order(net, urgency), unmet, awaited_start, queue_first, preemption)
    if timeline.misfit.any():
        timeline.finish[reached(net.graph, timeline.misfit)] = NEVER
    return timeline


@compiled
def _simulate(
    net: Network, order: Floats, unmet: Ints, awaited_start: Flags, queue_first: Ints, preemption: bool
) -> Timeline:
    size, roles, clocks = len(unmet), len(queue_first), net.clocks
    start, finish = np.full(size, NEVER), np.full(size, NEVER)
    queued_behind, interrupts, misfit = np.full(size, -1), np.full(size, -1), np.zeros(size, np.bool_)
    ready, finish_from, left = net.release.copy(), net.release.copy(), net.duration.copy()
    queues, queued = np.empty(size, np.int64), np.zeros(roles, np.int64)
    # A role's unfinished work is a stack: its holder, the node that the holder interrupts, and so on.
    holder, last_finished, opens = np.full(roles, -1), np.full(roles, -1), np.full(roles, -NEVER)
    pieces, logged, last_piece = np.empty((3 * size, log.COLUMNS), np.int64), np.zeros(1, np.int64), np.full(roles, -1)
    free = [node for node in range(size) if unmet[node] == 0]
    moments, news, undecided = [(0, 0)][:0], [(0, True)][:0], [0][:0]

    def expect(time: int, event: int, index: int) -> None:
        heapq.heappush(moments, (time, index * _EVENTS + event))

    def run(node: int, time: int, before: int) -> bool:
        """Plan all that is left of a node from this time, if it fits."""
        end = max(advance(clocks, net.clock[node], time, left[node]), finish_from[node])
        misfit[node] = end > net.until[node]
        if not misfit[node]:
            if start[node] == NEVER and awaited_start[node]:
                news.append((node, True))
            start[node], finish[node], piece = min(start[node], time), end, logged[0]
            pieces[piece, NODE], pieces[piece, START], pieces[piece, STOP], pieces[piece, NEXT] = node, time, end, -1
            logged[0] += 1
            if net.role[node] < 0:
                news.append((node, False))
            else:
                insert(pieces, last_piece, net.role[node], piece, before)
                expect(end, _FINISHES, node)
        return not misfit[node]

    def tell_successors(node: int, of_start: bool) -> None:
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
                    free.append(successor)

    def release(node: int) -> None:
        if net.duration[node]:
            ready[node] = opening(clocks, net.clock[node], ready[node])
        if net.role[node] < 0:
            run(node, ready[node], -1)
        else:
            expect(ready[node], _ARRIVES, node)

    def enqueue(node: int, role: int) -> None:
        push(queues, queue_first[role], queued[role], node, order)
        queued[role] += 1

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
        undecided.append(role)

    def complete(node: int) -> None:
        role, left[node] = net.role[node], -1
        if holder[role] == node:
            holder[role], last_finished[role] = interrupts[node], node
            undecided.append(role)
        news.append((node, False))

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
        return bool(net.fixed_start[node] < NEVER or (preemption and precedes(order, node, other, REASONS)))

    def decide(role: int, now: int) -> None:
        while True:
            current, best = holder[role], queues[queue_first[role]] if queued[role] else -1
            running = current >= 0 and finish[current] < NEVER
            just_chosen = running and start[current] == now and not awaited_start[current]
            if best >= 0 and just_chosen and precedes(order, best, current, COLUMNS):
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

    now = -NEVER
    while True:
        if free:
            release(free.pop())
        elif news:
            node, of_start = news.pop()
            tell_successors(node, of_start)
        elif moments and moments[0][0] <= now:
            time, code = heapq.heappop(moments)
            index, event = code // _EVENTS, code % _EVENTS
            if event == _FINISHES and finish[index] == time and left[index] >= 0:
                complete(index)
            elif event == _ARRIVES:
                arrive(index, time, now)
            elif event == _BEGINS and start[index] == NEVER:
                ready[index] = time
                free.append(index)
            elif event == _OPENS:
                undecided.append(index)
        elif undecided:
            while undecided:
                role = undecided.pop()
                time = opening(clocks, net.role_clock[role], now)
                if time == now:
                    decide(role, now)
                elif time != opens[role]:
                    opens[role] = time
                    expect(time, _OPENS, role)
        elif moments:
            now = moments[0][0]
        else:
            return Timeline(start, finish, pieces[: logged[0]], queued_behind, interrupts, misfit)
