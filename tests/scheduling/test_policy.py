"""The policy and the queues that follow it, against a plain sort."""

import random
from itertools import permutations

import numpy as np
import pytest

from ppneo.arrays import NONE
from ppneo.plan.times import NEVER
from ppneo.scheduling.policy import Claim, Policy, Rule, choose, compare, may_interrupt
from ppneo.scheduling.queues import drop_first, enqueue, first_in_queue, mark_undecided, new_queues, take_undecided
from ppneo.scheduling.stack import has_items

pytestmark = pytest.mark.usefixtures("interpreted")

PLAIN = Claim(fixed_start=NEVER, priority=0.0, due=NEVER, dependent_work=0, dependent_roles=0, started=False)


def policy_of(claims, preemption=True):
    return Policy(*map(np.array, zip(*claims, strict=True)), job=np.arange(len(claims)), preemption=preemption)


def random_claims(count):
    """So few values that every rule gets to decide."""
    rng = random.Random(0)
    values = [(5, 6, *[NEVER] * 6), (0.0, 0.5), (9, NEVER), (0, 1), (0, 1), (False, True)]
    return [Claim(*map(rng.choice, values)) for _ in range(count)]


def sort_key(claims, node):
    """The documented order, with a place for each rule."""
    fixed_start, priority, due, work, roles, started = claims[node]
    return fixed_start, -priority, due, -work, -roles, not started, node


def test_the_first_rule_on_which_two_nodes_differ_decides():
    claims, deciding = random_claims(40), set()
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
        ({"dependent_roles": 1}, {}, True, False),
        ({}, {"priority": 1.0}, False, False),
        ({"started": True}, {}, False, False),
        ({}, {}, False, False),
        ({"fixed_start": 5}, {"priority": 9.0}, True, True),
        ({"fixed_start": 5}, {"fixed_start": 6}, False, False),
    ],
)
def test_who_may_interrupt(newcomer, holder, with_preemption, without):
    claims = [PLAIN._replace(**newcomer), PLAIN._replace(**holder)]
    assert may_interrupt(policy_of(claims, preemption=True), 0, 1) == with_preemption
    assert may_interrupt(policy_of(claims, preemption=False), 0, 1) == without


def test_each_role_gives_out_its_own_work_in_the_order_of_the_policy():
    claims = random_claims(90)
    policy, queues = policy_of(claims), new_queues(np.array([30, 30, 30]))
    for node in random.Random(0).sample(range(90), 90):
        enqueue(queues, policy, node % 3, node)
    for role in range(3):
        for node in sorted(range(role, 90, 3), key=lambda node: sort_key(claims, node)):
            assert first_in_queue(queues, role) == node
            drop_first(queues, policy, role)
        assert first_in_queue(queues, role) == NONE


def test_a_role_is_undecided_once_however_often_it_is_marked():
    queues = new_queues(np.array([1, 1]))
    for _ in range(2):
        for role in (0, 1, 0):
            mark_undecided(queues, role)
        assert {take_undecided(queues), take_undecided(queues)} == {0, 1}
        assert not has_items(queues.undecided)
