"""`ppneo.Matcher`, and the maximal matching under `anand`."""

import math
import random
from collections import Counter

import numpy as np
import pytest

import ppneo
from ppneo.matching.algorithms import LIVE
from ppneo.matching.graph import NONE
from ppneo.matching.maximal import FREE, MaximalMatching
from tests.matching.graphs import (
    as_triples,
    edges_breaking_invariant,
    greedy_pairs,
    plain_incremental,
    random_updates,
    weights_after,
)


def after_each_update(algorithm, seed):
    """The updates so far and the matcher, which starts with some of the vertices and meets the others on the way."""
    history = random_updates(seed, 5 + 3 * seed, 300, revisiting=0.5)
    matcher = ppneo.Matcher(as_triples(weights_after(history[:10])), algorithm=algorithm)
    for end, (u, v, weight) in enumerate(history[10:], start=11):
        if weight:
            matcher.add(u, v, weight)
        else:
            matcher.remove(u, v)
        yield history[:end], matcher


@pytest.mark.parametrize("algorithm", LIVE)
def test_pairs_mates_and_weight_agree_after_every_update(algorithm):
    for seed in range(4):
        for history, matcher in after_each_update(algorithm, seed):
            weights, pairs = weights_after(history), matcher.pairs
            mates = dict(pairs) | {v: u for u, v in pairs}
            assert [matcher.mate(vertex) for vertex in range(15)] == [mates.get(vertex) for vertex in range(15)]
            assert len(mates) == 2 * len(pairs)
            assert matcher.weight == math.fsum(weights[pair] for pair in pairs)


def test_dynamic_keeps_the_invariant_after_every_update():
    for seed in range(12):
        for history, matcher in after_each_update("dynamic", seed):
            assert edges_breaking_invariant(weights_after(history), matcher.pairs) == []


def test_incremental_is_algorithm_3_8():
    for seed in range(12):
        *_, (history, matcher) = after_each_update("incremental", seed)
        start = weights_after(history[:10])
        assert matcher.pairs == plain_incremental(start, greedy_pairs(start), history[10:])


@pytest.mark.parametrize("algorithm", ["dynamic", "incremental"])
def test_a_tie_goes_by_name_whatever_the_order_of_arrival(algorithm):
    ascending = [
        -(2**80),
        -(2**70) - 1,
        -(2**70),
        -(2**62),
        -1,
        0,
        2**62 - 1,
        2**62,
        2**80,
        "",
        "a",
        "a\0",
        "ab",
        "é",
        "😀",
    ]
    for seed in range(5):
        leaves = random.Random(seed).sample(ascending, len(ascending))
        matcher = ppneo.Matcher([("hub", "first", 2), ("hub", leaves[0], 1)], algorithm=algorithm)
        for leaf in leaves[1:]:
            matcher.add("hub", leaf, 1)
        taken = []
        for _ in leaves:
            matcher.remove("hub", matcher.mate("hub"))
            taken.append(matcher.mate("hub"))
        assert taken == ascending[::-1]


def test_a_hub_grows_and_shrinks():
    matcher = ppneo.Matcher()
    for leaf in range(1, 3000):
        matcher.add(0, leaf, leaf)
    for leaf in range(2999, 1000, -1):
        assert matcher.mate(0) == leaf
        matcher.remove(leaf, 0)
    matcher.change(0, 5, 5000)
    assert (matcher.pairs, matcher.weight) == ([(0, 5)], 5000)


def test_a_light_pair_outlasts_a_heavy_one():
    matcher = ppneo.Matcher([("a", "b", 1e200), ("c", "d", 0.1)])
    assert matcher.weight == 1e200
    matcher.remove("a", "b")
    assert matcher.weight == 0.1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda matcher: matcher.add(1, 2, math.nan), r"The edge is \(1, 2, nan\). Give \(u, v, weight\)"),
        (lambda matcher: matcher.change(1.0, 2, 3), r"The edge is \(1.0, 2, 3\)"),
        (lambda matcher: matcher.remove(1, None), "None is no vertex. Give an integer or a string"),
        (lambda matcher: matcher.mate([1]), r"\[1\] is no vertex"),
        (lambda _: ppneo.Matcher([(1, 2)]), r"edges\[0\] is \(1, 2\)"),
        (lambda _: ppneo.Matcher(algorithm="greedy"), "greedy cannot take one update at a time. Choose from anand"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, message):
    matcher = ppneo.Matcher()
    matcher.add(np.int32(1), np.int64(2), np.float32(5))
    with pytest.raises(ppneo.PpneoError, match=message):
        call(matcher)
    assert (matcher.pairs, matcher.weight) == ([(1, 2)], 5)


@pytest.mark.parametrize(("vertex_count", "most_edges", "top_level"), [(6, 12, 1), (30, 40, 1), (40, 300, 2)])
def test_the_maximal_matching_keeps_its_three_invariants(vertex_count, most_edges, top_level):
    """Half of the deletions hit a matched edge, and vertex 0 is a hub, so vertices rise and fall through the levels."""
    rng, matching = random.Random(vertex_count), MaximalMatching(random.Random(0))
    edges, mates, levels_seen = set(), {}, set()
    for step in range(900):
        u, v = sorted(rng.sample(range(vertex_count), 2))
        edge = (0 if rng.random() < 0.4 else u, v)
        if len(edges) >= (most_edges if step < 700 else 1):
            matched = [(u, v) for u, v in mates.items() if u < v]
            edge = rng.choice(rng.choice([matched, sorted(edges)]))
        changed = matching.delete(*edge) if edge in edges else matching.insert(*edge)
        edges ^= {edge}

        mates |= {vertex: matching.mate(vertex) for vertex in changed}
        level = {vertex: state.level for vertex, state in matching.vertices.items()}
        assert all(mates.get(vertex, NONE) == matching.mate(vertex) for vertex in range(vertex_count))
        assert all((u, v) in edges and mates[v] == u and level[u] == level[v] for u, v in mates.items() if u < v)
        assert all((level[vertex] == FREE) == (matching.mate(vertex) == NONE) for vertex in level)
        assert all(max(level[u], level[v]) > FREE for u, v in edges)
        neighbours_below = Counter(
            (end, above) for u, v in edges for end in (u, v) for above in range(max(level[u], level[v]) + 1, 4)
        )
        assert all(count < 4**above for (_, above), count in neighbours_below.items())
        levels_seen |= set(level.values())
    assert max(levels_seen) >= top_level
