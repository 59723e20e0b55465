"""The parallel algorithms, on real MPI ranks."""

import numpy as np
import pytest

import ppneo
from ppneo.matching.parallel_dynamic import parallel_dynamic
from ppneo.matching.parallel_localmax import parallel_localmax
from ppneo.matching.shares import distribute
from ppneo.ranks.assemble import assemble_team
from ppneo.ranks.team import SingleRank
from tests.matching.graphs import (
    counter_example,
    edges_breaking_invariant,
    graph_of,
    greedy_pairs,
    pairs_of,
    random_updates,
    weights_after,
)


@pytest.fixture(scope="module", params=[1, 2, 3, 4])
def team(request):
    """Launching is slow, so all tests share one team of each size."""
    with assemble_team(request.param, most=4) as team:
        yield team


def test_static_matching_is_the_same_on_any_number_of_ranks(team):
    for seed in range(80):
        vertex_count = 2 + seed * (seed % 7)
        weights = weights_after(random_updates(seed, vertex_count, seed * (seed % 11)))
        assert pairs_of(parallel_localmax(team, graph_of(vertex_count, weights))) == greedy_pairs(weights)


def test_a_path_of_rising_weights_that_zigzags_between_ranks(team):
    # The path is 0, 1, 100, 101, 2, 3, 102, 103 and so on.
    path = [step // 4 * 2 + step % 2 + 100 * (step // 2 % 2) for step in range(200)]
    weights = {tuple(sorted(path[step : step + 2])): 1.0 + step for step in range(199)}
    assert pairs_of(parallel_localmax(team, graph_of(200, weights))) == greedy_pairs(weights)


def test_no_vertices(team):
    graph, nothing = graph_of(0, {}), np.empty(0, np.int64)
    assert len(parallel_localmax(team, graph)) == len(parallel_dynamic(team, graph, nothing, nothing)) == 0


@pytest.mark.parametrize("batch", [1, 12, 150])
def test_batches_keep_the_invariant_alike_on_any_number_of_ranks(team, batch):
    for seed in range(12):
        vertex_count = 3 + 7 * seed
        history = random_updates(seed, vertex_count, 60 + 6 * batch, revisiting=0.4)
        mate = parallel_localmax(team, graph_of(vertex_count, weights_after(history[:60])))
        for end in range(60 + batch, len(history) + 1, batch):
            weights = weights_after(history[:end])
            touched = np.array([(u, v) for u, v, _ in history[end - batch : end]]).ravel()
            alone = parallel_dynamic(SingleRank(), graph_of(vertex_count, weights), mate, touched)
            mate = parallel_dynamic(team, graph_of(vertex_count, weights), mate, touched)
            assert edges_breaking_invariant(weights, pairs_of(mate)) == []
            assert mate.tolist() == alone.tolist()


def test_one_batch_of_all_edges_gives_the_static_matching(team):
    for seed in range(8):
        weights = weights_after(random_updates(seed, 80, 300))
        mate = parallel_dynamic(team, graph_of(80, weights), np.full(80, -1), np.arange(80))
        assert pairs_of(mate) == greedy_pairs(weights)


def test_a_batch_leaves_a_matching_that_meets_the_invariant_alone(team):
    graph = graph_of(4, {(0, 1): 2, (1, 2): 4, (2, 3): 2})
    assert pairs_of(parallel_dynamic(team, graph, np.array([1, 0, 3, 2]), np.arange(4))) == [(0, 1), (2, 3)]


def test_a_rank_holds_only_its_own_vertices_and_their_halo():
    weights = weights_after(random_updates(2, 300, 400))
    shares = list(distribute(graph_of(300, weights), 4))
    assert np.concatenate([share.ids[share.owned] for share in shares]).tolist() == list(range(300))
    for share in shares:
        own = set(share.ids[share.owned].tolist())
        edges = {edge: weight for edge, weight in weights.items() if own & set(edge)}
        high, low, weight = share.graph.edges()
        assert weights_after(zip(share.ids[low], share.ids[high], weight, strict=True)) == edges
        assert set(share.ids.tolist()) == own.union(*edges)


def test_match_launches_its_ranks():
    assert ppneo.match([], updates=counter_example(4), ranks=2).weight == 306
