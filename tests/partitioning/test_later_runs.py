"""Runs that start from the previous run's state, after the graph was edited."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

from ppneo.matching.graph import Edges
from ppneo.partitioning.partition import largest_allowed, partition
from ppneo.partitioning.state import State
from tests.partitioning.plans import edit_all_over, edit_in_one_place, plan_graph


@pytest.fixture
def never_renewed(monkeypatch):
    """For tests of what a later run achieves by itself. `test_renewal.py` has the rest."""
    monkeypatch.setattr("ppneo.partitioning.partition._afresh", lambda *_: None)


@cache  # A first run is the slow one, and both kinds of edit start from the same.
def plan_and_first_state(component_size, parts):
    plan = plan_graph(3000, component_size)
    return plan, plan.partition(parts).state


@pytest.mark.parametrize("edit", [edit_all_over, edit_in_one_place])
@pytest.mark.parametrize("parts", [2, 9, 64])
@pytest.mark.parametrize("component_size", [100, 3000])
def test_editing_one_per_cent_moves_at_most_five(edit, parts, component_size, never_renewed):
    plan, state = plan_and_first_state(component_size, parts)
    random = np.random.default_rng(parts)
    for _ in range(3):
        before = dict(zip(state.keys, state.parts, strict=True))
        plan = edit(plan, 0.01, random)
        result = plan.partition(parts, previous=state)
        state = result.state
        moved = sum(before.get(key, part) != part for key, part in zip(state.keys, state.parts, strict=True))
        assert result.moved == moved <= 0.05 * len(plan.keys)
        assert np.bincount(state.parts).max() <= largest_allowed(len(plan.keys), parts)
        is_grouped = plan.groups >= 0
        groups, their_parts = plan.groups[is_grouped], state.parts[is_grouped]
        assert len(set(zip(groups, their_parts, strict=True))) == len(set(groups))


def test_the_cut_keeps_up_with_many_edits(never_renewed):
    plan, random = plan_graph(3000, 3000), np.random.default_rng(0)
    result = plan.partition(8)
    for _ in range(20):
        plan = edit_all_over(plan, 0.01, random)
        result = plan.partition(8, previous=result.state)
    assert result.cut <= 1.10 * plan.partition(8).cut


@pytest.mark.parametrize(("middle", "mates"), [(11.5, [-7, 50, 9, 3]), (30, [50, 3, -7, 9])])
def test_the_kept_matching_changes_only_where_an_edit_breaks_its_invariant(middle, mates):
    keys = np.array([50, -7, 3, 9])
    path = Edges(np.array([0, 1, 2]), np.array([1, 2, 3]), np.array([10, middle, 10.0]))
    kept = State(keys, parts=np.array([0, 0, 1, 1]), mates=np.array([-7, 50, 9, 3]))
    assert partition(keys, path, 2).state.mates.tolist() == [50, 3, -7, 9]
    assert partition(keys, path, 2, previous=kept).state.mates.tolist() == mates


@pytest.mark.parametrize("parts", [3, 12])
def test_another_number_of_parts_starts_afresh(parts):
    plan = plan_graph(1000, 1000)
    result = plan.partition(parts, previous=plan.partition(6).state)
    assert result.state.parts.tolist() == plan.partition(parts).state.parts.tolist()
    assert result.moved > 0


def test_a_previous_run_on_no_vertices():
    plan, nothing = plan_graph(200, 200), np.empty(0, np.int64)
    assert plan.partition(2, previous=State(nothing, nothing, nothing)).cut == plan.partition(2).cut


def test_ranks_launched_from_another_thread_give_the_same_state():
    plan = plan_graph(3000, 500)
    edited = edit_all_over(plan, 0.05, np.random.default_rng(0))

    def two_runs(ranks):
        first = plan.partition(5, ranks=ranks).state
        return [column.tolist() for column in (*first, *edited.partition(5, previous=first, ranks=ranks).state)]

    with ThreadPoolExecutor() as pool:
        assert pool.submit(two_runs, 2).result() == two_runs(1)
