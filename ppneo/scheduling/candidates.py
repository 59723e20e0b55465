"""The choice among an activity's candidates: the one with which it should finish first.

The choice is put off until the activity could start with one of them, so that it is made with the most that is known.
It is made once. Of candidates that are equally quick, one that interrupts nothing wins, and then the lower id.
"""

from ppneo.arrays import NONE, compiled_loop, compiled_step
from ppneo.plan.clock import advance
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem
from ppneo.scheduling.contention import Contest, expected_start
from ppneo.scheduling.events import Event, add_event
from ppneo.scheduling.ledger import has_room, needs_of
from ppneo.scheduling.policy import compare
from ppneo.scheduling.queues import Queues, mark_undecided, still_waits_for
from ppneo.scheduling.readiness import first_workable, start_to_finish_by
from ppneo.scheduling.state import State

# How many waiting nodes of a crew count towards the time that it is busy. So many make it a poor choice already.
_MOST_COUNTED = 100


@compiled_step
def options_of(problem: CompiledProblem, node: int) -> range:
    return range(problem.first_option[node], problem.first_option[node + 1])


@compiled_loop
def offer(contest: Contest, state: State, node: int) -> None:
    """Let an unblocked node arrive at each of its candidates when it is ready for that one.

    If a lead has made it ready in the past, it chooses at once instead, and is still to be sent to that crew.
    """
    problem, progress = contest.problem, contest.progress
    first_ready = NEVER
    for number in options_of(problem, node):
        option, ready = problem.options[number], progress.nodes[node]["ready"]
        if not problem.is_appointment[node]:
            for_finish = start_to_finish_by(
                problem.clocks, option["clock"], option["duration"], progress.nodes[node]["finish_from"]
            )
            ready = max(ready, for_finish, option["available_from"])
            ready = first_workable(problem.clocks, option["clock"], option["duration"], ready)
        state.offers[number]["ready"] = ready
        first_ready = min(first_ready, ready)
    if first_ready < contest.now:
        choose(contest, state, node)
        return
    for number in options_of(problem, node):
        # The subjects come after all nodes, so an offer sees the other work that arrives at the same moment.
        add_event(state.events, state.offers[number]["ready"], Event.OFFERED, len(problem.crew) + number)


@compiled_loop
def choose(contest: Contest, state: State, node: int) -> None:
    """Give the node the values of its best option. `can_start` of its offers must be up to date."""
    problem, _, progress, ledger, now = contest
    best, best_key = NONE, (True, NEVER, True)
    for number in options_of(problem, node):
        option, start = problem.options[number], now
        seconds = option["duration"]
        if not state.offers[number]["can_start"]:
            start, _ = expected_start(contest, node, option["crew"], max(now, state.offers[number]["ready"]))
            seconds += _seconds_queued_ahead(contest, state.queues, node, option["crew"])
        finish = max(advance(problem.clocks, option["clock"], start, seconds), progress.nodes[node]["finish_from"])
        is_unfit = finish > option["must_finish_by"] or option["is_off_hours"] or option["available_from"] > start
        key = is_unfit, finish, not has_room(ledger, option["crew"])
        if best == NONE or key < best_key:
            best, best_key = number, key
        mark_undecided(state.queues, option["crew"])

    option = problem.options[best]
    state.offers[best]["is_chosen"] = True
    problem.crew[node], problem.clock[node] = option["crew"], option["clock"]
    problem.duration[node], problem.remaining[node] = option["duration"], option["remaining"]
    problem.must_finish_by[node] = option["must_finish_by"]
    progress.nodes[node]["ready"], progress.nodes[node]["left"] = state.offers[best]["ready"], option["duration"]


@compiled_loop
def _seconds_queued_ahead(contest: Contest, queues: Queues, node: int, crew: int) -> int:
    """How long the busiest of the crew's resources needs for the waiting work that goes before the node."""
    ledger, capacity = contest.ledger, contest.problem.resources.capacity
    longest = 0.0
    for own_need in needs_of(ledger.crews, crew):
        resource, seconds = ledger.needs[own_need]["resource"], 0.0
        need = queues.first_waiting[resource]
        while need != NONE:
            share = ledger.needs[need]["amount"] / capacity[resource]
            seconds += share * _seconds_of_crew_ahead(contest, queues, node, ledger.needs[need]["crew"])
            need = queues.waiting[need]["next"]
        longest = max(longest, seconds)
    return round(longest)


@compiled_loop
def _seconds_of_crew_ahead(contest: Contest, queues: Queues, node: int, crew: int) -> int:
    problem, policy, progress, _, _ = contest
    queue, seconds = queues.of_crew[crew], 0
    other = queue["front"]
    for _ in range(_MOST_COUNTED):
        if other == NONE:
            break
        if problem.is_appointment[other] or not policy.preemption or compare(policy, other, node).goes_first:
            seconds += progress.nodes[other]["left"]
        other = progress.nodes[other]["next_in_front"]
    if problem.is_appointment[node]:
        return seconds
    for place in range(min(queue["size"], _MOST_COUNTED)):
        other = queues.heaps[queue["first"] + place]
        if still_waits_for(problem, other, crew) and compare(policy, other, node).goes_first:
            seconds += progress.nodes[other]["left"]
    return seconds
