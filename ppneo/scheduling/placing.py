"""Keeps work without preemption from starting in the way of work that has an earlier turn.

The scheduler's loop never lets a role idle, and many good schedules need one to. So a component with turns is first
*placed*: one activity after another, in the policy's order, each into the first gap that is long enough. This is the
serial schedule generation scheme of Kelley (1963). An activity that had to pass a gap is then *held* until the work
before it has finished, and the loop runs with those holds as further links.

A hold leads from work that was placed earlier, so none closes a cycle. The loop still decides every date, so the
placing may leave things out: fixed starts, daily duties and open choices take no room in it, and are never held.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_loop, compiled_step, record_type
from ppneo.plan.clock import advance
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem
from ppneo.scheduling.link_kinds import earliest
from ppneo.scheduling.policy import Policy
from ppneo.scheduling.profiles import Profiles, clear, first_fit, new_profiles, reserve
from ppneo.scheduling.queues import settle
from ppneo.scheduling.readiness import first_workable, start_to_finish_by
from ppneo.scheduling.references import by_reference
from ppneo.scheduling.stack import Stack, has_items, new_stack, pop, push

_NODE = record_type(blockers=np.int64, ready=np.int64, finish_from=np.int64)
_HEAP = record_type(first=np.int64, size=np.int64)


class _Placing(NamedTuple):
    nodes: Records
    profiles: Profiles
    without_room: Stack
    """Nodes whose predecessors are all placed, and that take no room. They go before any that do."""
    eligible: Ints
    """The others, as a heap in the policy's order."""
    heap: Records
    """One row, with the size of that."""
    held_behind: Ints


def holds(problem: CompiledProblem, policy: Policy) -> Ints:
    """By node: the one that must finish before it starts, or NONE."""
    size = problem.graph.size
    placing = _Placing(
        nodes=np.empty(size, _NODE),
        profiles=new_profiles(problem.resources, problem.nodes_of_crew),
        without_room=new_stack(size),
        eligible=np.empty(size, np.int64),
        heap=np.zeros(1, _HEAP),
        held_behind=np.full(size, NONE),
    )
    _place_components(problem, policy, placing)
    return placing.held_behind


@compiled_loop
def _place_components(whole_problem: CompiledProblem, whole_policy: Policy, placing: _Placing) -> None:
    problem, policy = by_reference(whole_problem), by_reference(whole_policy)
    heap = placing.heap[0]
    clear(placing.profiles)
    for component in range(len(problem.component_bounds) - 1):
        low, high = problem.component_bounds[component], problem.component_bounds[component + 1]
        if _has_turns(policy, low, high):
            for node in range(low, high):
                _admit(problem, policy, placing, node)
        while has_items(placing.without_room) or heap["size"]:
            if has_items(placing.without_room):
                node = pop(placing.without_room)
            else:
                node = placing.eligible[0]
                heap["size"] -= 1
                settle(policy, placing.eligible, heap, 0, placing.eligible[heap["size"]])
            start, finish = _place(problem, policy, placing, node)
            _tell_successors(problem, policy, placing, node, start, finish)


@compiled_step
def _has_turns(policy: Policy, low: int, high: int) -> bool:
    for node in range(low, high):  # noqa: SIM110 (numba has no generators here)
        if policy.turn[node] < np.inf:
            return True
    return False


@compiled_step
def _takes_room(problem: CompiledProblem, policy: Policy, node: int) -> bool:
    crew = problem.crew[node]
    return bool(crew >= 0 and policy.fixed_start[node] == NEVER and not problem.resources.crews[crew]["is_duty"])


@compiled_step
def _admit(problem: CompiledProblem, policy: Policy, placing: _Placing, node: int) -> None:
    own = placing.nodes[node]
    own["blockers"], own["finish_from"] = problem.predecessors[node], problem.finish_from[node]
    has_work = problem.duration[node] > 0 and not problem.is_appointment[node]
    own["ready"] = problem.allowed_from[node] if has_work else problem.release[node]
    if own["blockers"] == 0:
        _make_eligible(problem, policy, placing, node)
    elif problem.is_beginning[node]:
        own["ready"] = NEVER


@compiled_loop
def _make_eligible(problem: CompiledProblem, policy: Policy, placing: _Placing, node: int) -> None:
    if _takes_room(problem, policy, node):
        heap = placing.heap[0]
        heap["size"] += 1
        settle(policy, placing.eligible, heap, heap["size"] - 1, node)
    else:
        push(placing.without_room, node)


@compiled_step
def _place(problem: CompiledProblem, policy: Policy, placing: _Placing, node: int) -> tuple[int, int]:
    """Give a node its start and finish, and hold it if the loop would start it sooner."""
    clocks, clock, seconds, own = problem.clocks, problem.clock[node], problem.duration[node], placing.nodes[node]
    ready = own["ready"]
    if own["finish_from"] > ready and not problem.is_appointment[node]:
        ready = max(ready, start_to_finish_by(clocks, clock, seconds, own["finish_from"]))
    ready = first_workable(clocks, clock, seconds, ready)
    if not _takes_room(problem, policy, node):
        return ready, advance(clocks, clock, ready, seconds)

    crew = problem.crew[node]
    fit = first_fit(placing.profiles, clocks, clock, crew, ready, seconds)
    if fit.start < fit.finish <= problem.must_finish_by[node]:
        reserve(placing.profiles, node, crew, fit.start, fit.finish)
    # A team that waited in its queue would keep other work out of the gaps that were found for that.
    needs_hold = fit.skips_a_gap or problem.resources.crews[crew]["can_starve"]
    # Work on another clock lends its roles in its closed hours, and a hold would waste those.
    if needs_hold and fit.behind != NONE and problem.clock[fit.behind] == clock:
        placing.held_behind[node] = fit.behind
    return fit.start, fit.finish


@compiled_step
def _tell_successors(
    problem: CompiledProblem, policy: Policy, placing: _Placing, node: int, start: int, finish: int
) -> None:
    graph = problem.graph
    for edge in range(graph.first[node], graph.first[node + 1]):
        successor, kind = graph.head[edge], problem.link_kinds[graph.label[edge]]
        if problem.is_appointment[successor]:
            continue
        own, allowed = placing.nodes[successor], earliest(problem.clocks, kind, start, finish)
        if problem.is_beginning[successor]:
            own["ready"] = min(own["ready"], allowed)
        elif kind["to_finish"]:
            own["finish_from"] = max(own["finish_from"], allowed)
        else:
            own["ready"] = max(own["ready"], allowed)
        own["blockers"] -= 1
        if own["blockers"] == 0:
            _make_eligible(problem, policy, placing, successor)
