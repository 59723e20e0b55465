"""The steps of the scheduler's loop: what happens to a node once it is unblocked, and how a role chooses its work.

A node goes from blocked to unblocked, arrives in its role's queue when it is ready, acquires the role, and runs. More
urgent work may pause it. Work without a role needs no decision, so it is placed as soon as it is unblocked.
"""

from typing import NamedTuple

from ppneo.arrays import NONE, compiled_step
from ppneo.plan.clock import between, closing, opening
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem
from ppneo.scheduling.events import LOOK_AHEAD, Event, EventQueue, add_event, subject_at, take_event
from ppneo.scheduling.ledger import (
    Ledger,
    acquire,
    book,
    cancel_booking,
    cut_short,
    first_free_stretch,
    freed_by,
    give_back,
    has_room,
    holder,
    needs_role,
    release_finished,
    running_since,
)
from ppneo.scheduling.policy import Policy, compare, may_interrupt
from ppneo.scheduling.prefetch import prefetch
from ppneo.scheduling.progress import FINISHED, Progress, announce, finish_if_run_from
from ppneo.scheduling.queues import Queues, drop_first, enqueue, first_in_queue, mark_undecided, take_undecided
from ppneo.scheduling.readiness import first_workable
from ppneo.scheduling.stack import pop, push


class State(NamedTuple):
    """All that one run changes."""

    progress: Progress
    ledger: Ledger
    queues: Queues
    events: EventQueue


@compiled_step
def release_unblocked(problem: CompiledProblem, policy: Policy, state: State, now: int) -> None:
    """Take a node whose predecessors are all placed, and send it to its role, now or when it is ready."""
    progress, ledger, queues, events = state
    node = pop(progress.unblocked)
    ready = first_workable(problem.clocks, problem.clock[node], problem.duration[node], progress.nodes[node]["ready"])
    progress.nodes[node]["ready"] = ready
    if not needs_role(ledger, node):
        _place(problem, progress, ledger, events, node, ready, NONE)
    elif ready == now:
        enqueue(queues, policy, problem.role[node], node)
        mark_undecided(queues, problem.role[node])
    else:
        add_event(events, ready, Event.ARRIVES, node)


@compiled_step
def handle_event(problem: CompiledProblem, policy: Policy, state: State, now: int) -> None:
    """Take the next event, which must be due, and act on it if it is still true."""
    progress, ledger, queues, events = state
    time, kind, subject = take_event(events)
    _prefetch_next_events(problem, progress, ledger, queues, events)
    if kind == Event.FINISHES:
        # A node that was interrupted has left an event behind for each finish that was once planned.
        if progress.finish[subject] == time and progress.nodes[subject]["left"] != FINISHED:
            progress.nodes[subject]["left"] = FINISHED
            if release_finished(ledger, subject):
                mark_undecided(queues, problem.role[subject])
            announce(progress, subject, is_start=False)
    elif kind == Event.ARRIVES:
        if time >= now or not _backdate(problem, progress, ledger, events, subject, time, now):
            enqueue(queues, policy, problem.role[subject], subject)
        mark_undecided(queues, problem.role[subject])
    elif kind == Event.BEGINS:
        if progress.start[subject] == NEVER:
            progress.nodes[subject]["ready"] = time
            push(progress.unblocked, subject)
    elif kind == Event.OPENS:
        role = subject
        mark_undecided(queues, role)


@compiled_step
def decide_for_role(problem: CompiledProblem, policy: Policy, state: State, now: int) -> None:
    """Take an undecided role and see that it works on the right node. A closed role decides when it opens."""
    progress, ledger, queues, events = state
    role = take_undecided(queues)
    opens = opening(problem.clocks, problem.role_clock[role], now)
    if opens != now:
        if queues.of_role[role]["wakes_at"] != opens:
            queues.of_role[role]["wakes_at"] = opens
            add_event(events, opens, Event.OPENS, role)
        return

    # Each round takes one step towards the right node. It ends when the role is idle or that node is running.
    while True:
        current, best = holder(ledger, role), first_in_queue(queues, role)
        # Only work that is running has a planned finish.
        is_running = current != NONE and progress.finish[current] < NEVER
        can_be_undone = is_running and progress.start[current] == now and not problem.start_is_awaited[current]
        if best != NONE and can_be_undone and compare(policy, best, current).goes_first:
            # Another role's start, at this same moment, has made better work available.
            cancel_booking(ledger, current)
            give_back(ledger, current)
            progress.start[current] = progress.finish[current] = NEVER
            enqueue(queues, policy, role, current)
        elif best != NONE and (has_room(ledger, best) or may_interrupt(policy, best, current)):
            drop_first(queues, policy, role)
            _hand_over(problem, progress, ledger, events, best, current if is_running else NONE, now)
        elif current == NONE or is_running:
            return
        else:
            # The holder has just acquired the role, or what interrupted it is over.
            start = first_workable(problem.clocks, problem.clock[current], progress.nodes[current]["left"], now)
            if not _place(problem, progress, ledger, events, current, start, NONE):
                give_back(ledger, current)


@compiled_step
def _hand_over(
    problem: CompiledProblem, progress: Progress, ledger: Ledger, events: EventQueue, node: int, running: int, now: int
) -> None:
    """Give a node its role and pause what is running, unless the node's own calendar is closed or it does not fit."""
    opens = opening(problem.clocks, problem.clock[node], now)
    if opens > now:
        add_event(events, opens, Event.ARRIVES, node)
        return
    progress.does_not_fit[node] = finish_if_run_from(problem, progress, node, now) > problem.must_finish_by[node]
    if progress.does_not_fit[node]:
        return
    if running != NONE:
        _pause(problem, progress, ledger, running, now)
    acquire(ledger, node)
    has_waited = now > progress.nodes[node]["ready"]
    progress.queued_behind[node] = freed_by(ledger, node) if has_waited else NONE


@compiled_step
def _pause(problem: CompiledProblem, progress: Progress, ledger: Ledger, node: int, now: int) -> None:
    since = running_since(ledger, node)
    worked = between(problem.clocks, problem.clock[node], since, now)
    is_resumption = since > progress.start[node]
    if is_resumption and worked <= 0:
        cancel_booking(ledger, node)
    else:
        cut_short(ledger, node, closing(problem.clocks, problem.clock[node], now))
        progress.nodes[node]["left"] -= worked
    progress.finish[node] = NEVER


@compiled_step
def _backdate(
    problem: CompiledProblem, progress: Progress, ledger: Ledger, events: EventQueue, node: int, ready: int, now: int
) -> bool:
    """A lead can make work ready at a time that has passed. It then gets the first stretch in which its role was free.

    False if there was none, so that it has to queue.
    """
    stretch = first_free_stretch(ledger, node, problem.clocks, problem.clock[node], ready, progress.nodes[node]["left"])
    if stretch.start >= now:
        return False
    is_over = finish_if_run_from(problem, progress, node, stretch.start) <= now
    can_go_on = stretch.next_piece == NONE and has_room(ledger, node)
    if not is_over and not can_go_on:
        return False
    if _place(problem, progress, ledger, events, node, stretch.start, stretch.next_piece):
        has_waited = stretch.start > progress.nodes[node]["ready"]
        progress.queued_behind[node] = stretch.freed_by if has_waited else NONE
        if not is_over:
            acquire(ledger, node)
    return True


@compiled_step
def _place(
    problem: CompiledProblem, progress: Progress, ledger: Ledger, events: EventQueue, node: int, start: int, before: int
) -> bool:
    """Book all that is left of a node from `start`, `before` a piece of its role or NONE. False if it does not fit."""
    finish = finish_if_run_from(problem, progress, node, start)
    progress.does_not_fit[node] = finish > problem.must_finish_by[node]
    if progress.does_not_fit[node]:
        return False
    if progress.start[node] == NEVER and problem.start_is_awaited[node]:
        announce(progress, node, is_start=True)
    progress.start[node] = min(progress.start[node], start)
    progress.finish[node] = finish
    book(ledger, node, start, finish, before)
    if needs_role(ledger, node):
        add_event(events, finish, Event.FINISHES, node)
    else:
        # Nothing can interrupt it, so its finish is certain already.
        announce(progress, node, is_start=False)
    return True


@compiled_step
def _prefetch_next_events(
    problem: CompiledProblem, progress: Progress, ledger: Ledger, queues: Queues, events: EventQueue
) -> None:
    """Ask for the next event's node and role, and for the way to those of the events that may follow it."""
    graph = problem.graph
    # The subject may be a role, whose number need not be that of a node.
    node = min(subject_at(events, 0), len(problem.role) - 1)
    prefetch(node, (problem.clock, problem.duration, problem.must_finish_by, problem.start_is_awaited))
    prefetch(node, (progress.nodes, progress.start, progress.finish, progress.queued_behind, progress.does_not_fit))
    prefetch(node, (ledger.interrupts,))
    prefetch(graph.first[node], (graph.head, graph.label))
    prefetch(problem.role[node], (queues.of_role, ledger.accounts, problem.role_clock))
    for place in range(1, LOOK_AHEAD):
        prefetch(subject_at(events, place), (graph.first, problem.role))
