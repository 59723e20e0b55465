"""The scheduler's loop: highest priority first, as in section 2.2.1 of the thesis.

Time moves from one decision moment to the next. All that follows from a moment is known before any crew chooses at it.
A run costs O(n log n + E) for n nodes and E edges, times the number of crews that wait for one resource at once.

    problem, policy = compile_problem(net), most_urgent_first(net, urgency, preemption=True)
    run(problem, policy)
    run(problem.with_durations(longer), policy)
    run(problem, policy._replace(priority=other))
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_loop
from ppneo.plan.clock import openings
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem, compile_problem
from ppneo.scheduling.contention import Contest
from ppneo.scheduling.decisions import decide, has_decisions
from ppneo.scheduling.events import Event, has_events, next_time, start_with
from ppneo.scheduling.graph import Graph, from_edges, reached
from ppneo.scheduling.ledger import booked_pieces
from ppneo.scheduling.network import Network
from ppneo.scheduling.placing import holds
from ppneo.scheduling.policy import Policy, most_urgent_first
from ppneo.scheduling.progress import admit_component, has_announcements, tell_successors
from ppneo.scheduling.propagation import Urgency
from ppneo.scheduling.queues import enqueue
from ppneo.scheduling.references import by_reference
from ppneo.scheduling.stack import has_items
from ppneo.scheduling.state import State, is_full, new_state
from ppneo.scheduling.steps import handle_event, release_unblocked

# That is enough unless work is paused day after day. A run that fills its space starts again with more.
_ENTRIES_PER_NODE, _LEAST_ENTRIES, _GROWTH = 5, 10_000, 4


class NodePairs(NamedTuple):
    node: Ints
    other: Ints


class Finishes(NamedTuple):
    """Nodes that a run does not schedule, because it is known when they finish. They must have a blocker."""

    node: Ints
    time: Ints


_NO_FINISHES = Finishes(*np.empty((2, 0), np.int64))


class Timeline(NamedTuple):
    """What a run decided, by node."""

    start: Ints
    finish: Ints
    """NEVER for a node that does not fit, and for all that waits for one."""
    pieces: Records
    """The unbroken stretches of work, as `ledger.PIECE`, in the order that they were decided on."""
    queued_behind: Ints
    """The node that freed the last thing that it needed to start, or NONE."""
    interruptions: NodePairs
    """Each paused node with those that kept it from going on. Pairs may repeat."""
    clashes: NodePairs
    """Each appointment that found no room, with one that was in its way."""
    is_chosen: Flags
    """By option."""
    does_not_fit: Flags
    """What was left of it could not finish before its role ends."""

    # `replay.py` needs the rest, to go on from this run after an edit.
    decided_at: Ints
    """By row of `pieces`: the moment at which it was booked."""
    placed_finish: Ints
    """`finish`, but also for work that was placed though it waits for some that does not fit."""
    is_punctual: Flags
    """Its successors hear nothing of it but its finish, and that at the very moment. So it is for most work with a
    crew, but not if a link counts from its start or a lead has put it wholly in the past.
    """


def simulate(net: Network, urgency: Urgency, preemption: bool, let_finish: int = 0) -> Timeline:
    """Schedule a network once, with the most urgent work first."""
    return run(compile_problem(net), most_urgent_first(net, urgency, preemption, let_finish))


def run(problem: CompiledProblem, policy: Policy, known: Finishes = _NO_FINISHES) -> Timeline:
    """Schedule a problem by a policy. Neither is changed, so both can be used again."""
    if not policy.places_in_turn:
        return _run_loop(problem, policy, known, problem.graph)
    held_behind = holds(problem, policy)
    while True:
        timeline = _run_loop(_with_holds(problem, held_behind), policy, known, problem.graph)
        held = np.flatnonzero(held_behind != NONE)
        is_stuck = reached(problem.graph, timeline.does_not_fit)[held_behind[held]]
        if not is_stuck.any():
            _note_holds(problem, timeline, held, held_behind[held])
            return timeline
        # What these wait behind has turned out not to fit, so it never finishes.
        held_behind[held[is_stuck]] = NONE


def _with_holds(problem: CompiledProblem, held_behind: Ints) -> CompiledProblem:
    """The problem with a plain link for each hold."""
    graph, is_held = problem.graph, held_behind != NONE
    held = np.flatnonzero(is_held)
    tail, head = np.append(graph.tail, held_behind[held]), np.append(graph.head, held)
    label = np.append(graph.label, np.full(len(held), Reason.DEPENDENCY.value))
    return problem._replace(
        graph=from_edges(graph.size, tail, head, label), predecessors=problem.predecessors + is_held
    )


def _note_holds(problem: CompiledProblem, timeline: Timeline, held: Ints, behind: Ints) -> None:
    """A node that started as soon as its hold ended has queued behind that work."""
    has_run = timeline.start[held] < NEVER
    held, behind = held[has_run], behind[has_run]
    lifted_at = openings(problem.clocks, problem.clock[held], timeline.placed_finish[behind])
    has_queued = (timeline.start[held] == lifted_at) & (timeline.queued_behind[held] == NONE)
    timeline.queued_behind[held[has_queued]] = behind[has_queued]


def _run_loop(problem: CompiledProblem, policy: Policy, known: Finishes, links: Graph) -> Timeline:
    """`links` is the problem's graph without any holds."""
    entries = max(_ENTRIES_PER_NODE * problem.graph.size, _LEAST_ENTRIES)
    while not _simulate(problem.for_one_run(), policy, state := _first_state(problem, policy, known, entries)):
        entries *= _GROWTH

    progress, pieces = state.progress, booked_pieces(state.ledger)
    has_held_to_the_end = progress.nodes["piece"] != NONE
    never_finishes = (progress.finish == NEVER) & (problem.crew != NONE)
    conflicts = state.conflicts[: state.conflict_count[0]]

    def pairs(is_wanted: Flags) -> NodePairs:
        node, other = conflicts["node"][is_wanted], pieces["node"][conflicts["row"][is_wanted]]
        return NodePairs(node[other != NONE], other[other != NONE])

    return Timeline(
        start=progress.start,
        finish=feasible_finishes(links, progress.finish, progress.does_not_fit),
        pieces=pieces,
        queued_behind=progress.queued_behind,
        interruptions=pairs(~conflicts["is_clash"]),
        clashes=pairs(conflicts["is_clash"]),
        is_chosen=state.offers["is_chosen"].copy(),
        does_not_fit=progress.does_not_fit,
        decided_at=state.decided_at[: len(pieces)],
        placed_finish=progress.finish,
        is_punctual=(has_held_to_the_end | never_finishes) & ~problem.start_is_awaited,
    )


def feasible_finishes(graph: Graph, placed_finish: Ints, does_not_fit: Flags) -> Ints:
    """The finishes, with NEVER for all that waits for work that does not fit."""
    return np.where(reached(graph, does_not_fit), NEVER, placed_finish) if does_not_fit.any() else placed_finish


def _first_state(problem: CompiledProblem, policy: Policy, known: Finishes, entries: int) -> State:
    state = new_state(problem, policy, entries)
    if len(known.node):
        state.progress.finish[known.node] = known.time
        start_with(state.events, known.time, Event.FINISHES, known.node)
    return state


@compiled_loop
def _simulate(whole_problem: CompiledProblem, whole_policy: Policy, whole_state: State) -> bool:
    """False if the state has too little space."""
    problem, policy, state = by_reference(whole_problem), by_reference(whole_policy), by_reference(whole_state)
    progress, queues, events = state.progress, state.queues, state.events
    # One component after another keeps the event queue short, and the work in the processor's cache.
    for component in range(len(problem.component_bounds) - 1):
        admit_component(problem, progress, component)
        now = problem.now
        while not is_full(state):
            contest = Contest(problem, policy, progress, state.ledger, now)
            arriving = crew = NONE
            if has_items(progress.unblocked):
                arriving = release_unblocked(contest, state)
                crew = problem.crew[arriving]
            elif has_announcements(progress):
                tell_successors(problem, progress, events)
            elif has_events(events) and next_time(events) <= now:
                arriving, crew = handle_event(contest, state)
            elif has_decisions(queues):
                while has_decisions(queues) and not is_full(state):
                    decide(contest, state)
            elif has_events(events):
                now = next_time(events)
            else:
                break
            if arriving != NONE:
                enqueue(problem, policy, progress, queues, crew, arriving)
    return not is_full(state)
