"""The partitioner beside METIS: cuts and processor time. Also how many vertices an edit moves.

    python -m benchmarks.partitioning [FOLDER] [--only cuts moves times] [--million]

Needs the extra `bench`.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
import pymetis

from benchmarks.bench import DATA
from benchmarks.markdown import table
from benchmarks.timing import best_seconds
from ppneo.arrays import Ints
from ppneo.formats.metis import read_metis
from ppneo.matching.graph import NONE, Edges, build_graph
from ppneo.partitioning.partition import Partition, largest_allowed, partition
from tests.partitioning.plans import PlanGraph, edit_all_over, edit_in_one_place, plan_graph

Edit = Callable[[PlanGraph, float, np.random.Generator], PlanGraph]


class PlanShape(NamedTuple):
    jobs: int
    component_size: int

    def __str__(self) -> str:
        return f"{self.jobs:,} jobs in components of {self.component_size:,}"


SECTIONS = ("cuts", "moves", "times")
PARTS = (2, 4, 8, 16, 32, 64)
EDITED_PLANS = (PlanShape(20_000, 100), PlanShape(20_000, 2_000), PlanShape(20_000, 20_000))
PLANS = (PlanShape(2_000, 2_000), *EDITED_PLANS, PlanShape(100_000, 10_000))
EDITED_SHARE = 0.01
TIMED_PARTS = 16
TIMED_RUNS = 3
MILLION_JOBS = PlanShape(1_000_000, 10_000)


class Problem(NamedTuple):
    """A graph to partition."""

    name: str
    sizes: Ints
    edges: Edges
    groups: Ints

    @classmethod
    def of_plan(cls, name: str, plan: PlanGraph) -> "Problem":
        return cls(name, np.ones_like(plan.keys), plan.edges, plan.groups)

    def by_ppneo(self, parts: int) -> Partition:
        return partition(np.arange(len(self.sizes)), self.edges, parts, sizes=self.sizes, groups=self.groups)


class Metis:
    """A problem in METIS's own form, so that converting it is not timed. METIS knows of no groups."""

    def __init__(self, problem: Problem) -> None:
        graph = build_graph(len(problem.sizes), problem.edges, merge=np.add)
        self._adjacency = pymetis.CSRAdjacency(graph.start, graph.neighbour)
        self._weights = {"vweights": problem.sizes, "eweights": graph.weight.astype(np.int64)}

    def cut(self, parts: int) -> int:
        """Partition by the k-way method with 3% of slack, which is what gpmetis runs."""
        options = pymetis.Options(ufactor=30)
        return pymetis.part_graph(parts, self._adjacency, recursive=False, options=options, **self._weights).edge_cuts


class Cuts(NamedTuple):
    ours: int
    theirs: int


def public_problems(folder: Path) -> Iterator[Problem]:
    for path in sorted(folder.glob("*.graph")):
        sizes, edges = read_metis(path)
        yield Problem(path.stem, sizes, edges, groups=np.full_like(sizes, NONE))


def both_cuts(problem: Problem, parts: int) -> Cuts:
    result = problem.by_ppneo(parts)
    assert np.bincount(result.state.parts, problem.sizes).max() <= largest_allowed(problem.sizes.sum(), parts)
    return Cuts(ours=round(result.cut), theirs=Metis(problem).cut(parts))


def mean_ratio(all_cuts: list[Cuts]) -> float:
    """Two cuts of 0 say nothing, and are left out. Against one of 0, the other counts in full."""
    return geometric_mean(max(ours, 1) / max(theirs, 1) for ours, theirs in all_cuts if ours or theirs)


def print_cuts(folder: Path) -> None:
    plans = [Problem.of_plan(str(shape), plan_graph(*shape)) for shape in PLANS]
    rows, all_cuts = [], []
    for problem in [*public_problems(folder), *plans]:
        cuts = [both_cuts(problem, parts) for parts in PARTS if parts <= len(problem.sizes)]
        cells = [f"{ours:,} / {theirs:,}" for ours, theirs in cuts]
        blanks = [""] * (len(PARTS) - len(cuts))
        rows.append([problem.name, *cells, *blanks, f"{mean_ratio(cuts):.2f}"])
        all_cuts += cuts
    table("Our cut / METIS's, by number of parts", ["graph", *map(str, PARTS), "mean ratio"], rows)
    print(f"\nGeometric mean of all: {mean_ratio(all_cuts):.3f}.")


def cells_after_ten_edits(plan: PlanGraph, parts: int, edit: Edit) -> list[str]:
    """The largest share of the vertices that one run moved, the renewals, and the last cut beside a fresh one."""
    random = np.random.default_rng(0)
    result = plan.partition(parts)
    most_moved, renewals = 0.0, 0
    for _ in range(10):
        plan = edit(plan, EDITED_SHARE, random)
        result = plan.partition(parts, previous=result.state)
        most_moved = max(most_moved, result.moved / len(plan.keys))
        renewals += result.renewed
    return [f"{most_moved:.2%}", str(renewals), f"{result.cut:,.0f} / {plan.partition(parts).cut:,.0f}"]


def move_rows() -> Iterator[list[object]]:
    for shape in EDITED_PLANS:
        plan = plan_graph(*shape)
        for parts in (2, 8, 64):
            all_over = cells_after_ten_edits(plan, parts, edit_all_over)
            in_one_place = cells_after_ten_edits(plan, parts, edit_in_one_place)
            yield [shape, parts, *all_over, *in_one_place]


def print_moves() -> None:
    after_moved = ["renewed", "cut / afresh"]
    columns = ["plan", "parts", "all over: moved", *after_moved, "in one place: moved", *after_moved]
    table("Ten edits of 1% each: the most that one moved, and the cut at the end", columns, move_rows())


def processor_seconds(work: Callable[[], object]) -> float:
    """The best of a few runs, so compiling does not count."""
    return best_seconds(work, TIMED_RUNS, clock=time.process_time)


def first_run_cells(problem: Problem) -> list[object]:
    metis = Metis(problem)
    ours = processor_seconds(lambda: problem.by_ppneo(TIMED_PARTS))
    theirs = processor_seconds(lambda: metis.cut(TIMED_PARTS))
    return [problem.name, len(problem.sizes), f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.1f}"]


def later_run_cell(plan: PlanGraph) -> str:
    state = plan.partition(TIMED_PARTS).state
    edited = edit_all_over(plan, EDITED_SHARE, np.random.default_rng(0))
    return f"{processor_seconds(lambda: edited.partition(TIMED_PARTS, previous=state)):.3f}"


def time_rows(folder: Path, plans: tuple[PlanShape, ...]) -> Iterator[list[object]]:
    for problem in public_problems(folder):
        yield [*first_run_cells(problem), ""]
    for shape in plans:
        plan = plan_graph(*shape)
        yield [*first_run_cells(Problem.of_plan(str(shape), plan)), later_run_cell(plan)]


def print_times(folder: Path, plans: tuple[PlanShape, ...]) -> None:
    title = f"{TIMED_PARTS} parts on one rank: seconds of processor time, best of {TIMED_RUNS}"
    columns = ["graph", "vertices", "ppneo", "METIS", "ppneo over METIS", "ppneo after an edit of 1%"]
    table(title, columns, time_rows(folder, plans))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "graphs", help="holds METIS .graph files")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--million", action="store_true", help="also time a million jobs, which takes minutes")
    arguments = parser.parse_args()
    if "cuts" in arguments.only:
        print_cuts(arguments.folder)
    if "moves" in arguments.only:
        print_moves()
    if "times" in arguments.only:
        print_times(arguments.folder, (*PLANS, MILLION_JOBS) if arguments.million else PLANS)


if __name__ == "__main__":
    main()
