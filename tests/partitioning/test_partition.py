"""A first run of the partitioner, on graphs of many shapes."""

import itertools
import math
import threading
from fractions import Fraction

import networkx
import numpy as np
import pytest

from ppneo import PpneoError
from ppneo.matching.graph import Edges
from ppneo.partitioning.partition import largest_allowed, partition
from ppneo.ranks.team import StoppedError

SHAPES = {
    "grid": networkx.grid_2d_graph(40, 50),
    "hubs": networkx.barabasi_albert_graph(1500, 2, seed=1),
    "tree": networkx.barabasi_albert_graph(1500, 1, seed=1),
    "caves": networkx.connected_caveman_graph(100, 9),
    "star": networkx.star_graph(1000),
    "small components": networkx.gnm_random_graph(1500, 500, seed=1),
    "no edges": networkx.empty_graph(700),
    "clique": networkx.complete_graph(20),
}


def keys_and_edges(graph):
    ends = np.array(networkx.convert_node_labels_to_integers(graph).edges, np.int64).reshape(-1, 2)
    return np.arange(len(graph)), Edges(ends[:, 0], ends[:, 1], np.ones(len(ends)))


def expected_limit(total, parts):
    return math.floor(Fraction(103, 100) * math.ceil(Fraction(int(total), parts)))


@pytest.mark.parametrize("parts", [1, 2, 7, 32])
@pytest.mark.parametrize("shape", SHAPES)
def test_parts_are_even_and_the_figures_true(capfd, shape, parts):
    keys, edges = keys_and_edges(SHAPES[shape])
    result = partition(keys, edges, parts)
    part, loads = result.state.parts, np.bincount(result.state.parts)
    assert len(loads) == min(parts, len(keys))
    assert 1 <= loads.min() <= loads.max() <= expected_limit(len(keys), parts)
    assert result.balance == pytest.approx(loads.max() / (len(keys) / parts))
    assert result.cut == sum(part[u] != part[v] for u, v in zip(edges.u, edges.v, strict=True))
    assert capfd.readouterr() == ("", "")


def test_the_limit_is_rounded_as_the_field_does():
    cases = [(34, 2), (34, 4), (100, 1), (199, 2), (15_606, 64), (5, 9)]
    assert [largest_allowed(total, parts) for total, parts in cases] == [17, 9, 103, 103, 251, 1]


def test_cuts_are_near_those_of_metis():
    pymetis = pytest.importorskip("pymetis", reason="it has no wheel for this platform")
    ratios = []
    for shape, parts in itertools.product(["grid", "hubs", "caves"], [2, 5, 16]):
        graph = networkx.convert_node_labels_to_integers(SHAPES[shape])
        theirs = pymetis.part_graph(parts, [list(graph[vertex]) for vertex in graph], recursive=False)
        ratios.append(partition(*keys_and_edges(graph), parts).cut / theirs.edge_cuts)
    assert np.exp(np.log(ratios).mean()) <= 1.10


@pytest.mark.parametrize("unit", [1e-9, 1, 1e150])
def test_a_ring_is_cut_at_its_lightest_edges(unit):
    keys = np.arange(1000)
    weight = np.where(keys % 250 == 17, 0.5, 10) * unit
    assert partition(keys, Edges(keys, np.roll(keys, -1), weight), 4).cut == pytest.approx(2 * unit, abs=0)


@pytest.mark.parametrize("seed", range(10))
def test_sizes_are_shared_and_groups_kept_together(seed):
    random = np.random.default_rng(seed)
    vertex_count, parts = 60 * (seed + 1), 2 + seed
    u, v = random.integers(vertex_count, size=(2, 2 * vertex_count))
    edges = Edges(u, v, random.integers(4, size=len(u)).astype(float))
    sizes = random.integers(9, size=vertex_count)
    # About a sixth of the vertices get a group, and the others -1.
    groups = random.integers(-vertex_count, vertex_count // 5, vertex_count).clip(-1)
    part = partition(np.arange(vertex_count), edges, parts, sizes=sizes, groups=groups).state.parts
    assert np.bincount(part, sizes).max() <= expected_limit(sizes.sum(), parts)
    assert len(set(zip(groups[groups >= 0], part[groups >= 0], strict=True))) == len(set(groups) - {-1})


def test_components_that_fit_are_not_cut():
    random = np.random.default_rng(0)
    halves = random.integers(40, 160, 12).tolist()
    paths = [networkx.path_graph(vertex_count) for half in halves for vertex_count in (half, 60, 200 - half)]
    assert partition(*keys_and_edges(networkx.disjoint_union_all(paths)), 12).cut == 0


def test_sizes_that_fit_only_one_way():
    keys, edges = keys_and_edges(networkx.path_graph(5))
    sizes = np.array([30, 20, 20, 30, 20])
    assert np.bincount(partition(keys, edges, 2, sizes=sizes).state.parts, sizes).tolist() == [60, 60]


def test_a_group_larger_than_a_part_is_an_error():
    with pytest.raises(PpneoError, match=r"2 parts of at most 3, .* up to 5\. Ask for fewer parts"):
        partition(*keys_and_edges(networkx.path_graph(6)), 2, groups=np.array([0, 0, 0, 0, 0, -1]))


def test_no_vertices():
    result = partition(*keys_and_edges(networkx.empty_graph(0)), 3)
    assert (result.state.parts.tolist(), result.cut) == ([], 0)


def test_the_order_of_rows_makes_no_difference():
    keys, edges = keys_and_edges(SHAPES["hubs"])
    row = np.random.default_rng(0).permutation(keys)
    shuffled = Edges(row[edges.v][::-1], row[edges.u][::-1], edges.weight)
    part = partition(np.argsort(row), shuffled, 4).state.parts
    assert part[row].tolist() == partition(keys, edges, 4).state.parts.tolist()


def test_a_run_can_be_stopped():
    stop = threading.Event()
    stop.set()
    with pytest.raises(StoppedError):
        partition(*keys_and_edges(SHAPES["grid"]), 4, stop=stop)
