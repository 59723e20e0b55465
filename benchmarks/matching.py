"""Matching beside NetworKit, and on several ranks. Needs the extras `mpi` and `bench`.

python -m benchmarks.matching [static] [dynamic] [speedup] [path] [traffic]
"""

import sys
from collections.abc import Iterator
from functools import cache

import networkit
import numpy as np
from networkit.dynamics import GraphEvent, GraphEventType

from benchmarks import on_ranks
from benchmarks.markdown import table
from benchmarks.timing import best_seconds
from ppneo.arrays import Ints
from ppneo.matching.dynamic import dynamic
from ppneo.matching.graph import Edges, Graph, build_graph
from ppneo.matching.localmax import localmax
from ppneo.matching.parallel_dynamic import distribute_repair, repair_share
from ppneo.matching.parallel_localmax import match_share, parallel_localmax
from ppneo.matching.shares import distribute
from ppneo.matching.updates import after_updates, build_with_room, locate
from ppneo.ranks.launched import launch

MILLION = 1_000_000
SHAPES = ("mesh", "random")
RANKS = (2, 3, 4, 8)
INSERTION, DELETION, CHANGE = UPDATE_KINDS = range(3)


@cache
def graph_of(shape: str, vertex_count: int) -> Graph:
    """Four edges a vertex, of random weight: to the vertices around it on a torus, or between any two."""
    random = np.random.default_rng(0)
    if shape == "random":
        u, v = random.integers(vertex_count, size=(2, 4 * vertex_count))
    else:
        width = round(vertex_count**0.5)
        u = np.repeat(np.arange(vertex_count), 4)
        v = (u + np.tile([1, width - 1, width, width + 1], vertex_count)) % vertex_count
    return build_graph(vertex_count, Edges(u, v, 1 - random.random(len(u))))


def with_updates(graph: Graph, count: int) -> tuple[Graph, Edges]:
    """The graph with room for some updates, and those: insertions, deletions and changes of weight, a third each."""
    random, edges = np.random.default_rng(1), graph.edges()
    chosen = random.choice(len(edges.u), count, replace=False)
    u, v, weight = edges.u[chosen], edges.v[chosen], 1 - random.random(count)
    kind = random.integers(len(UPDATE_KINDS), size=count)
    v[kind == INSERTION] = random.integers(graph.vertex_count, size=np.count_nonzero(kind == INSERTION))
    weight[kind == DELETION] = 0
    updates = Edges(u, v, weight).where(u != v)
    return build_with_room(graph.vertex_count, edges, updates), updates


def matching_weight(graph: Graph, mate: Ints) -> float:
    return graph.matched_weights(mate).sum() / 2


def in_networkit(graph: Graph) -> networkit.Graph:
    u, v, weight = graph.edges()
    return networkit.GraphFromCoo((weight, (u, v)), n=graph.vertex_count, weighted=True)


def suitor(graph: networkit.Graph, presorted: bool = False) -> networkit.matching.Matching:
    return networkit.matching.SuitorMatcher(graph, presorted).run().getMatching()


def static_row(shape: str) -> list[object]:
    graph = graph_of(shape, MILLION)
    their_graph = in_networkit(graph)
    assert np.isclose(matching_weight(graph, localmax(graph)), suitor(their_graph).weight(their_graph))
    ours = best_seconds(lambda: localmax(graph), runs=5)
    theirs = best_seconds(lambda: suitor(their_graph), runs=5)
    sorting = best_seconds(lambda: networkit.graphtools.sortEdgesByWeight(their_graph, True), runs=1)
    theirs_presorted = best_seconds(lambda: suitor(their_graph, presorted=True), runs=5)
    return [shape, f"{ours:.3f}", f"{theirs:.3f}", f"{sorting:.3f} + {theirs_presorted:.3f}"]


def print_static() -> None:
    columns = ["graph", "`localmax`", "Suitor", "sorting + SortSuitor"]
    table("A million vertices, 4 million edges: seconds, best of 5", columns, map(static_row, SHAPES))


def networkit_update_seconds(graph: Graph, updates: Edges) -> float:
    """How long NetworKit's dynamic matcher takes for all the updates. A change is a deletion and an insertion."""
    their_graph = in_networkit(graph)
    matcher = networkit.matching.DynamicBSuitorMatcher(their_graph, 1).run()
    triples = list(zip(updates.u.tolist(), updates.v.tolist(), updates.weight.tolist(), strict=True))

    def make_updates() -> None:
        for u, v, weight in triples:
            if their_graph.hasEdge(u, v):
                their_graph.removeEdge(u, v)
                matcher.update(GraphEvent(GraphEventType.EDGE_REMOVAL, u, v, 0))
            if weight:
                their_graph.addEdge(u, v, weight)
                matcher.update(GraphEvent(GraphEventType.EDGE_ADDITION, u, v, weight))

    return best_seconds(make_updates, runs=1)


def dynamic_row(shape: str) -> list[object]:
    original = graph_of(shape, MILLION)
    original_edges = original.edges()
    graph, updates = with_updates(original, 100_000)
    count = len(updates.u)
    mate = localmax(graph)
    # A first call with no updates loads the compiled code.
    dynamic(graph, mate, locate(graph, updates.where(np.zeros(count, bool))))

    making_room = best_seconds(lambda: build_with_room(graph.vertex_count, original_edges, updates), runs=1) / count
    ours = best_seconds(lambda: dynamic(graph, mate, locate(graph, updates)), runs=1) / count
    recomputing = best_seconds(lambda: localmax(graph), runs=3)
    theirs = networkit_update_seconds(original, updates) / count

    microseconds = [f"{seconds * 1e6:,.1f}" for seconds in (ours, making_room, theirs, recomputing)]
    weight_ratio = matching_weight(graph, mate) / matching_weight(graph, localmax(graph))
    return [shape, *microseconds, f"{weight_ratio:.4f}", f"{recomputing / (ours + making_room):,.0f}"]


def print_dynamic() -> None:
    columns = ["graph", "`dynamic`", "rebuilding the graph with room", "NetworKit, called from Python"]
    columns += ["recomputing", "weight over recomputed", "times cheaper, with the rebuilding"]
    table("100,000 updates to a million vertices: microseconds each", columns, map(dynamic_row, SHAPES))


def launch_and_match(graph: Graph) -> None:
    with launch(2) as team:
        parallel_localmax(team, graph)


def speedup_row(shape: str) -> list[object]:
    graph = graph_of(shape, 2_500_000)
    one_rank = best_seconds(lambda: localmax(graph), runs=3)
    two_ranks = on_ranks.measure(match_share, distribute(graph, 2), runs=4).seconds
    with_launching = best_seconds(lambda: launch_and_match(graph), runs=1)
    return [shape, f"{one_rank:.3f}", f"{two_ranks:.3f}", f"{one_rank / two_ranks:.2f}", f"{with_launching:.1f}"]


def print_speedup() -> None:
    columns = ["graph", "1 rank", "2 ranks", "speed-up", "2 ranks, with launching and distributing"]
    table("10 million edges: seconds", columns, map(speedup_row, SHAPES))


def path_row(name: str, path: Ints) -> list[object]:
    rising_weights = np.arange(1.0, len(path))
    graph = build_graph(len(path), Edges(path[:-1], path[1:], rising_weights))
    cost = on_ranks.measure(match_share, distribute(graph, 2), runs=2)
    one_rank = best_seconds(lambda: localmax(graph), runs=2)
    return [name, cost.supersteps, cost.bytes_sent, f"{cost.seconds:.4f}", f"{one_rank:.4f}"]


def print_path() -> None:
    step = np.arange(20_000)
    # Every other pair gets its numbers from the upper half, which the second rank owns.
    rank_of_step = step // 2 % 2
    zigzag = np.argsort(np.argsort(rank_of_step, kind="stable"))
    rows = [path_row("numbered along it", step), path_row("changing rank at every pair", zigzag)]
    columns = ["vertices", "supersteps", "bytes", "seconds on 2 ranks", "on 1"]
    table("A path of 20,000 vertices with rising weights", columns, rows)


def traffic_rows() -> Iterator[list[object]]:
    for shape in SHAPES:
        original = graph_of(shape, 250_000)
        graph, updates = with_updates(original, 10_000)
        mate = localmax(graph)
        updated = after_updates(graph, locate(graph, updates))
        touched = np.append(updates.u, updates.v)
        for ranks in RANKS:
            static = on_ranks.measure(match_share, distribute(original, ranks))
            repair = on_ranks.measure(repair_share, distribute_repair(updated, mate, touched, ranks))
            yield [shape, ranks, static.supersteps, static.bytes_sent, repair.supersteps, repair.bytes_sent]


def print_traffic() -> None:
    columns = ["graph", "ranks", "`localmax`: supersteps", "bytes", "10,000 updates: supersteps", "bytes"]
    table("250,000 vertices, a million edges: messages between ranks", columns, traffic_rows())


SECTIONS = {
    "static": print_static,
    "dynamic": print_dynamic,
    "speedup": print_speedup,
    "path": print_path,
    "traffic": print_traffic,
}

if __name__ == "__main__":
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
