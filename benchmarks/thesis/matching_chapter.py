"""Chapter 3 of the thesis, on matching, with its figures beside ours. Needs the extra `mpi`.

The chapter reports no measurements. It has worked examples, bounds and a conjecture, and its conclusion asks how the
algorithms do in practice. So each table gives what the thesis states, and what a run shows.

python -m benchmarks.thesis.matching_chapter
"""

import math
import time
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from statistics import mean

import numpy as np

import ppneo
from benchmarks.markdown import table
from benchmarks.timing import best_seconds
from ppneo.matching.algorithms import LIVE
from ppneo.matching.graph import NONE, Edges, build_graph
from ppneo.matching.localmax import localmax
from ppneo.matching.matcher import follow_updates
from ppneo.matching.names import NamedEdge, NamedEdges
from ppneo.matching.on_ranks import match_on_ranks
from ppneo.matching.self_stabilising import self_stabilising
from ppneo.ranks.launched import launch

NO_EDGES = NamedEdges.of([])
GUARANTEES = {
    "greedy": "1/2 (theorem 3.6)",
    "localmax": "1/2 (theorem 3.4)",
    "self-stabilising": "that of LocalMax (3.3.1)",
    "anand": "1/8 (3.3.1)",
    "incremental": "1/2 on paths and cycles (theorem 3.7), conjectured on all",
    "dynamic": "not in the thesis: our mend, 1/2",
}
FAMILIES = ("paths and cycles", "random, even weights", "random, weights over 16 powers of two")


def random_edges(random: np.random.Generator, vertex_count: int, count: int) -> list[NamedEdge]:
    """Up to that many different edges, of weights between 0 and 1, in a random order."""
    ends = {(min(u, v), max(u, v)): None for u, v in random.integers(vertex_count, size=(count, 2)).tolist() if u != v}
    return [(u, v, 1 - random.random()) for u, v in ends]


def small_graph(family: str, seed: int) -> list[NamedEdge]:
    """A graph of 6 to 45 vertices, with its edges in the order in which they are added."""
    random, vertex_count = np.random.default_rng(seed), 6 + seed % 40
    if family == "paths and cycles":
        walk = [*range(vertex_count), 0] if seed % 2 else range(vertex_count)
        return [(u, v, 1 - random.random()) for u, v in random.permutation(list(pairwise(walk))).tolist()]
    edges = random_edges(random, vertex_count, 3 * vertex_count)
    return edges if family == "random, even weights" else [(u, v, 2 ** (16 * weight)) for u, v, weight in edges]


def weight_after(edges: list[NamedEdge], algorithm: str) -> float:
    """The weight of the matching when the edges are added one by one to an empty graph."""
    return ppneo.match([], updates=edges, algorithm=algorithm).weight


def rising_ladder(rungs: int) -> list[NamedEdge]:
    """A path of rising weights, with a light edge at each vertex for it to fall back on."""
    edges: list[NamedEdge] = [("v0", "v1", 100), ("v0", "p0", 1)]
    for rung in range(1, rungs + 1):
        edges += [(f"v{rung}", f"p{rung}", 1), (f"v{rung}", f"v{rung + 1}", 100 + rung)]
    return edges


def example_rows() -> Iterator[list[object]]:
    # The scan lacks the drawings. These weights are ours, chosen to fit what the text says of each.
    a, b, c, d = range(4)
    figure_3_3 = build_graph(4, Edges(np.array([a, b, a, b]), np.array([c, c, b, d]), np.array([4.0, 3, 2, 1])))
    mate = self_stabilising(figure_3_3, choice=np.array([NONE, c, b, NONE]))
    pairs = ", ".join(f"{'abcd'[vertex]}-{'abcd'[other]}" for vertex, other in enumerate(mate) if other > vertex)
    yield ["Figure 3.3: where `self-stabilising` settles from the pair b-c", "a-c, b-d", pairs]

    *path, last_edge = [(u, v, weight) for weight, (u, v) in enumerate(pairwise("abcdefg"), start=1)]
    before = set(ppneo.match(path).pairs)
    for algorithm, stated in (("localmax", "every edge"), ("incremental", "at most 5, on any graph")):
        changed = before ^ set(ppneo.match(path, updates=[last_edge], algorithm=algorithm).pairs)
        yield [
            f"Figure 3.4: edges that change status under `{algorithm}` when f-g is added",
            stated,
            f"{len(changed)} of 6",
        ]

    figure_3_5 = [("a", "b", 1), ("c", "d", 2), ("b", "c", 2.9), ("d", "e", 3)]
    ours, best = (set(ppneo.match([], updates=figure_3_5, algorithm=name).pairs) for name in ("incremental", "optimal"))
    weights = {(u, v): weight for u, v, weight in figure_3_5}
    apart = " and ".join(f"{sum(weights[pair] for pair in pairs):g}" for pairs in (ours - best, best - ours))
    yield ["Figure 3.5: the weights of `incremental` and of the optimum where they differ", "1 and 2.9", apart]


def print_examples() -> None:
    table("Matching: the worked examples", ["example", "thesis", "ours"], example_rows())


@cache
def optimum_of(family: str, seed: int) -> float:
    return weight_after(small_graph(family, seed), "optimal")


def quality_row(algorithm: str) -> list[object]:
    cells = []
    for family in FAMILIES:
        shares = [weight_after(small_graph(family, seed), algorithm) / optimum_of(family, seed) for seed in range(400)]
        cells.append(f"{min(shares):.3f} / {mean(shares):.3f}")
    return [f"`{algorithm}`", GUARANTEES[algorithm], *cells]


def print_quality() -> None:
    title = "Share of the optimum, worst / mean of 400 graphs whose edges are added one by one"
    table(title, ["algorithm", "thesis, at least", *FAMILIES], map(quality_row, GUARANTEES))


def conjecture_row(rungs: int) -> list[object]:
    edges = rising_ladder(rungs)
    best, incremental, dynamic = (weight_after(edges, name) for name in ("optimal", "incremental", "dynamic"))
    return [len(edges), best, f"at least {best / 2:,g}", incremental, incremental / best, dynamic]


def print_conjecture() -> None:
    columns = ["edges", "optimum", "thesis", "`incremental`", "its share", "`dynamic`"]
    table(
        "Conjecture 3.8 on a path of rising weights with light side edges", columns, map(conjecture_row, (4, 39, 399))
    )


def locality_row(algorithm: str) -> list[object]:
    edges = random_edges(np.random.default_rng(0), 5000, 20_000)
    changes = list(follow_updates(NO_EDGES, edges, algorithm))[1:]
    most_added = max(len(change.added) for change in changes)
    most_removed = max(len(change.removed) for change in changes)
    stated = {"incremental": "at most 3 and 2", "anand": "may cascade through every level"}.get(algorithm, "not in it")
    average = mean(len(change.added) + len(change.removed) for change in changes)
    return [f"`{algorithm}`", stated, f"{most_added} and {most_removed}", average]


def print_locality() -> None:
    columns = ["algorithm", "thesis", "most pairs added and removed", "mean of both together"]
    table("What one added edge changes, over 20,000 of them", columns, map(locality_row, LIVE))


def update_microseconds(algorithm: str, vertex_count: int) -> float:
    """For each update, when edges are added to a graph with four a vertex and as many of the old ones are removed."""
    edges = random_edges(np.random.default_rng(0), vertex_count, 4 * vertex_count + 4000)
    old, new = edges[:-3000], edges[-3000:]
    matcher = ppneo.Matcher(old, algorithm=algorithm)
    began = time.thread_time()
    for (u, v, _), added in zip(old, new, strict=False):
        matcher.remove(u, v)
        matcher.add(*added)
    return 1e6 * (time.thread_time() - began) / (2 * len(new))


def recomputing_microseconds(vertex_count: int) -> float:
    edges = NamedEdges.of(random_edges(np.random.default_rng(0), vertex_count, 4 * vertex_count))
    graph = build_graph(vertex_count, Edges(*edges.ends.T, edges.weight))
    return 1e6 * best_seconds(lambda: localmax(graph), runs=3, clock=time.thread_time)


def print_cost() -> None:
    sizes = (1000, 10_000, 50_000)
    stated = {"anand": "O(log V log C)", "incremental": "O(largest degree)", "dynamic": "not in it"}
    rows = [[f"`{name}`", stated[name], *(update_microseconds(name, size) for size in sizes)] for name in LIVE]
    rows.append(["`localmax` anew", "O(E)", *map(recomputing_microseconds, sizes)])
    columns = ["algorithm", "thesis", *(f"{size:,} vertices" for size in sizes)]
    table("Microseconds of CPU for an update, with four edges a vertex", columns, rows)


def parallel_rows(ranks: int) -> Iterator[list[object]]:
    edges = random_edges(np.random.default_rng(0), 25_000, 100_000)
    static = ppneo.match(edges)
    cases = [
        ("localmax", 0, "the sequential matching (3.2.3)"),
        ("incremental", len(edges), "the same matching (3.3.3)"),
        ("incremental", 10_000, "no number"),
        ("incremental", 100, "no number"),
    ]
    with launch(ranks) as team:
        for algorithm, added, stated in cases:
            old, new = edges[: len(edges) - added], edges[len(edges) - added :]
            matched = match_on_ranks(team, NamedEdges.of(old).split(ranks), NamedEdges.of(new).split(ranks), algorithm)
            is_same = list(map(tuple, matched.ends.tolist())) == static.pairs
            weight = math.fsum(matched.weight)
            one_by_one = ppneo.match(old, updates=new, algorithm="incremental").weight
            shares = [f"{weight / other:.4f}" for other in (static.weight, one_by_one)]
            yield [f"`{algorithm}`", ranks, added, stated, "yes" if is_same else "no", *shares]


def print_parallel() -> None:
    columns = ["algorithm", "ranks", "edges added in one batch", "thesis", "LocalMax's matching"]
    columns += ["weight over LocalMax's", "over algorithm 3.8's"]
    rows = (row for ranks in (2, 4) for row in parallel_rows(ranks))
    table("The parallel algorithms, on a random graph that ends with about 100,000 edges", columns, rows)


def main() -> None:
    print_examples()
    print_quality()
    print_conjecture()
    print_locality()
    print_cost()
    print_parallel()


if __name__ == "__main__":
    main()
