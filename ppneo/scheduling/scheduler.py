"""The scheduler's loop: highest priority first, as in section 2.2.1 of the thesis.

Time moves from one decision moment to the next, and no role idles while work is ready for it. All that follows from a
moment is known before any role chooses at it. A run costs O(n log n + E) for n nodes and E edges.

    problem, policy = compile_problem(net), most_urgent_first(net, urgency, preemption=True)
    run(problem, policy)
    run(problem.with_durations(longer), policy)
    run(problem, policy._replace(priority=other))
"""

from typing import NamedTuple

from ppneo.arrays import Flags, Ints, Records, compiled_loop
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem, compile_problem
from ppneo.scheduling.events import has_events, new_event_queue, next_time
from ppneo.scheduling.graph import reached
from ppneo.scheduling.ledger import booked_pieces, new_ledger
from ppneo.scheduling.network import Network
from ppneo.scheduling.policy import Policy, most_urgent_first
from ppneo.scheduling.progress import admit_component, has_announcements, new_progress, tell_successors
from ppneo.scheduling.propagation import Urgency
from ppneo.scheduling.queues import new_queues
from ppneo.scheduling.stack import has_items
from ppneo.scheduling.steps import State, decide_for_role, handle_event, release_unblocked

# Room for the worst case. Memory that is never written to costs nothing.
_MOST_PIECES_PER_NODE = 3
_MOST_EVENTS_PER_NODE = 4


class Timeline(NamedTuple):
    """What a run decided, by node."""

    start: Ints
    finish: Ints
    """NEVER for a node that does not fit, and for all that waits for one."""
    pieces: Records
    """The unbroken stretches of work, as `ledger.PIECE`, in the order that they were decided on."""
    queued_behind: Ints
    """The node that kept its role busy until it started, or NONE."""
    interrupts: Ints
    """The innermost interrupted node when it started, or NONE."""
    does_not_fit: Flags
    """What was left of it could not finish before its role ends."""


def simulate(net: Network, urgency: Urgency, preemption: bool) -> Timeline:
    """Schedule a network once, with the most urgent work first."""
    return run(compile_problem(net), most_urgent_first(net, urgency, preemption))


def run(problem: CompiledProblem, policy: Policy) -> Timeline:
    """Schedule a problem by a policy. Neither is changed, so both can be used again."""
    nodes, edges, roles = problem.graph.size, len(problem.graph.head), len(problem.role_clock)
    progress = new_progress(nodes)
    ledger = new_ledger(problem.role, roles, _MOST_PIECES_PER_NODE * nodes)
    events = new_event_queue(_MOST_EVENTS_PER_NODE * nodes + edges + roles)
    _simulate(problem, policy, State(progress, ledger, new_queues(problem.nodes_of_role), events))

    if progress.does_not_fit.any():
        progress.finish[reached(problem.graph, progress.does_not_fit)] = NEVER
    return Timeline(
        start=progress.start,
        finish=progress.finish,
        pieces=booked_pieces(ledger),
        queued_behind=progress.queued_behind,
        interrupts=ledger.interrupts,
        does_not_fit=progress.does_not_fit,
    )


@compiled_loop
def _simulate(problem: CompiledProblem, policy: Policy, state: State) -> None:
    progress, _, queues, events = state
    # One component after another keeps the event queue short, and the work in the processor's cache.
    for component in range(len(problem.component_bounds) - 1):
        admit_component(problem, progress, component)
        now = problem.now
        while True:
            if has_items(progress.unblocked):
                release_unblocked(problem, policy, state, now)
            elif has_announcements(progress):
                tell_successors(problem, progress, events)
            elif has_events(events) and next_time(events) <= now:
                handle_event(problem, policy, state, now)
            elif has_items(queues.undecided):
                while has_items(queues.undecided):
                    decide_for_role(problem, policy, state, now)
            elif has_events(events):
                now = next_time(events)
            else:
                break
