"""The scheduler's policy: which of two nodes gets the role that both want, and whether it may interrupt the other.

This is the decision measure that section 2.2.1 of the thesis leaves open. `compare` is the only place that knows the
order of the rules. It says which rule decided, and that is the reason that `ppneo why` gives.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled_step
from ppneo.plan.times import NEVER
from ppneo.scheduling.network import Network
from ppneo.scheduling.propagation import Urgency
from ppneo.scheduling.turns import every_turn


class Rule(IntEnum):
    """What can decide between two nodes. The first rule on which they differ does."""

    FIXED_START = 0
    PRIORITY = 1
    TURN = 2
    DUE = 3
    DEPENDENT_WORK = 4
    DEPENDENT_ROLES = 5
    STARTED = 6
    TIE_BREAK = 7
    ID = 8


FIRST_TIE_BREAK = Rule.STARTED
"""This rule and those after it only break ties, so they are no reason to interrupt."""


class Choice(NamedTuple):
    """The outcome of comparing a node with another."""

    rule: Rule
    goes_first: bool


class Policy(NamedTuple):
    """A column, by node, for each rule. Replace one to schedule the same problem in another order."""

    fixed_start: Ints
    priority: Floats
    turn: Floats
    due: Ints
    dependent_work: Ints
    dependent_roles: Ints
    started: Flags
    tie_break: Floats
    job: Ints
    """Jobs are numbered in the order of their ids."""
    has_turns: bool
    """Whether any node has one. Most plans are thus spared a look at that column."""
    preemption: bool
    let_finish: int
    """Work with at most so many seconds left is interrupted only by a fixed start."""

    @property
    def places_in_turn(self) -> bool:
        """Whether a role may have to idle for work with an earlier turn. See `placing.py`."""
        return self.has_turns and not self.preemption

    def among(self, nodes: Ints) -> "Policy":
        """The policy for some of the nodes, numbered from 0."""
        return self._replace(**{name: getattr(self, name)[nodes] for name in (*Claim._fields, "job")})


class Claim(NamedTuple):
    """One row of a policy: all that speaks for one job."""

    fixed_start: int
    priority: float
    turn: float
    due: int
    dependent_work: int
    dependent_roles: int
    started: bool
    tie_break: float


def most_urgent_first(net: Network, urgency: Urgency, preemption: bool, let_finish: int = 0) -> Policy:
    """The policy of every ordinary schedule."""
    return Policy(
        fixed_start=net.fixed_start,
        priority=urgency.priority,
        turn=every_turn(net, urgency.due),
        due=urgency.due,
        dependent_work=urgency.dependent_work,
        dependent_roles=urgency.dependent_roles,
        started=net.started,
        tie_break=net.tie_break,
        job=net.job,
        has_turns=bool((net.turn < np.inf).any()),
        preemption=preemption,
        let_finish=let_finish,
    )


def choose(claim: Claim, rival: Claim, *, has_lower_id: bool) -> Choice:
    """How the scheduler decides between two jobs with these claims. `has_lower_id` is about the first."""
    columns: dict[str, Any] = {name: np.array([getattr(claim, name), getattr(rival, name)]) for name in Claim._fields}
    job = np.array([0, 1] if has_lower_id else [1, 0])
    policy = Policy(**columns, job=job, has_turns=True, preemption=True, let_finish=0)
    return compare(policy, 0, 1)


@compiled_step
def compare(policy: Policy, node: int, other: int) -> Choice:
    if policy.fixed_start[node] != policy.fixed_start[other]:
        return Choice(Rule.FIXED_START, policy.fixed_start[node] < policy.fixed_start[other])
    if policy.priority[node] != policy.priority[other]:
        return Choice(Rule.PRIORITY, policy.priority[node] > policy.priority[other])
    if policy.has_turns and policy.turn[node] != policy.turn[other]:
        return Choice(Rule.TURN, policy.turn[node] < policy.turn[other])
    if policy.due[node] != policy.due[other]:
        return Choice(Rule.DUE, policy.due[node] < policy.due[other])
    if policy.dependent_work[node] != policy.dependent_work[other]:
        return Choice(Rule.DEPENDENT_WORK, policy.dependent_work[node] > policy.dependent_work[other])
    if policy.dependent_roles[node] != policy.dependent_roles[other]:
        return Choice(Rule.DEPENDENT_ROLES, policy.dependent_roles[node] > policy.dependent_roles[other])
    if policy.started[node] != policy.started[other]:
        return Choice(Rule.STARTED, policy.started[node])
    if policy.tie_break[node] != policy.tie_break[other]:
        return Choice(Rule.TIE_BREAK, policy.tie_break[node] < policy.tie_break[other])
    return Choice(Rule.ID, policy.job[node] < policy.job[other])


@compiled_step
def may_interrupt(policy: Policy, node: int, holder: int) -> bool:
    """Work with a fixed start is never interrupted, and interrupts other work even without preemption."""
    if policy.fixed_start[holder] < NEVER:
        return False
    if policy.fixed_start[node] < NEVER:
        return True
    if not policy.preemption:
        return False
    choice = compare(policy, node, holder)
    return choice.goes_first and choice.rule < FIRST_TIE_BREAK
