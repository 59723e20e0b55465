"""On real ranks."""

import numpy as np
import pytest

import ppneo
from ppneo.matching.parallel_dynamic import parallel_dynamic
from ppneo.matching.parallel_localmax import parallel_localmax
from ppneo.matching.shares import deal
from ppneo.ranks.assemble import assemble
from ppneo.ranks.team import Solo
from tests.matching.graphs import (
    after,
    counter_example,
    graph_of,
    heaviest_first,
    pairs_of,
    random_updates,
    too_heavy,
)


@pytest.fixture(scope="module", params=[1, 2, 3, 4])
def team(request):
    with assemble(request.param, most=4) as team:
        yield team


def test_static_matching_is_the_same_on_any_number_of_ranks(team):
    for seed in range(80):
        order = 2 + seed * (seed % 7)
        weights = after(random_updates(seed, order, seed * (seed % 11)))
        assert pairs_of(parallel_localmax(team, graph_of(order, weights))) == heaviest_first(weights)


def test_a_path_of_rising_weights_that_zigzags_between_ranks(team):
    path = [step // 4 * 2 + step % 2 + 100 * (step // 2 % 2) for step in range(200)]
    weights = {tuple(sorted(path[step : step + 2])): 1.0 + step for step in range(199)}
    assert pairs_of(parallel_localmax(team, graph_of(200, weights))) == heaviest_first(weights)


def test_no_vertices(team):
    graph, nothing = graph_of(0, {}), np.empty(0, np.int64)
    assert len(parallel_localmax(team, graph)) == len(parallel_dynamic(team, graph, nothing, nothing)) == 0


@pytest.mark.parametrize("batch", [1, 12, 150])
def test_batches_keep_the_invariant_alike_on_any_number_of_ranks(team, batch):
    for seed in range(12):
        order = 3 + 7 * seed
        history = random_updates(seed, order, 60 + 6 * batch, deleting=0.4)
        mate = parallel_localmax(team, graph_of(order, after(history[:60])))
        for end in range(60 + batch, len(history) + 1, batch):
            weights = after(history[:end])
            touched = np.array([update[:2] for update in history[end - batch : end]]).ravel()
            alone = parallel_dynamic(Solo(), graph_of(order, weights), mate, touched)
            mate = parallel_dynamic(team, graph_of(order, weights), mate, touched)
            assert too_heavy(weights, pairs_of(mate)) == []
            assert mate.tolist() == alone.tolist()


def test_one_batch_of_all_edges_gives_the_static_matching(team):
    for seed in range(8):
        weights = after(random_updates(seed, 80, 300))
        mate = parallel_dynamic(team, graph_of(80, weights), np.full(80, -1), np.arange(80))
        assert pairs_of(mate) == heaviest_first(weights)


def test_a_batch_leaves_a_matching_that_meets_the_invariant_alone(team):
    graph = graph_of(4, {(0, 1): 2, (1, 2): 4, (2, 3): 2})
    assert pairs_of(parallel_dynamic(team, graph, np.array([1, 0, 3, 2]), np.arange(4))) == [(0, 1), (2, 3)]


def test_a_rank_holds_only_its_own_vertices_and_their_halo():
    weights = after(random_updates(2, 300, 400))
    shares = list(deal(graph_of(300, weights), 4))
    assert np.concatenate([share.ids[share.own] for share in shares]).tolist() == list(range(300))
    for share in shares:
        own = set(share.ids[share.own].tolist())
        edges = {edge: weight for edge, weight in weights.items() if own & set(edge)}
        high, low, weight = share.graph.edges()
        assert after(zip(share.ids[low], share.ids[high], weight, strict=True)) == edges
        assert set(share.ids.tolist()) == own.union(*edges)


def test_match_launches_its_ranks():
    assert ppneo.match([], updates=counter_example(4), ranks=2).weight == 306
