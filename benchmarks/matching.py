"""Matching beside NetworKit, and on several ranks. Needs the extras `mpi` and `bench`.

python -m benchmarks.matching [static] [dynamic] [speedup] [path] [traffic]
"""

import sys
import time
from functools import cache

import networkit
import numpy as np
from networkit.dynamics import GraphEvent, GraphEventType

from benchmarks.markdown import table, verdict
from benchmarks.on_ranks import measure
from ppneo.matching.dynamic import dynamic
from ppneo.matching.graph import Edges, build_graph
from ppneo.matching.localmax import localmax
from ppneo.matching.parallel_dynamic import deal_batch, repair_share
from ppneo.matching.parallel_localmax import match_share, parallel_localmax
from ppneo.matching.shares import deal
from ppneo.matching.updates import build_with_room, locate, updated
from ppneo.ranks.launched import launch

MILLION = 1_000_000
SHAPES = ("mesh", "random")
RANKS = (2, 3, 4, 8)


@cache
def graph_of(shape, order):
    """Four edges a vertex, of random weight: to the vertices around it on a torus, or between any two."""
    random, width = np.random.default_rng(0), round(order**0.5)
    u = np.repeat(np.arange(order), 4)
    v = (u + np.tile([1, width - 1, width, width + 1], order)) % order
    if shape == "random":
        u, v = random.integers(order, size=(2, len(u)))
    return build_graph(order, Edges(u, v, 1 - random.random(len(u))))


def with_updates(graph, count):
    """A third each of deletions, changes of weight, and insertions between any two vertices, shuffled."""
    random, edges = np.random.default_rng(1), graph.edges()
    chosen = random.choice(len(edges.u), count, replace=False)
    u, v, weight = edges.u[chosen], edges.v[chosen], 1 - random.random(count)
    kind = random.integers(3, size=count)
    v[kind == 0] = random.integers(graph.order, size=np.count_nonzero(kind == 0))
    weight[kind == 1] = 0
    coming = Edges(u, v, weight).where(u != v)
    return build_with_room(graph.order, edges, coming), coming


def in_networkit(graph):
    u, v, weight = graph.edges()
    return networkit.GraphFromCoo((weight, (u, v)), n=graph.order, weighted=True)


def seconds(function, *arguments, repeats=1):
    def once():
        began = time.perf_counter()
        function(*arguments)
        return time.perf_counter() - began

    return min(once() for _ in range(repeats))


def suitor(graph, presorted=False):
    return networkit.matching.SuitorMatcher(graph, presorted).run().getMatching()


def static_row(shape):
    graph = graph_of(shape, MILLION)
    theirs = in_networkit(graph)
    assert np.isclose(graph.held(localmax(graph)).sum() / 2, suitor(theirs).weight(theirs))
    ours, plain = seconds(localmax, graph, repeats=5), seconds(suitor, theirs, repeats=5)
    sorting = seconds(networkit.graphtools.sortEdgesByWeight, theirs, True)
    presorted = seconds(suitor, theirs, True, repeats=5)
    return shape, f"{ours:.3f}", f"{plain:.3f}", f"{sorting:.3f} + {presorted:.3f}", verdict(ours <= plain)


def static():
    columns = ["graph", "`localmax`", "Suitor", "sorting + SortSuitor", "as fast as Suitor"]
    table("A million vertices, 4 million edges: seconds, best of 5", columns, map(static_row, SHAPES))


def replay(graph, matcher, updates):
    for u, v, weight in updates:
        if graph.hasEdge(u, v):
            graph.removeEdge(u, v)
            matcher.update(GraphEvent(GraphEventType.EDGE_REMOVAL, u, v, 0))
        if weight:
            graph.addEdge(u, v, weight)
            matcher.update(GraphEvent(GraphEventType.EDGE_ADDITION, u, v, weight))


def dynamic_row(shape):
    bare = graph_of(shape, MILLION)
    graph, coming = with_updates(bare, 100_000)
    count, mate = len(coming.u), localmax(graph)
    dynamic(graph, mate, locate(graph, coming.where(np.zeros(count, bool))))
    making_room = seconds(build_with_room, bare.order, bare.edges(), coming) / count
    ours = seconds(lambda: dynamic(graph, mate, locate(graph, coming))) / count
    afresh = seconds(localmax, graph, repeats=3)
    other = in_networkit(bare)
    matcher = networkit.matching.DynamicBSuitorMatcher(other, 1).run()
    theirs = seconds(replay, other, matcher, list(zip(*(column.tolist() for column in coming), strict=True)))
    kept = graph.held(mate).sum() / graph.held(localmax(graph)).sum()
    cheaper = afresh / (ours + making_room)
    micros = (f"{time * 1e6:,.1f}" for time in (ours, making_room, theirs / count, afresh))
    return shape, *micros, f"{kept:.4f}", f"{cheaper:,.0f}", verdict(cheaper >= 1000)


def dynamic_updates():
    columns = ["graph", "`dynamic`", "rebuilding the graph with room", "NetworKit, called from Python"]
    columns += ["recomputing", "weight over recomputed", "times cheaper, with the rebuilding", "1,000 times"]
    table("100,000 updates to a million vertices: microseconds each", columns, map(dynamic_row, SHAPES))


def launch_and_match(graph):
    with launch(2) as team:
        parallel_localmax(team, graph)


def speedup_row(shape):
    graph = graph_of(shape, 2_500_000)
    one, two = seconds(localmax, graph, repeats=3), measure(match_share, deal(graph, 2), repeats=4).seconds
    whole = seconds(launch_and_match, graph)
    return shape, f"{one:.3f}", f"{two:.3f}", f"{one / two:.2f}", verdict(one / two >= 1.3), f"{whole:.1f}"


def speedup():
    columns = ["graph", "1 rank", "2 ranks", "speed-up", "1.3 times", "2 ranks, with launching and dealing"]
    table("10 million edges: seconds", columns, map(speedup_row, SHAPES))


def path_rows(order=20_000):
    step = np.arange(order)
    zigzag = np.argsort(np.argsort(step // 2 % 2, kind="stable"))
    for name, path in (("numbered along it", step), ("changing rank at every pair", zigzag)):
        graph = build_graph(order, Edges(path[:-1], path[1:], 1.0 + step[:-1]))
        cost = measure(match_share, deal(graph, 2), repeats=2)
        alone = seconds(localmax, graph, repeats=2)
        yield name, f"{cost.supersteps:,}", f"{cost.bytes_sent:,}", f"{cost.seconds:.4f}", f"{alone:.4f}"


def path():
    columns = ["vertices", "supersteps", "bytes", "seconds on 2 ranks", "on 1"]
    table("A path of 20,000 vertices with rising weights", columns, path_rows())


def traffic_rows():
    for shape in SHAPES:
        bare = graph_of(shape, 250_000)
        graph, coming = with_updates(bare, 10_000)
        after, mate, touched = updated(graph, locate(graph, coming)), localmax(graph), np.append(*coming[:2])
        for ranks in RANKS:
            first = measure(match_share, deal(bare, ranks))
            batch = measure(repair_share, deal_batch(after, mate, touched, ranks))
            yield shape, ranks, *(f"{count:,}" for count in (*first[1:], *batch[1:]))


def traffic():
    columns = ["graph", "ranks", "`localmax`: supersteps", "bytes", "10,000 updates: supersteps", "bytes"]
    table("250,000 vertices, a million edges: messages between ranks", columns, traffic_rows())


SECTIONS = {
    "static": static,
    "dynamic": dynamic_updates,
    "speedup": speedup,
    "path": path,
    "traffic": traffic,
}

if __name__ == "__main__":
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
