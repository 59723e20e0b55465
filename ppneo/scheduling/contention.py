"""What stands between a node and its crew's resources, now or later, and which holders would make way for it.

A look at a resource costs as much as it has holders.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, compiled_loop, compiled_step
from ppneo.plan.clock import between, open_until, opening
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import CompiledProblem
from ppneo.scheduling.ledger import Ledger, needs_of
from ppneo.scheduling.policy import Policy
from ppneo.scheduling.progress import Progress
from ppneo.scheduling.standing import may_take_from, outranks

# How many ends and closings of holders a forecast follows. Past that, its answer is too early.
_MOST_STEPS_AHEAD = 100


class Contest(NamedTuple):
    """All that decides who gets a resource."""

    problem: CompiledProblem
    policy: Policy
    progress: Progress
    ledger: Ledger
    now: int


class Shortage(NamedTuple):
    """Of one need, once all holders that would make way have done so."""

    need: int
    amount: int
    """0 or less if there is enough."""
    row: int
    """The holder in the way that ends or closes first, or NONE."""
    until: int
    """When it does."""


@compiled_step
def find_shortage(contest: Contest, node: int, crew: int, time: int) -> Shortage:
    """The first of the crew's needs that is short at a time when the crew is open; or else the last."""
    ledger = contest.ledger
    shortage = Shortage(NONE, NONE, NONE, NEVER)
    for need in needs_of(ledger.crews, crew):
        if ledger.accounts[ledger.needs[need]["resource"]]["free"] < ledger.needs[need]["amount"]:
            shortage = shortage_of(contest, node, need, time)
            if shortage.amount > 0:
                break
    return shortage


@compiled_loop
def shortage_of(contest: Contest, node: int, need: int, time: int) -> Shortage:
    problem, ledger = contest.problem, contest.ledger
    clock, account = ledger.crews[ledger.needs[need]["crew"]]["clock"], ledger.accounts[ledger.needs[need]["resource"]]
    amount, in_the_way, until = ledger.needs[need]["amount"] - account["free"], NONE, NEVER
    number = account["first_holder"]
    while number != NONE:
        row = ledger.pieces[number]
        holder = row["node"]
        if row["stop"] <= time or is_closed(problem, holder, clock, time) or yields(contest, row, node, clock, time):
            amount -= ledger.needs[row["need"]]["amount"]
        else:
            ends = row["stop"]
            if problem.clock[holder] != clock:
                ends = min(ends, open_until(problem.clocks, problem.clock[holder], time))
            if ends < until or (
                ends == until and contest.policy.job[holder] < contest.policy.job[ledger.pieces[in_the_way]["node"]]
            ):
                in_the_way, until = number, ends
        number = row["next"]
    return Shortage(need, amount, in_the_way, until)


@compiled_step
def is_closed(problem: CompiledProblem, holder: int, open_clock: int, time: int) -> bool:
    """Whether a holder has closed hours at a time at which this clock is open. It then frees what it holds."""
    return bool(problem.clock[holder] != open_clock and opening(problem.clocks, problem.clock[holder], time) > time)


@compiled_step
def can_be_undone(contest: Contest, holder: int, time: int) -> bool:
    """Whether it has started at this very moment, and nothing has been told so.

    Another start at the same moment may yet make better work ready.
    """
    return bool(
        time == contest.now and contest.progress.start[holder] == time and not contest.problem.start_is_awaited[holder]
    )


@compiled_loop
def yields(contest: Contest, row: np.void, node: int, clock: int, time: int) -> bool:
    """Whether the holder of a row would make way, at a time when it is working, for a node on this clock."""
    problem, policy, progress, _, _ = contest
    holder = row["node"]
    if can_be_undone(contest, holder, time) and not problem.is_appointment[holder]:
        return outranks(problem, policy, progress, node, holder, NEVER)
    left = progress.nodes[holder]["left"]
    if policy.let_finish:
        left -= between(problem.clocks, problem.clock[holder], row["start"], time)
    return may_take_from(problem, policy, progress, node, clock, holder, progress.start[holder], left)


@compiled_loop
def expected_start(contest: Contest, node: int, crew: int, time: int) -> tuple[int, int]:
    """When from this time the node could start, if no other work started first; and the last node in its way."""
    clock, in_the_way = contest.ledger.crews[crew]["clock"], NONE
    for _ in range(_MOST_STEPS_AHEAD):
        time = opening(contest.problem.clocks, clock, time)
        shortage = find_shortage(contest, node, crew, time)
        if shortage.amount <= 0:
            break
        time, in_the_way = shortage.until, contest.ledger.pieces[shortage.row]["node"]
    return time, in_the_way


@compiled_loop
def first_to_make_way(contest: Contest, node: int, crew: int) -> int:
    """The holder that is to give up something that the node is short of, or NONE.

    Those that are closed go first, since that costs them nothing; and otherwise the one of the lowest rank.
    """
    problem, ledger, now = contest.problem, contest.ledger, contest.now
    clock, lowest, lowest_is_closed = ledger.crews[crew]["clock"], NONE, False
    for need in needs_of(ledger.crews, crew):
        account = ledger.accounts[ledger.needs[need]["resource"]]
        number = account["first_holder"] if account["free"] < ledger.needs[need]["amount"] else NONE
        while number != NONE:
            row = ledger.pieces[number]
            holder, number = row["node"], row["next"]
            closed = is_closed(problem, holder, clock, now)
            if not closed and (lowest_is_closed or not yields(contest, row, node, clock, now)):
                continue
            if lowest == NONE or closed != lowest_is_closed or _ranks_lower(contest, holder, lowest):
                lowest, lowest_is_closed = holder, closed
    return lowest


@compiled_loop
def _ranks_lower(contest: Contest, holder: int, other: int) -> bool:
    """A start that can be undone counts as none."""
    problem, policy, progress, _, now = contest
    if can_be_undone(contest, other, now) and not can_be_undone(contest, holder, now):
        return not outranks(problem, policy, progress, holder, other, NEVER)
    began = (
        NEVER
        if can_be_undone(contest, holder, now) and not can_be_undone(contest, other, now)
        else progress.start[holder]
    )
    return outranks(problem, policy, progress, other, holder, began)
