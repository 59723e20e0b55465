"""The parallel algorithms and the reading of their input, on real MPI ranks."""

import os
from pathlib import Path

import numpy as np
import pytest

import ppneo
from ppneo.formats.edge_list import read_edges, read_updates, share_out
from ppneo.formats.metis import read_metis
from ppneo.matching.names import NamedEdges
from ppneo.matching.on_ranks import match_on_ranks
from ppneo.matching.parallel_dynamic import parallel_dynamic
from ppneo.matching.parallel_localmax import parallel_localmax
from ppneo.matching.shares import distribute
from ppneo.ranks.assemble import assemble_team
from ppneo.ranks.team import SingleRank
from tests.matching.graphs import (
    as_triples,
    counter_example,
    edges_breaking_invariant,
    graph_of,
    greedy_pairs,
    pairs_of,
    plain_incremental,
    random_updates,
    weight_of,
    weights_after,
)


@pytest.fixture(scope="module", params=[1, 2, 3, 4])
def team(request):
    """Launching is slow, so all tests share one team of each size."""
    with assemble_team(request.param, most=4) as team:
        yield team


up_to_three_ranks = pytest.mark.parametrize("team", [1, 2, 3], indirect=True)
"""Three have a first, a middle and a last piece of the input. A fourth would only take time."""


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


def pairs_on(team, algorithm, edges, updates=()):
    """The matched pairs, after checking the weights that come with them. Each rank starts with a piece of the input."""
    pieces = [NamedEdges.of(each).split(team.size) for each in (edges, updates)]
    matched = match_on_ranks(team, *pieces, algorithm)
    pairs, weights = list(map(tuple, matched.ends.tolist())), weights_after([*edges, *updates])
    assert matched.weight.tolist() == [weights[pair] for pair in pairs]
    assert len({vertex for pair in pairs for vertex in pair}) == 2 * len(pairs)
    return pairs


def graphs_and_batches(count):
    for seed in range(count):
        history = random_updates(seed, 3 + 5 * seed, 10 * seed + [1, 12, 150][seed % 3], revisiting=0.4)
        yield weights_after(history[: 10 * seed]), history[10 * seed :]


@up_to_three_ranks
def test_dealt_pieces_give_the_same_matchings_as_a_whole_graph(team):
    for weights, batch in graphs_and_batches(8):
        final = weights_after(as_triples(weights) + batch)
        assert pairs_on(team, "localmax", as_triples(weights), batch) == greedy_pairs(final)

        mate = parallel_localmax(SingleRank(), graph_of(60, weights))
        touched = np.array([(u, v) for u, v, _ in batch]).ravel()
        alone = parallel_dynamic(SingleRank(), graph_of(60, final), mate, touched)
        assert pairs_on(team, "dynamic", as_triples(weights), batch) == pairs_of(alone)


@up_to_three_ranks
def test_incremental_on_an_empty_matching_is_localmax(team):
    for seed in range(8):
        weights = weights_after(random_updates(seed, 10 + 10 * seed, 200))
        assert pairs_on(team, "incremental", [], as_triples(weights)) == greedy_pairs(weights)


@up_to_three_ranks
def test_incremental_ends_maximal_and_no_lighter_than_the_pairs_that_the_batch_left_alone(team):
    for weights, batch in graphs_and_batches(12):
        final = weights_after(as_triples(weights) + batch)
        pairs = pairs_on(team, "incremental", as_triples(weights), batch)
        matched = {vertex for pair in pairs for vertex in pair}
        assert all(matched & set(edge) for edge in final)
        left_alone = set(greedy_pairs(weights)) - {(u, v) for u, v, _ in batch}
        assert weight_of(final, pairs) >= weight_of(final, sorted(left_alone))


@up_to_three_ranks
def test_incremental_takes_a_single_edge_as_algorithm_3_8_does(team):
    # On a tree the two freed vertices cannot want the same neighbour, which 3.8 would give to the first to ask.
    rng = np.random.default_rng(0)
    for _ in range(8):
        number = rng.permutation(30).tolist()
        tree = [sorted((number[child], number[rng.integers(child)])) for child in range(1, 30)]
        (u, v, weight), *edges = [(u, v, rng.random()) for u, v in tree]
        weights, insertion = weights_after(edges), [(u, v, 2 * weight)]
        expected = plain_incremental(weights, greedy_pairs(weights), insertion)
        assert pairs_on(team, "incremental", edges, insertion) == expected


@up_to_three_ranks
def test_incremental_makes_no_swap_that_gains_nothing(team):
    assert pairs_on(team, "incremental", [(0, 1, 1), (2, 3, 1)], [(1, 2, 2), (0, 3, 2)]) == [(0, 1), (2, 3)]


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-8", "\r"), ("utf-16", "\n")])
@up_to_three_ranks
def test_ranks_read_a_file_as_one_process_does(team, tmp_path, encoding, line_end):
    # Only the later lines have names that are no small integers, so the ranks' pieces differ in kind.
    edges = random_updates(1, 40, 120) + [(f"é{u}", 2**70 * v, weight) for u, v, weight in random_updates(1, 9, 9)]
    updates = random_updates(5, 40, 200, revisiting=0.5)
    edge_lines = ["# edges", *(f"{u} {v} {weight}" for u, v, weight in edges)]
    update_lines = [f"+ {u} {v} {weight}" if weight else f"- {v} {u}" for u, v, weight in updates]
    (tmp_path / "edges").write_text("\n".join(edge_lines), encoding, newline=line_end)
    (tmp_path / "updates").write_text("\n".join(update_lines), encoding, newline=line_end)

    pieces = share_out(team, tmp_path / "edges", read_edges), share_out(team, tmp_path / "updates", read_updates)
    assert all(map(callable, pieces[0])) == (team.size > 1 and line_end == "\r\n")
    pairs = match_on_ranks(team, *pieces, "localmax").ends.tolist()
    assert list(map(tuple, pairs)) == ppneo.match(edges, updates=updates, algorithm="greedy").pairs


@pytest.mark.parametrize(("fault", "message"), [(b"1 2", "'1 2' is no edge"), (b"\xe9 2 3", "byte 0xe9 is not UTF-8")])
@up_to_three_ranks
def test_ranks_name_the_first_bad_line_and_can_go_on(team, tmp_path, fault, message):
    for bad_line in (1, 40, 99):
        lines = [fault if number in (bad_line, 100) else b"10 20 30" for number in range(1, 101)]
        (tmp_path / "edges").write_bytes(b"\r\n".join(lines))
        with pytest.raises(ppneo.PpneoError, match=f"edges, line {bad_line}: {message}"):
            pieces = share_out(team, tmp_path / "edges", read_edges)
            match_on_ranks(team, pieces, NamedEdges.of([]).split(team.size), "localmax")


@up_to_three_ranks
def test_a_file_that_the_ranks_cannot_see_is_read_for_them(team):
    reading, writing = os.pipe()
    os.write(writing, b"1 2 3\n2 3 4\n")
    os.close(writing)
    with os.fdopen(reading):
        pieces = share_out(team, Path(f"/dev/fd/{reading}"), read_edges)
    assert NamedEdges.joined(pieces).ends.tolist() == [[1, 2], [2, 3]]


@up_to_three_ranks
def test_ranks_read_a_metis_file_as_one_process_does(team, tmp_path):
    def read(lines):
        (tmp_path / "ring").write_text("\n".join(lines))
        sizes, edges = read_metis(tmp_path / "ring", team)
        return sizes.tolist(), sorted(zip(edges.u.tolist(), edges.v.tolist(), strict=True))

    # The vertex with weight n is on line 2n + 1.
    ring = ["% a ring", "40 40 10"]
    for vertex in range(40):
        ring += [f"{vertex + 1} {(vertex - 1) % 40 + 1} {(vertex + 1) % 40 + 1}", "% between"]
    assert read([*ring, "", ""]) == (list(range(1, 41)), sorted([(0, 39), *((u, u + 1) for u in range(39))]))
    assert read(["% long" * 500, *ring]) == read(ring)
    for lines, message in [
        ([*ring[:60], "30 x", *ring[61:80], "y", ring[81]], "line 61: 'x' is no vertex"),
        ([*ring[:60], "30 29", *ring[61:]], "line 63: vertex 31 lists 30, but 30 does not"),
        (ring[:70], "line 69: the file ends here"),
        ([*ring, "", "7"], "line 84: .* one more"),
    ]:
        with pytest.raises(ppneo.PpneoError, match=message):
            read(lines)
