"""`ppneo.match` on odd graphs and bad input."""

import math

import numpy as np
import pytest

import ppneo
from ppneo.matching.algorithms import ALGORITHMS


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("edges", "updates", "weight", "pairs"),
    [
        ([], [], 0, []),
        ([(1, 1, 9), (1, 2, 1)], [(2, 2, 9)], 1, [(1, 2)]),
        ([(1, 2, 3), (2, 1, 5), (1, 2, 4)], [], 5, [(1, 2)]),
        ([(1, 2, 0), (3, 4, -1)], [(5, 6, -2)], 0, []),
        ([(1, 2, 5)], [(2, 1, 3)], 3, [(1, 2)]),
        ([(1, 2, 5), (2, 3, 1)], [(2, 1), (8, 9)], 1, [(2, 3)]),
        ([("b", "a", 1), (2**70, -1, 2)], [("c", 7, 4)], 7, [(-1, 2**70), (7, "c"), ("a", "b")]),
    ],
    ids=["empty", "loops", "repeats", "not positive", "change", "deletions", "names"],
)
def test_odd_graphs_get_the_natural_result(algorithm, edges, updates, weight, pairs):
    matching = ppneo.match(edges, algorithm=algorithm, updates=updates)
    assert (matching.weight, matching.pairs) == (weight, pairs)


def test_rows_of_an_integer_array_are_edges():
    assert ppneo.match(np.array([[1, 2, 3], [2, 3, 4]])).pairs == [(2, 3)]


@pytest.mark.parametrize("edge", [(1, 2), (1, 2, math.nan), (1, 2, math.inf), (1, 2, "x"), (None, 2, 1), 7])
def test_a_bad_edge_is_named(edge):
    with pytest.raises(ppneo.PpneoError, match=r"edges\[1\] is .* Give \(u, v, weight\)"):
        ppneo.match([(0, 1, 1), edge])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "best"}, "no algorithm 'best'. Choose from greedy"),
        ({"algorithm": "anand", "ranks": 2}, "choose localmax or dynamic"),
        ({"ranks": 0}, "ranks is 0"),
        ({"ranks": 1.5}, "ranks is 1.5"),
        ({"updates": [(1,)]}, r"updates\[0\]"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ppneo.PpneoError, match=message):
        ppneo.match([(0, 1, 1)], **options)
