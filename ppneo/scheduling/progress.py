"""How far each node has come in one run of the scheduler, and how that reaches its successors.

A node is blocked until every predecessor has announced the start or finish that it waits for. Each edge is followed
at most twice in a run, once for each announcement.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_step, record_type
from ppneo.plan.clock import advance
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem
from ppneo.scheduling.events import Event, EventQueue, add_event
from ppneo.scheduling.link_kinds import earliest
from ppneo.scheduling.prefetch import prefetch
from ppneo.scheduling.stack import Stack, new_stack, push

FINISHED = -1
"""In place of the seconds that are left."""

_NODE = record_type(
    blockers=np.int64,  # The edges into it whose predecessor has not announced itself yet.
    ready=np.int64,  # The earliest start that is known so far.
    finish_from=np.int64,  # The earliest finish that links allow.
    left=np.int64,  # Its open seconds still to do, as of the start of its latest piece; or FINISHED.
    piece=np.int64,  # The piece with which it holds resources, or NONE.
    next_in_front=np.int64,  # While it is in the front of a queue: the node after it, or NONE.
)
_ANNOUNCEMENT = record_type(node=np.int64, is_start=np.bool_)


class Progress(NamedTuple):
    """`Timeline` describes the first four fields."""

    start: Ints
    finish: Ints
    """While a node runs, the finish that is planned. While it is interrupted, NEVER."""
    queued_behind: Ints
    does_not_fit: Flags
    nodes: Records
    unblocked: Stack
    """The nodes that have no blockers left, and have not been dealt with."""
    announcements: Records
    """The starts and finishes that successors have yet to hear of, as a stack."""
    announcement_count: Ints
    """One number, in an array so that a compiled loop can change it."""


def new_progress(size: int) -> Progress:
    return Progress(
        start=np.full(size, NEVER),
        finish=np.full(size, NEVER),
        queued_behind=np.full(size, NONE),
        does_not_fit=np.zeros(size, np.bool_),
        nodes=np.empty(size, _NODE),
        unblocked=new_stack(size),
        announcements=np.empty(2 * size, _ANNOUNCEMENT),
        announcement_count=np.zeros(1, np.int64),
    )


@compiled_step
def admit_component(problem: CompiledProblem, progress: Progress, component: int) -> None:
    """Give the nodes of a component their first state. Those without predecessors are unblocked."""
    for node in range(problem.component_bounds[component], problem.component_bounds[component + 1]):
        state = progress.nodes[node]
        state["blockers"] = problem.predecessors[node]
        state["left"], state["piece"] = problem.duration[node], NONE
        if problem.is_appointment[node]:
            state["ready"] = state["finish_from"] = problem.release[node]
        else:
            # Work finds its own opening, once its links and its candidate are known.
            state["ready"] = problem.allowed_from[node] if state["left"] else problem.release[node]
            state["finish_from"] = problem.finish_from[node]
        if state["blockers"] == 0:
            push(progress.unblocked, node)


@compiled_step
def finish_if_run_from(problem: CompiledProblem, progress: Progress, node: int, time: int) -> int:
    """When the node would finish, if all that is left of it ran from this time."""
    state = progress.nodes[node]
    return int(max(advance(problem.clocks, problem.clock[node], time, state["left"]), state["finish_from"]))


@compiled_step
def announce(progress: Progress, node: int, is_start: bool) -> None:
    """Note that the node's start, or else its finish, is now certain."""
    announcement = progress.announcements[progress.announcement_count[0]]
    announcement["node"], announcement["is_start"] = node, is_start
    progress.announcement_count[0] += 1


@compiled_step
def has_announcements(progress: Progress) -> bool:
    return bool(progress.announcement_count[0] > 0)


@compiled_step
def tell_successors(problem: CompiledProblem, progress: Progress, events: EventQueue) -> None:
    """Pass the latest announcement along the links that count from it."""
    progress.announcement_count[0] -= 1
    announcement = progress.announcements[progress.announcement_count[0]]
    node, graph = announcement["node"], problem.graph
    start, finish = progress.start[node], progress.finish[node]

    for edge in range(graph.first[node], graph.first[node + 1]):
        prefetch(graph.head[edge], (progress.nodes, problem.is_beginning, problem.crew, problem.clock))
        prefetch(graph.head[edge], (progress.start, progress.finish, problem.must_finish_by))
    for edge in range(graph.first[node], graph.first[node + 1]):
        successor, kind = graph.head[edge], problem.link_kinds[graph.label[edge]]
        if kind["from_start"] != announcement["is_start"]:
            continue
        allowed = earliest(problem.clocks, kind, start, finish)
        if problem.is_beginning[successor]:
            # It follows whichever predecessor starts first, and the event queue finds out which that is.
            add_event(events, allowed, Event.BEGINS, successor)
            continue
        state = progress.nodes[successor]
        if state["blockers"] == 0:
            continue  # An appointment waits for nothing.
        if kind["to_finish"]:
            state["finish_from"] = max(state["finish_from"], allowed)
        else:
            state["ready"] = max(state["ready"], allowed)
        state["blockers"] -= 1
        if state["blockers"] == 0:
            push(progress.unblocked, successor)
