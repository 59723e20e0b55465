"""The algorithms that repair a matching after each update."""

import pytest

import ppneo
from tests.matching.graphs import (
    as_triples,
    counter_example,
    greedy_pairs,
    optimum,
    random_updates,
    weight_of,
    weights_after,
)


def graphs_and_matchings(algorithm):
    """The graph and its matching at many points of many sequences of updates."""
    for seed in range(24):
        history = random_updates(seed, 4 + seed, 90, revisiting=0.4)
        for end in range(20, 90, 3):
            matching = ppneo.match(
                as_triples(weights_after(history[:20])), algorithm=algorithm, updates=history[20:end]
            )
            yield weights_after(history[:end]), matching


@pytest.mark.parametrize(("algorithm", "bound"), [("dynamic", 1 / 2), ("anand", 1 / 8)])
def test_meets_its_bound(algorithm, bound):
    for weights, matching in graphs_and_matchings(algorithm):
        assert matching.weight == pytest.approx(weight_of(weights, matching.pairs))
        assert matching.weight >= bound * optimum(weights)


def test_incremental_stays_maximal():
    for weights, matching in graphs_and_matchings("incremental"):
        matched = {vertex for pair in matching.pairs for vertex in pair}
        assert matching.weight == pytest.approx(weight_of(weights, matching.pairs))
        assert all(matched & set(edge) for edge in weights)


def test_anand_is_greedy_where_each_edge_has_a_level_of_its_own():
    for seed in range(40):
        history = random_updates(seed, 9, 60, revisiting=0.4)
        # 61 is prime, so these are 60 different powers of two in a scrambled order.
        powers = [2.0 ** (index * 37 % 61) for index in range(60)]
        history = [(u, v, power if weight else 0.0) for (u, v, weight), power in zip(history, powers, strict=True)]
        assert ppneo.match([], algorithm="anand", updates=history).pairs == greedy_pairs(weights_after(history))


def test_anand_sees_no_difference_within_a_level():
    assert ppneo.match([(0, 1, 4)], algorithm="anand", updates=[(1, 2, 7.9)]).pairs == [(0, 1)]
    assert ppneo.match([(0, 1, 4)], algorithm="anand", updates=[(1, 2, 7.9), (0, 1)]).pairs == [(1, 2)]


def test_a_static_algorithm_matches_the_graph_after_the_updates():
    for weights, matching in graphs_and_matchings("localmax"):
        assert matching.pairs == greedy_pairs(weights)


@pytest.mark.parametrize(
    ("rungs", "algorithm", "weight"),
    [
        (4, "incremental", 108),
        (4, "dynamic", 306),
        (4, "optimal", 306),
        (39, "incremental", 178),
        (39, "dynamic", 2401),
    ],
)
def test_the_counter_example(rungs, algorithm, weight):
    assert ppneo.match([], algorithm=algorithm, updates=counter_example(rungs)).weight == weight
