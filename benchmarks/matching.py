"""Matching beside NetworKit, and on several ranks. Needs the extras `mpi` and `bench`.

python -m benchmarks.matching [static] [live] [ranks] [path] [traffic] [metis] [stored] [--edges N]

Without a section, it runs `live` and `ranks`.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import networkit
import numpy as np
from networkit.dynamics import GraphEvent, GraphEventType

import ppneo
from benchmarks import on_ranks
from benchmarks.bench import Bench, temporary_neo4j
from benchmarks.markdown import table, verdict
from benchmarks.rank_usage import measure_ppneo
from benchmarks.timing import best_seconds
from ppneo.arrays import Ints
from ppneo.matching.graph import Edges, Graph, build_graph
from ppneo.matching.localmax import localmax
from ppneo.matching.names import NamedEdges
from ppneo.matching.parallel_dynamic import distribute_repair, repair_share
from ppneo.matching.parallel_localmax import match_share
from ppneo.matching.shares import distribute
from ppneo.matching.updates import after_updates, build_with_room, locate
from ppneo.plan.generator import generate
from ppneo.ranks.assemble import assemble_team
from ppneo.store.partitions import read_graph, read_handles

MILLION = 1_000_000
SHAPES = ("mesh", "random")
RANKS = (2, 3, 4, 8)
INSERTION, DELETION, CHANGE = UPDATE_KINDS = range(3)


Triples = list[tuple[int, int, float]]


def edges_of(shape: str, vertex_count: int) -> Edges:
    """Four edges a vertex, of random weight: to the vertices around it on a torus, or between any two."""
    random = np.random.default_rng(0)
    if shape == "random":
        u, v = random.integers(vertex_count, size=(2, 4 * vertex_count))
    else:
        width = round(vertex_count**0.5)
        u = np.repeat(np.arange(vertex_count), 4)
        v = (u + np.tile([1, width - 1, width, width + 1], vertex_count)) % vertex_count
    return Edges(u, v, 1 - random.random(len(u)))


@cache
def graph_of(shape: str, vertex_count: int) -> Graph:
    return build_graph(vertex_count, edges_of(shape, vertex_count))


def updates_to(graph: Graph, count: int) -> Edges:
    """Insertions, deletions and changes of weight, a third each."""
    random, edges = np.random.default_rng(1), graph.edges()
    chosen = random.choice(len(edges.u), count, replace=False)
    u, v, weight = edges.u[chosen], edges.v[chosen], 1 - random.random(count)
    kind = random.integers(len(UPDATE_KINDS), size=count)
    v[kind == INSERTION] = random.integers(graph.vertex_count, size=np.count_nonzero(kind == INSERTION))
    weight[kind == DELETION] = 0
    return Edges(u, v, weight).where(u != v)


def as_triples(edges: Edges) -> Triples:
    return list(zip(edges.u.tolist(), edges.v.tolist(), edges.weight.tolist(), strict=True))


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


def cpu_seconds(work: Callable[[], object]) -> float:
    return best_seconds(work, runs=1, clock=time.thread_time)


def update_ours(matcher: ppneo.Matcher, updates: Triples) -> None:
    for u, v, weight in updates:
        if weight:
            matcher.add(u, v, weight)
        else:
            matcher.remove(u, v)


def update_theirs(graph: networkit.Graph, matcher: networkit.matching.DynamicBSuitorMatcher, updates: Triples) -> None:
    """A change is a deletion and an insertion."""
    removal, addition = GraphEventType.EDGE_REMOVAL, GraphEventType.EDGE_ADDITION
    for u, v, weight in updates:
        if graph.hasEdge(u, v):
            graph.removeEdge(u, v)
            matcher.update(GraphEvent(removal, u, v, 0))
        if weight:
            graph.addEdge(u, v, weight)
            matcher.update(GraphEvent(addition, u, v, weight))


def live_row(name: str, start: Graph, updates: Edges) -> list[object]:
    """The two take turns at tenths of the updates, so that other load on the machine falls on both."""
    u, v, weight = start.edges()
    ours = ppneo.Matcher(NamedEdges(np.column_stack((u, v)), weight))
    their_graph = in_networkit(start) if len(u) else networkit.Graph(start.vertex_count, weighted=True)
    theirs = networkit.matching.DynamicBSuitorMatcher(their_graph, 1).run()

    triples, our_seconds, their_seconds = as_triples(updates), 0.0, 0.0
    for first, end in pairwise(np.linspace(0, len(triples), 11, dtype=int)):
        our_seconds += cpu_seconds(partial(update_ours, ours, triples[first:end]))
        their_seconds += cpu_seconds(partial(update_theirs, their_graph, theirs, triples[first:end]))

    microseconds = [1e6 * seconds / len(triples) for seconds in (our_seconds, their_seconds)]
    weight_ratio = ours.weight / suitor(their_graph).weight(their_graph)
    return [name, len(triples), *microseconds, our_seconds / their_seconds, f"{weight_ratio:.4f}"]


def live_rows() -> Iterator[list[object]]:
    for shape in SHAPES:
        graph = graph_of(shape, MILLION)
        yield live_row(f"{shape}, a million vertices", graph, updates_to(graph, 100_000))
    small = graph_of("random", 10_000)
    yield live_row("random, 10,000 vertices", small, updates_to(small, 30_000))
    for shape in SHAPES:
        edges = edges_of(shape, 250_000)
        nothing = build_graph(250_000, edges.where(edges.weight < 0))
        yield live_row(f"{shape}, grown from nothing", nothing, edges.where(edges.u != edges.v))


def print_live() -> None:
    columns = [
        "graph",
        "updates",
        "`Matcher`",
        "NetworKit's dynamic Suitor",
        "ours over theirs",
        "weight over Suitor's",
    ]
    table("One update at a time, called from Python: microseconds of CPU each, growth included", columns, live_rows())


def write_edge_list(path: Path, edges: Edges) -> None:
    with path.open("w") as file:
        for first in range(0, len(edges.u), MILLION):
            some = Edges._make(column[first : first + MILLION] for column in edges)
            file.write("".join([f"{u} {v} {weight:.6f}\n" for u, v, weight in as_triples(some)]))


def write_metis(path: Path, graph: Graph) -> None:
    neighbours = list(map(str, (graph.neighbour + 1).tolist()))
    rows = (" ".join(neighbours[start:end]) for start, end in pairwise(graph.start.tolist()))
    path.write_text("\n".join([f"{graph.vertex_count} {len(neighbours) // 2}", *rows]))


def rows_by_ranks(name: str, *command: object) -> Iterator[list[object]]:
    """With one rank, the command's own process is that rank."""
    alone = measure_ppneo(*command)
    yield [name, 1, alone.seconds, 1.0, alone.caller_megabytes, "", ""]
    for ranks in (2, 4):
        usage = measure_ppneo(*command, "--ranks", ranks)
        memory = [usage.rank_megabytes, usage.caller_megabytes]
        is_same = usage.output_digest == alone.output_digest
        yield [name, ranks, usage.seconds, alone.seconds / usage.seconds, *memory, verdict(is_same)]


RANK_COLUMNS = ["graph", "ranks", "seconds", "speed-up", "largest rank, MB", "caller, MB", "same output"]


def ranks_rows(edge_count: int) -> Iterator[list[object]]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "edges")
        # A first run compiles the code, or finds it compiled.
        write_edge_list(path, edges_of("random", 100))
        measure_ppneo("match", path, "--ranks", 2)
        for shape in SHAPES:
            write_edge_list(path, edges_of(shape, edge_count // 4))
            yield from rows_by_ranks(shape, "match", path)


def print_ranks(edge_count: int) -> None:
    table(f"`ppneo match FILE` with {edge_count:,} edges: the whole process", RANK_COLUMNS, ranks_rows(edge_count))


def print_metis() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "graph")
        command = ("partition", "--parts", 8, "--graph", path)
        write_metis(path, graph_of("mesh", 2500))
        measure_ppneo(*command, "--ranks", 2)
        write_metis(path, graph_of("mesh", 500_000))
        table("`ppneo partition --graph` with 2 million edges", RANK_COLUMNS, rows_by_ranks("mesh", *command))


def stored_rows(bench: Bench) -> Iterator[list[object]]:
    """Reading alone, on ranks that are running. The partitioner's own time would hide it."""
    read, address = bench.database.read, bench.database.address
    nodes = read_handles(read)
    for ranks in (1, 2, 4):
        with assemble_team(ranks, most=ranks) as team:
            yield [ranks, best_seconds(partial(read_graph, read, nodes, team, address), runs=3)]


def print_stored() -> None:
    with temporary_neo4j() as bench:
        bench.load(generate(100_000, 1, 10_000))
        table("Reading 100,000 jobs from Neo4j for `partition`", ["ranks", "seconds, best of 3"], stored_rows(bench))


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
        updates = updates_to(original, 10_000)
        graph = build_with_room(original.vertex_count, original.edges(), updates)
        mate = localmax(graph)
        updated = after_updates(graph, locate(graph, updates))
        touched = np.append(updates.u, updates.v)
        for ranks in RANKS:
            static = on_ranks.measure(match_share, distribute(original, ranks))
            repair = on_ranks.measure(repair_share, distribute_repair(updated, mate, touched, ranks))
            yield [shape, ranks, static.supersteps, static.bytes_sent, repair.supersteps, repair.bytes_sent]


def print_traffic() -> None:
    columns = ["graph", "ranks", "`localmax`: supersteps", "bytes", "`dynamic`, 10,000 updates: supersteps", "bytes"]
    table("250,000 vertices, a million edges: messages between ranks", columns, traffic_rows())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", default=["live", "ranks"])
    parser.add_argument("--edges", type=int, default=10 * MILLION, help="the size of the files of `ranks`")
    arguments = parser.parse_args()
    sections = {
        "static": print_static,
        "live": print_live,
        "ranks": partial(print_ranks, arguments.edges),
        "path": print_path,
        "traffic": print_traffic,
        "metis": print_metis,
        "stored": print_stored,
    }
    for section in arguments.sections:
        sections[section]()


if __name__ == "__main__":
    main()
