"""The *floor* of a sync: plain Cypher that reads the plan and writes the same results, and computes or checks nothing.

It shares no statement with ppneo. The values that it writes are copied from a graph that has been synced.
"""

import gc
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from benchmarks.bench import BATCH_ROWS, Bench

CONNECTIONS = 2
TIMES = ("start", "finish", "due", "earliest_finish", "latest_finish")
OTHER_VALUES = ("dependent_work_hours", "dependent_roles", "critical_path_via", "component")

_INPUTS = ("id", "position", "deadline", "release_at", "priority", "work_hours", "spent_hours", "done", "sequential")
_LINKS = "OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON|FOLLOWS"
_WAITS = "WAITS_FOR|INTERRUPTED_BY"


def _columns(values: Iterable[str]) -> str:
    """`collect` drops nulls, so false stands in for them."""
    return ", ".join(f"collect(coalesce({value}, false))" for value in values)


_AS_INPUTS = [f"toString(n.{name})" if name in ("deadline", "release_at") else f"n.{name}" for name in _INPUTS]
_AS_RESULTS = [*(f"n.{name}.epochSeconds" for name in TIMES), *(f"n.{name}" for name in OTHER_VALUES)]
_TO_SET = [
    *(f"{name}: CASE WHEN ${name}[i] IS NOT NULL THEN datetime.fromepoch(${name}[i], 0) END" for name in TIMES),
    *(f"{name}: ${name}[i]" for name in OTHER_VALUES),
]
READ_PLAN = [
    *(f"MATCH (n:{label}) RETURN collect(id(n)), {_columns(_AS_INPUTS)}" for label in ("Activity", "Deliverable")),
    "MATCH (n:Role) RETURN collect(id(n)), collect(n.id), collect(n.hours_per_week)",
    f"MATCH (a)-[link:{_LINKS}]->(b) RETURN type(link), collect(id(a)), collect(id(b))",
]
READ_RESULTS = [
    *(f"MATCH (n:{label}) RETURN collect(id(n)), {_columns(_AS_RESULTS)}" for label in ("Activity", "Deliverable")),
    f"MATCH (a)-[link:{_WAITS}]->(b) RETURN type(link), link.reason, collect(id(a)), collect(id(b))",
]
SET_VALUES = f"UNWIND range(0, size($job) - 1) AS i MATCH (n) WHERE id(n) = $job[i] SET n += {{{', '.join(_TO_SET)}}}"
CREATE_WAITS = """
UNWIND range(0, size($job) - 1) AS i
MATCH (a), (b) WHERE id(a) = $job[i] AND id(b) = $other[i]
CREATE (a)-[:{type} {{reason: $reason[i]}}]->(b)
"""
SUMS_OF_RESULTS = f"""
MATCH (n:Activity|Deliverable)
RETURN count(n.component), sum(n.finish.epochSeconds), sum(n.dependent_roles), COUNT {{ ()-[:{_WAITS}]->() }}
"""
"""A sync and its floor must leave the same."""

Write = tuple[str, dict[str, Any]]
"""A statement and its parameters."""


class Steps(NamedTuple):
    """The seconds to read the plan, to set the nine values, and to create the relationships."""

    reading: float
    values: float
    relationships: float


class Floor:
    """Made from a synced graph, and run on the same plan without results, whose nodes have the same internal ids."""

    def __init__(self, synced: Bench) -> None:
        self.sums = synced.run(SUMS_OF_RESULTS)
        rows = synced.run(f"MATCH (n:Activity|Deliverable) RETURN id(n), {', '.join(_AS_RESULTS)} ORDER BY id(n)")
        self._values = [[write] for write in _writes(SET_VALUES, ("job", *TIMES, *OTHER_VALUES), rows)]
        self._waits = _waits_in_two_halves(synced)

    def first_sync(self, bench: Bench, connections: int = CONNECTIONS) -> Steps:
        def write(writes: list[Write]) -> None:
            for text, parameters in writes:
                bench.run(text, **parameters)

        steps = Steps(
            reading=_seconds_side_by_side(bench.run, READ_PLAN, connections),
            values=_seconds_side_by_side(write, self._values, connections),
            relationships=_seconds_side_by_side(write, self._waits, connections),
        )
        assert bench.run(SUMS_OF_RESULTS) == self.sums
        return steps


def unchanged_sync(bench: Bench) -> float:
    """The seconds to read the plan and its results."""
    return _seconds_side_by_side(bench.run, READ_PLAN + READ_RESULTS, CONNECTIONS)


def _waits_in_two_halves(synced: Bench) -> list[list[Write]]:
    """A component stays in one half, since two connections that lock the same jobs would deadlock."""
    halves = []
    for half in ("<", ">="):
        writes = []
        for type in _WAITS.split("|"):
            waits = f"MATCH (a)-[link:{type}]->(b) WHERE a.component {half} '8' RETURN id(a), id(b), link.reason"
            writes += _writes(CREATE_WAITS.format(type=type), ("job", "other", "reason"), sorted(synced.run(waits)))
        halves.append(writes)
    return halves


def _writes(text: str, names: tuple[str, ...], rows: list[tuple[Any, ...]]) -> list[Write]:
    batches = (rows[start : start + BATCH_ROWS] for start in range(0, len(rows), BATCH_ROWS))
    return [(text, dict(zip(names, map(list, zip(*batch, strict=True)), strict=True))) for batch in batches]


def _seconds_side_by_side(work: Callable[[Any], object], items: Iterable[Any], connections: int) -> float:
    gc.disable()
    began = time.perf_counter()
    with ThreadPoolExecutor(connections) as threads:
        list(threads.map(work, items))
    seconds = time.perf_counter() - began
    gc.enable()
    return seconds
