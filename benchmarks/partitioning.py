"""Cuts beside METIS's, and how many vertices an edit moves.

python -m benchmarks.partitioning [FOLDER OF METIS GRAPHS]
"""

import sys
import time
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pymetis

from benchmarks.markdown import table, verdict
from ppneo.formats.metis import read_metis
from ppneo.matching.graph import NONE, build_graph
from ppneo.partitioning.partition import largest_allowed, partition
from tests.partitioning.plans import edit_all_over, edit_in_one_place, plan_graph

PARTS = (2, 4, 8, 16, 32, 64)
PLANS = ((2_000, 2_000), (20_000, 100), (20_000, 2_000), (20_000, 20_000), (100_000, 10_000))
PUBLIC_GRAPHS = Path(__file__).parents[2] / "shared/data/graphs"


def plan_name(jobs, component_size):
    return f"{jobs:,} jobs in components of {component_size:,}"


def inputs(folder):
    for path in sorted(folder.glob("*.graph")):
        sizes, edges = read_metis(path)
        yield path.stem, sizes, edges, np.full_like(sizes, NONE)
    for shape in PLANS:
        plan = plan_graph(*shape)
        yield plan_name(*shape), np.ones_like(plan.keys), plan.edges, plan.groups


def metis_cut(sizes, edges, parts):
    """The k-way method with 3% of slack, which is what gpmetis runs. It knows of no groups."""
    graph = build_graph(len(sizes), edges, merge=np.add)
    adjacency = pymetis.CSRAdjacency(graph.start, graph.neighbour)
    weights = {"vweights": sizes, "eweights": graph.weight.astype(np.int64)}
    options = pymetis.Options(ufactor=30)
    return pymetis.part_graph(parts, adjacency, recursive=False, options=options, **weights).edge_cuts


def compare(sizes, edges, groups, parts):
    result = partition(np.arange(len(sizes)), edges, parts, sizes=sizes, groups=groups)
    assert np.bincount(result.state.parts, sizes).max() <= largest_allowed(sizes.sum(), parts)
    return round(result.cut), metis_cut(sizes, edges, parts)


def mean_ratio(cuts):
    """Two cuts of 0 say nothing, and are left out. Against one of 0, the other counts in full."""
    return geometric_mean(max(ours, 1) / max(theirs, 1) for ours, theirs in cuts if ours or theirs)


def cuts(folder):
    rows, everything = [], []
    for name, sizes, edges, groups in inputs(folder):
        pairs = [compare(sizes, edges, groups, parts) for parts in PARTS if parts <= len(sizes)]
        cells = [f"{ours:,} / {theirs:,}" for ours, theirs in pairs] + [""] * (len(PARTS) - len(pairs))
        rows.append([name, *cells, f"{mean_ratio(pairs):.2f}"])
        everything += pairs
    table("Our cut / METIS's, by number of parts", ["graph", *map(str, PARTS), "mean ratio"], rows)
    ratio = mean_ratio(everything)
    print(f"\nGeometric mean of all: {ratio:.3f}. At most 1.10: {verdict(ratio <= 1.10)}.")


def ten_edits(plan, parts, edit):
    random, result, most = np.random.default_rng(0), plan.partition(parts), 0.0
    for _ in range(10):
        plan = edit(plan, 0.01, random)
        result = plan.partition(parts, previous=result.state)
        most = max(most, result.moved / len(plan.keys))
    return most, f"{result.cut:,.0f} / {plan.partition(parts).cut:,.0f}"


def move_rows():
    for shape in PLANS[1:4]:
        for parts in (2, 8, 64):
            runs = [ten_edits(plan_graph(*shape), parts, edit) for edit in (edit_all_over, edit_in_one_place)]
            cells = [cell for most, cut in runs for cell in (f"{most:.2%}", cut)]
            yield plan_name(*shape), parts, *cells, verdict(max(runs)[0] <= 0.05)


def moves():
    columns = [
        "plan",
        "parts",
        "all over: moved",
        "cut / afresh",
        "in one place: moved",
        "cut / afresh",
        "5%",
    ]
    table("Ten edits of 1% each: the most that one moved, and the cut at the end", columns, move_rows())


def time_rows(parts=16):
    for jobs in (100_000, 1_000_000):
        plan = plan_graph(jobs, 10_000)
        edited = edit_all_over(plan, 0.01, np.random.default_rng(0))
        moments = [time.perf_counter()]
        state = plan.partition(parts).state
        moments.append(time.perf_counter())
        edited.partition(parts, previous=state)
        moments.append(time.perf_counter())
        metis_cut(np.ones_like(plan.keys), plan.edges, parts)
        yield plan_name(jobs, 10_000), *(f"{span:.1f}" for span in np.diff([*moments, time.perf_counter()]))


def times():
    table("16 parts on one rank: seconds", ["plan", "first run", "after an edit of 1%", "METIS"], time_rows())


if __name__ == "__main__":
    cuts(Path(sys.argv[1]) if sys.argv[1:] else PUBLIC_GRAPHS)
    moves()
    times()
