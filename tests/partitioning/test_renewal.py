"""A later run whose cut has drifted past 1.5 times a fresh one takes the fresh one."""

import itertools

import numpy as np
import pytest

from ppneo.matching.graph import NONE, Edges
from ppneo.partitioning.partition import largest_allowed, partition
from ppneo.partitioning.renew import renumber
from ppneo.partitioning.state import State
from tests.partitioning.plans import edit_all_over, plan_graph


def cliques(count, size):
    pairs = np.array(list(itertools.combinations(range(size), 2)))
    u, v = np.concatenate([pairs + size * number for number in range(count)]).T
    return np.arange(count * size), Edges(u, v, np.ones(len(u)))


@pytest.mark.parametrize(("weight", "renewed"), [(1.5, False), (1.51, True)])
def test_a_cut_is_renewed_only_past_one_and_a_half_times_a_fresh_one(weight, renewed):
    """Both parts of this ring are full, so no single move leads from the one way of halving it to the other."""
    keys = np.arange(4)
    ring = Edges(keys, np.roll(keys, -1), np.array([1, weight, 1, weight]))
    result = partition(keys, ring, 2, previous=State(keys, parts=np.array([0, 0, 1, 1]), mates=keys))
    assert (result.renewed, result.cut, result.moved) == ((True, 2, 2) if renewed else (False, 3, 0))


def test_a_renewal_leaves_whole_components_where_they_were():
    keys, edges = cliques(count=8, size=4)
    home = np.repeat([2, 0, 3, 3, 1, 0, 2, 1], 4)
    swapped = home.copy()
    swapped[[0, 4]] = home[[4, 0]]
    result = partition(keys, edges, 4, previous=State(keys, swapped, mates=keys))
    assert (result.renewed, result.cut, result.state.parts.tolist()) == (True, 0, home.tolist())


def test_no_run_leaves_a_drifted_cut_or_an_uneven_part():
    plan, random = plan_graph(1000, 50), np.random.default_rng(0)
    result, renewals = plan.partition(3), 0
    for _ in range(4):
        plan = edit_all_over(plan, 0.03, random)
        result, fresh = plan.partition(3, previous=result.state), plan.partition(3)
        part, is_grouped = result.state.parts, plan.groups >= 0
        assert result.cut == np.count_nonzero(part[plan.edges.u] != part[plan.edges.v])
        assert result.cut <= (1 if result.renewed else 1.5) * fresh.cut
        assert np.bincount(part).max() <= largest_allowed(len(part), 3)
        assert len(set(zip(plan.groups[is_grouped], part[is_grouped], strict=True))) == len(set(plan.groups) - {NONE})
        renewals += result.renewed
    assert renewals


def test_no_other_numbering_keeps_more_vertices_in_their_part():
    random = np.random.default_rng(0)
    for vertices in range(1, 60, 2):
        part, previous = random.integers(5, size=vertices), random.integers(NONE, 5, size=vertices)
        numberings = [np.array(numbers)[part].tolist() for numbers in itertools.permutations(range(5))]
        found = renumber(part, previous, 5)
        assert found.tolist() in numberings
        assert (found == previous).sum() == max((each == previous).sum() for each in numberings)
