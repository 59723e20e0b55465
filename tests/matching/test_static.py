"""The algorithms that match a graph once."""

import numpy as np
import pytest

import ppneo
from ppneo.matching.optimal import MOST_VERTICES
from ppneo.matching.self_stabilising import self_stabilising
from tests.matching.graphs import (
    as_triples,
    graph_of,
    greedy_pairs,
    optimum,
    pairs_of,
    random_updates,
    weight_of,
    weights_after,
)

GRAPHS = [weights_after(random_updates(seed, 2 + seed % 29, 3 * seed)) for seed in range(60)]


@pytest.mark.parametrize("algorithm", ["greedy", "localmax", "self-stabilising"])
def test_takes_the_heaviest_edge_first_and_so_half_the_optimum(algorithm):
    for weights in GRAPHS:
        matching = ppneo.match(as_triples(weights), algorithm=algorithm)
        assert matching.pairs == greedy_pairs(weights)
        assert matching.weight == pytest.approx(weight_of(weights, matching.pairs))
        assert matching.weight >= optimum(weights) / 2


def test_optimal_agrees_with_another_solver():
    for weights in GRAPHS:
        pairs = ppneo.match(as_triples(weights), algorithm="optimal").pairs
        assert weight_of(weights, pairs) == pytest.approx(optimum(weights), rel=1e-12)


@pytest.mark.parametrize("unit", [1e-300, 1, 1e190])
def test_optimal_sees_a_tiny_difference_at_any_scale(unit):
    path = [(0, 1, unit), (1, 2, 2 * unit), (2, 3, unit * (1 + 1e-14))]
    assert ppneo.match(path, algorithm="optimal").pairs == [(0, 1), (2, 3)]


def test_optimal_refuses_a_large_graph():
    with pytest.raises(ppneo.PpneoError, match="Use localmax"):
        ppneo.match([(vertex, vertex + 1, 1) for vertex in range(MOST_VERTICES)], algorithm="optimal")


def test_self_stabilising_recovers_from_any_state():
    for seed, weights in enumerate(GRAPHS):
        random_choices = np.random.default_rng(seed).integers(-1, 30, 30)
        assert pairs_of(self_stabilising(graph_of(30, weights), random_choices)) == greedy_pairs(weights)


@pytest.mark.parametrize("spoke_weight", [lambda leaf: 1, lambda leaf: 500 - leaf])
@pytest.mark.parametrize("free_leaves", [0, 3])
def test_a_hub_that_is_rejected_again_and_again(spoke_weight, free_leaves):
    """All but the hub's last choices have a heavier edge elsewhere, so it comes to sort its row."""
    leaves = range(1, 101)
    weights = {(0, leaf): spoke_weight(leaf) for leaf in leaves}
    ranked = sorted(leaves, key=lambda leaf: (spoke_weight(leaf), leaf), reverse=True)
    weights |= {(leaf, 200 + place): 1000 for place, leaf in enumerate(ranked[: 100 - free_leaves])}
    assert ppneo.match(as_triples(weights)).pairs == greedy_pairs(weights)
