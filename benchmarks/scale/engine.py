"""Times the engine alone, without Neo4j, beside the longest paths of two graph libraries."""

from collections.abc import Iterator
from datetime import UTC
from functools import partial

import networkx
import rustworkx

from benchmarks.scale.plans import Case, awkward
from benchmarks.timing import best_seconds
from ppneo.plan.draft import Draft
from ppneo.plan.generator import START
from ppneo.plan.times import to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.critical_path import critical_paths
from ppneo.scheduling.graph import topological_order

NOW = to_seconds(START, UTC)


def measure(case: Case, with_libraries: bool) -> dict[str, float]:
    """Seconds, by the name of their column. The libraries know no calendars, so they skip a case that has any."""
    plan = validate(case.draft(), UTC)
    figures = {"engine": best_seconds(lambda: engine.schedule(plan, NOW), runs=5)}
    if with_libraries:
        analysis = engine.analyse(plan, NOW)
        figures["critical paths"] = best_seconds(lambda: _sort_and_find_critical_paths(analysis), runs=3)
        if not case.calendars:
            figures |= _library_seconds(analysis)
    return figures


def _sort_and_find_critical_paths(analysis: engine.Analysis) -> None:
    """The libraries' times include a topological sort, so ours do too."""
    topological_order(analysis.layout.precedence.graph)
    critical_paths(analysis.net)


def _library_seconds(analysis: engine.Analysis) -> dict[str, float]:
    """Each library gets the engine's own weighted graph, built beforehand."""
    graph = analysis.net.graph
    weights = analysis.net.duration[graph.head].astype(float)
    edges = list(zip(graph.tail.tolist(), graph.head.tolist(), weights.tolist(), strict=True))

    in_rustworkx = rustworkx.PyDiGraph()
    in_rustworkx.extend_from_weighted_edge_list(edges)
    rustworkx_seconds = best_seconds(
        lambda: rustworkx.dag_weighted_longest_path(in_rustworkx, lambda tail, head, weight: weight), runs=3
    )
    in_networkx = networkx.DiGraph()
    in_networkx.add_weighted_edges_from(edges)
    networkx_seconds = best_seconds(lambda: networkx.dag_longest_path(in_networkx), runs=1)
    return {"rustworkx": rustworkx_seconds, "networkx": networkx_seconds}


def awkward_rows(sizes: list[int]) -> Iterator[list[object]]:
    """For each awkward shape, its name and its seconds at each size."""
    for at_each_size in zip(*map(awkward, sizes), strict=True):
        names, drafts = zip(*at_each_size, strict=True)
        yield [names[0], *(_engine_seconds(draft, runs=2) for draft in drafts)]


def seconds_in_turns(cases: list[Case], turns: int = 5) -> list[float]:
    """The best for each case. Taking turns lets all of them meet the same speeds of the machine."""
    schedules = [partial(engine.schedule, validate(case.draft(), UTC), NOW) for case in cases]
    by_turn = [[best_seconds(schedule, runs=1) for schedule in schedules] for _ in range(turns)]
    return list(map(min, zip(*by_turn, strict=True)))


def seconds_of_one_run(case: Case) -> float:
    return _engine_seconds(case.draft(), runs=1)


def _engine_seconds(draft: Draft, runs: int) -> float:
    plan = validate(draft, UTC)
    return best_seconds(lambda: engine.schedule(plan, NOW), runs)
