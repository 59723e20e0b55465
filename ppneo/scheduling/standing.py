"""The order of work that is ready or under way, and who may take resources from whom.

The policy compares what the plan says of two nodes. This adds what a run has made of them so far. Work only ever takes
from work that it outranks, so every moment's decisions come to an end.
"""

from enum import IntEnum

from ppneo.arrays import compiled_loop, compiled_step
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem
from ppneo.scheduling.policy import FIRST_TIE_BREAK, Policy, compare, may_interrupt
from ppneo.scheduling.progress import Progress


class Standing(IntEnum):
    """The lower goes first, whatever the policy says."""

    APPOINTMENT = 0
    FIXED_AND_UNDER_WAY = 1
    FIXED = 2
    NEARLY_FINISHED = 3
    UNDER_WAY_WITHOUT_PREEMPTION = 4
    ORDINARY = 5


@compiled_loop
def outranks(problem: CompiledProblem, policy: Policy, progress: Progress, node: int, other: int, began: int) -> bool:
    """Whether a node goes before another, which `began` at this time or NEVER. It is a total order."""
    own_start = progress.start[node]
    standing = standing_of(problem, policy, node, own_start, progress.nodes[node]["left"])
    of_other = standing_of(problem, policy, other, began, progress.nodes[other]["left"])
    if standing != of_other:
        return standing < of_other
    keeps_its_turn = standing == Standing.FIXED_AND_UNDER_WAY or standing == Standing.UNDER_WAY_WITHOUT_PREEMPTION
    choice = compare(policy, node, other)
    if own_start != began and (keeps_its_turn or choice.rule >= FIRST_TIE_BREAK):
        return bool(own_start < began)
    return choice.goes_first


@compiled_step
def standing_of(problem: CompiledProblem, policy: Policy, node: int, began: int, left: int) -> Standing:
    """`left` is in open seconds."""
    is_under_way = began < NEVER
    if policy.fixed_start[node] < NEVER:
        if problem.is_appointment[node]:
            return Standing.APPOINTMENT
        return Standing.FIXED_AND_UNDER_WAY if is_under_way else Standing.FIXED
    if policy.let_finish and (is_under_way or policy.started[node]):
        share_left = left / problem.duration[node]
        if round(share_left * problem.remaining[node]) <= policy.let_finish:
            return Standing.NEARLY_FINISHED
    return Standing.UNDER_WAY_WITHOUT_PREEMPTION if is_under_way and not policy.preemption else Standing.ORDINARY


@compiled_loop
def may_take_from(
    problem: CompiledProblem,
    policy: Policy,
    progress: Progress,
    node: int,
    clock: int,
    holder: int,
    began: int,
    left: int,
) -> bool:
    """Whether a node that would run on this clock may interrupt a holder, which has so many open seconds left."""
    standing = standing_of(problem, policy, holder, began, left)
    is_fixed = policy.fixed_start[node] < NEVER
    if standing == Standing.APPOINTMENT or (standing == Standing.NEARLY_FINISHED and not is_fixed):
        return False
    if may_interrupt(policy, node, holder) or (is_fixed and problem.is_appointment[node]):
        return True
    # Work that has lent its resources for its closed hours gets them back, unless the borrower outranks it.
    has_lent = progress.start[node] < began and clock != problem.clock[holder]
    return bool(has_lent and outranks(problem, policy, progress, node, holder, began))
