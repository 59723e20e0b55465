import numpy as np
import pytest

import ppneo
from ppneo.matching.optimal import MOST_VERTICES
from ppneo.matching.self_stabilising import self_stabilising
from tests.matching.graphs import (
    after,
    graph_of,
    heaviest_first,
    optimum,
    pairs_of,
    random_updates,
    triples,
    weight_of,
)

GRAPHS = [after(random_updates(seed, 2 + seed % 29, 3 * seed)) for seed in range(60)]


@pytest.mark.parametrize("algorithm", ["greedy", "localmax", "self-stabilising"])
def test_takes_the_heaviest_edge_first_and_so_half_the_optimum(algorithm):
    for weights in GRAPHS:
        matching = ppneo.match(triples(weights), algorithm=algorithm)
        assert matching.pairs == heaviest_first(weights)
        assert matching.weight == pytest.approx(weight_of(weights, matching.pairs))
        assert matching.weight >= optimum(weights) / 2


def test_optimal_agrees_with_another_solver():
    for weights in GRAPHS:
        pairs = ppneo.match(triples(weights), algorithm="optimal").pairs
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
        nonsense = np.random.default_rng(seed).integers(-1, 30, 30)
        assert pairs_of(self_stabilising(graph_of(30, weights), nonsense)) == heaviest_first(weights)


@pytest.mark.parametrize("spokes", [lambda leaf: 1, lambda leaf: 500 - leaf])
@pytest.mark.parametrize("loyal", [0, 3])
def test_a_hub_that_is_turned_down_again_and_again(spokes, loyal):
    leaves = range(1, 101)
    weights = {(0, leaf): spokes(leaf) for leaf in leaves}
    ranked = sorted(leaves, key=lambda leaf: (spokes(leaf), leaf), reverse=True)
    weights |= {(leaf, 200 + place): 1000 for place, leaf in enumerate(ranked[: 100 - loyal])}
    assert ppneo.match(triples(weights)).pairs == heaviest_first(weights)
