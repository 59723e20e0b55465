"""A first sync beside its floor, what it spends the difference on, and what ranks gain.

All runs of a plan share one server, and take turns. The results are taken off the graph before each. The server has no
plugin: that would inspect the floor's writes and not ppneo's own, and so flatter the sync.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks import accounted, floor
from benchmarks.bench import NOW, Bench, temporary_neo4j
from benchmarks.markdown import table
from benchmarks.scale.plans import Case
from ppneo.plan.properties import RESULTS, ResultType
from ppneo.sync.parallel import THREADS

_LABELS = "".join(f":{result.name}" for result in RESULTS if result.type is ResultType.LABEL)
_PROPERTIES = ", ".join(f"n.{result.name}" for result in RESULTS if result.type is not ResultType.LABEL)
UNSYNC = [
    "MATCH ()-[link:WAITS_FOR|INTERRUPTED_BY]->() CALL (link) { DELETE link } IN TRANSACTIONS OF 20000 ROWS",
    "MATCH (n:Activity|Deliverable|Role) "
    f"CALL (n) {{ REMOVE n:PpneoWritten{_LABELS}, n.component, {_PROPERTIES} }} IN TRANSACTIONS OF 20000 ROWS",
    "MATCH (n:PpneoSchedule|PpneoEdit) DETACH DELETE n",
]
LISTING = {"sync/read_catalog": 1, "sync/read_new_nodes": 1, "sync/read_link_ends": 2, "sync/read_edits": 1}
"""What one process does before the batches can start, and on how many connections. The survey of ids runs beside it."""


class Run(NamedTuple):
    seconds: float
    server: float
    """Neo4j's processor seconds."""
    client: float
    """Those of this process and its children."""
    waits: Counter[str]
    """The seconds that were spent waiting, by statement or by step."""


def measure(bench: Bench, work: Callable[[], dict[str, float]]) -> Run:
    def client_seconds() -> float:
        used = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        return sum(each.ru_utime + each.ru_stime for each in used)

    for statement in UNSYNC:
        bench.run(statement)
    started, server, client = time.perf_counter(), bench.processor_seconds(), client_seconds()
    waits = Counter(work())
    return Run(time.perf_counter() - started, bench.processor_seconds() - server, client_seconds() - client, waits)


def sync(*options: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        waits = Path(folder, "waits.json")
        command = [sys.executable, "-m", accounted.__name__, waits, "sync", "--now", NOW, *options]
        subprocess.run(command, capture_output=True, check=True)
        return json.loads(waits.read_text())


def floor_run(bench: Bench, plain: floor.Floor, connections: int = floor.CONNECTIONS) -> Run:
    """Its seconds leave out the check of what it wrote."""
    run = measure(bench, lambda: plain.first_sync(bench, connections)._asdict())
    return run._replace(seconds=run.waits.total())


def compare(case: Case, turns: int) -> None:
    with temporary_neo4j(plugin=False) as bench:
        bench.load(case.draft())
        cold = measure(bench, sync)
        plain = floor.Floor(bench)
        pairs = [(floor_run(bench, plain), measure(bench, sync)) for _ in range(turns)]
        best_floor, best_sync = (min(runs) for runs in zip(*pairs, strict=True))
        runs = {"The floor": best_floor, "`ppneo sync`": best_sync, "The same on a new server": cold}
        if not case.giant:
            runs["`ppneo sync --ranks 2`"] = measure(bench, lambda: sync("--ranks", "2"))
            assert bench.run(floor.SUMS_OF_RESULTS) == plain.sums
            runs["The floor on one connection"] = alone = floor_run(bench, plain, connections=1)

    columns = ["run", "seconds", "over the floor", "Neo4j's processor seconds", "the client's"]
    rows = ([name, run.seconds, run.seconds / best_floor.seconds, run.server, run.client] for name, run in runs.items())
    table(f"{case.jobs:,} jobs in {case.shape}", columns, rows)
    waits = [*best_floor.waits.items(), *best_sync.waits.most_common()]
    table("Seconds of waiting: the floor's steps, and the sync's statements", ["for", "seconds"], waits)
    if not case.giant:
        columns = ["ranks, each with a core", "Neo4j on 2 cores", "on 8", "on 64"]
        table("Projected seconds", columns, projection(best_sync, alone.seconds / best_floor.seconds))


def projection(run: Run, speed_up_of_two_connections: float) -> Iterator[list[object]]:
    """Amdahl's law. The listing is serial, and then the slower of the ranks and Neo4j decides.

    Each cell is a range: from no serial work in Neo4j, to as much as the floor's gain from a second connection allows.
    """
    listing = sum(run.waits[name] / connections for name, connections in LISTING.items())
    server_on_two_cores = (run.server - listing) / 2
    most_serial = min(max(2 / speed_up_of_two_connections - 1, 0), 1)

    def seconds(ranks: int, cores: int, serial: float) -> float:
        def amdahl(at_once: int) -> float:
            return serial + (1 - serial) / at_once

        server = server_on_two_cores * amdahl(min(cores, THREADS * ranks)) / amdahl(2)
        return listing + max(run.client / ranks, server)

    for ranks in (1, 2, 8, 64):
        yield [ranks, *(f"{seconds(ranks, n, 0):.1f} to {seconds(ranks, n, most_serial):.1f}" for n in (2, 8, 64))]
    yield [f"From {listing:.1f} s of listing, and a serial share of at most {most_serial:.0%} in Neo4j", "", "", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=200_000)
    parser.add_argument("--turns", type=int, default=3, help="the best counts")
    parser.add_argument("--only", choices=["small", "giant"])
    arguments = parser.parse_args()
    for shape in [arguments.only] if arguments.only else ["small", "giant"]:
        compare(Case(arguments.jobs, giant=shape == "giant", calendars=False), arguments.turns)


if __name__ == "__main__":
    main()
