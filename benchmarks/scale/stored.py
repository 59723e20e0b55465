"""Syncs and edits on a real Neo4j, beside the floor."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.bench import NOW, Bench, neo4j_in
from benchmarks.scale import floor
from benchmarks.scale.plans import Case
from benchmarks.service import serving

RESULTS = """
MATCH (n:Activity|Deliverable)
RETURN count(n.component), sum(n.finish.epochSeconds), sum(toInteger(n:Critical)),
       COUNT { ()-[:WAITS_FOR]->() }
"""


class Sync(NamedTuple):
    seconds: float
    megabytes: float
    report: dict[str, Any]


def sync(tape: Path, *options: str) -> Sync:
    """The whole process, which also records the tape."""
    command = [sys.executable, "-m", floor.__name__, tape, "sync", "--now", NOW, "--json", *options]
    started = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    return Sync(time.perf_counter() - started, int(done.stderr.split()[-1]) * 1024 / 1e6, json.loads(done.stdout))


def measure(case: Case) -> dict[str, float]:
    """The first sync and its floor each get a newly started server, on copies of one store."""
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs, first_tape, tape = (Path(folder, name) for name in ("ours", "floor", "first.tape", "later.tape"))
        with neo4j_in(ours) as bench:
            bench.load(case.draft())
        shutil.copytree(ours, theirs)
        with neo4j_in(ours) as bench:
            first = sync(first_tape)
            written = bench.run(RESULTS)
            full, unchanged = sync(tape, "--full"), sync(tape)
            assert (first.report["written"], full.report["written"], unchanged.report["written"]) == (case.jobs, 0, 0)
            figures = {"unchanged floor": floor.play(tape, bench.driver)} | _edits(bench, case)
        with neo4j_in(theirs) as bench:
            figures["first floor"] = floor.play(first_tape, bench.driver)
            assert bench.run(RESULTS) == written
    figures |= {"first": first.seconds, "unchanged": unchanged.seconds, "full": full.seconds}
    return figures | first.report["seconds"] | {"megabytes": max(each.megabytes for each in (first, full, unchanged))}


def _edits(bench: Bench, case: Case) -> dict[str, float]:
    """Medians, after one edit that is not counted."""
    counts = {"marked": 11, "new job": 3} if case.giant else {"marked": 31, "new job": 5}
    with serving(bench) as served:
        served.latency("marked")
        figures = {edit: median(served.latency(edit)[0] for _ in range(count)) for edit, count in counts.items()}
        return figures | {"service megabytes": served.process.memory_info().rss / 1e6}
