"""The engine alone, beside two graph libraries."""

import time
from collections.abc import Callable, Iterator
from datetime import UTC

import networkx
import rustworkx

from benchmarks.scale.plans import Case, awkward
from ppneo.plan.generator import START
from ppneo.plan.times import to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.critical_path import critical_paths
from ppneo.scheduling.graph import topological_order

NOW = to_seconds(START, UTC)


def best(work: Callable[[], object], runs: int = 3) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once() for _ in range(runs))


def measure(case: Case, peers: bool) -> dict[str, float]:
    """The peers get the same weighted graph, built beforehand. They know no calendars."""
    plan = validate(case.draft(), UTC)
    figures = {"engine": best(lambda: engine.schedule(plan, NOW), 5)}
    if peers:
        analysis = engine.analyse(plan, NOW)
        net = analysis.net
        figures["critical paths"] = best(
            lambda: (topological_order(analysis.layout.precedence.graph), critical_paths(net))
        )
    if peers and not case.calendars:
        edges = list(
            zip(
                net.graph.tail.tolist(),
                net.graph.head.tolist(),
                net.duration[net.graph.head].astype(float).tolist(),
                strict=True,
            )
        )
        rust = rustworkx.PyDiGraph()
        rust.extend_from_weighted_edge_list(edges)
        figures["rustworkx"] = best(lambda: rustworkx.dag_weighted_longest_path(rust, lambda _, __, weight: weight))
        python = networkx.DiGraph()
        python.add_weighted_edges_from(edges)
        figures["networkx"] = best(lambda: networkx.dag_longest_path(python), 1)
    return figures


def awkward_rows(sizes: list[int]) -> Iterator[list[object]]:
    for drafts in zip(*map(awkward, sizes), strict=True):
        plans = [validate(draft, UTC) for _, draft in drafts]
        yield [drafts[0][0], *(best(lambda plan=plan: engine.schedule(plan, NOW), 2) for plan in plans)]


def once(case: Case) -> float:
    plan = validate(case.draft(), UTC)
    return best(lambda: engine.schedule(plan, NOW), 1)
