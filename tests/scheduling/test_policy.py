"""The policy and the queues that follow it, against a plain sort."""

import random
from itertools import permutations

import numpy as np
import pytest

from ppneo.arrays import NONE
from ppneo.plan.times import NEVER
from ppneo.scheduling.policy import Claim, Policy, Rule, choose, compare, may_interrupt
from ppneo.scheduling.progress import new_progress
from ppneo.scheduling.queues import dequeue, enqueue, mark_undecided, new_queues, take_undecided, top_of_heap
from ppneo.scheduling.stack import has_items
from tests.support.plans import activity, compiled, plan, role

pytestmark = pytest.mark.usefixtures("interpreted")

PLAIN = Claim(
    NEVER, priority=0.0, turn=np.inf, due=NEVER, dependent_work=0, dependent_roles=0, started=False, tie_break=np.inf
)


def policy_of(claims, preemption=True):
    columns = map(np.array, zip(*claims, strict=True))
    return Policy(*columns, job=np.arange(len(claims)), has_turns=True, preemption=preemption, let_finish=0)


def random_claims(count):
    """So few values that every rule gets to decide."""
    rng = random.Random(0)
    values = [
        (5, 6, *[NEVER] * 6),
        (0.0, 0.5),
        (1.0, *[np.inf] * 5),
        (9, NEVER),
        (0, 1),
        (0, 1),
        (False, True),
        (1.0, np.inf),
    ]
    return [Claim(*map(rng.choice, values)) for _ in range(count)]


def sort_key(claims, node):
    """The documented order, with a place for each rule."""
    fixed_start, priority, turn, due, work, roles, started, tie_break = claims[node]
    return fixed_start, -priority, turn, due, -work, -roles, not started, tie_break, node


def test_the_first_rule_on_which_two_nodes_differ_decides():
    claims, deciding = random_claims(50), set()
    policy = policy_of(claims)
    for node, other in permutations(range(len(claims)), 2):
        mine, theirs = sort_key(claims, node), sort_key(claims, other)
        rule = next(rule for rule in Rule if mine[rule] != theirs[rule])
        assert compare(policy, node, other) == (rule, mine < theirs)
        assert choose(claims[node], claims[other], has_lower_id=node < other) == (rule, mine < theirs)
        deciding.add(rule)
    assert deciding == set(Rule)


@pytest.mark.parametrize(
    ("newcomer", "holder", "with_preemption", "without"),
    [
        ({"priority": 1.0}, {}, True, False),
        ({"turn": 1.0}, {}, True, False),
        ({"dependent_roles": 1}, {}, True, False),
        ({}, {"priority": 1.0}, False, False),
        ({"started": True}, {}, False, False),
        ({"tie_break": 1.0}, {}, False, False),
        ({}, {}, False, False),
        ({"fixed_start": 5}, {"priority": 9.0}, True, True),
        ({"fixed_start": 5}, {"fixed_start": 6}, False, False),
    ],
)
def test_who_may_interrupt(newcomer, holder, with_preemption, without):
    claims = [PLAIN._replace(**newcomer), PLAIN._replace(**holder)]
    assert may_interrupt(policy_of(claims, preemption=True), 0, 1) == with_preemption
    assert may_interrupt(policy_of(claims, preemption=False), 0, 1) == without


def test_each_crew_gives_out_its_own_work_in_the_order_of_the_policy():
    claims = random_claims(90)
    jobs = [activity(f"j{number}", assigned_to=f"r{number % 3}") for number in range(90)]
    problem, policy = compiled(plan(*jobs, roles=[role("r0"), role("r1"), role("r2")])), policy_of(claims)
    queues, progress = new_queues(problem, policy), new_progress(len(claims))
    for node in random.Random(0).sample(range(90), 90):
        enqueue(problem, policy, progress, queues, problem.crew[node], node)
    for crew in range(3):
        for node in sorted(np.flatnonzero(problem.crew == crew), key=lambda node: sort_key(claims, node)):
            assert top_of_heap(queues, crew) == node
            dequeue(policy, progress, queues, crew, node)
        assert top_of_heap(queues, crew) == NONE


def test_a_crew_is_undecided_once_however_often_it_is_marked():
    queues = new_queues(compiled(plan(activity("a"), activity("b", 1, "s"))), policy_of([PLAIN, PLAIN]))
    for _ in range(2):
        for crew in (0, 1, 0):
            mark_undecided(queues, crew)
        assert {take_undecided(queues), take_undecided(queues)} == {0, 1}
        assert not has_items(queues.undecided)
