"""Times syncs and edits on a real Neo4j, beside the floor that `benchmarks/floor.py` measures."""

import json
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks import floor
from benchmarks.bench import NOW, PPNEO, Bench, neo4j_in
from benchmarks.scale.plans import Case
from benchmarks.service import running_service


class Sync(NamedTuple):
    seconds: float
    megabytes: float
    """The most memory that the process held."""
    report: dict[str, Any]
    """What `ppneo sync --json` printed."""


def sync(*options: str) -> Sync:
    """Measure a whole `ppneo sync` process."""
    command = [*PPNEO, "sync", "--now", NOW, "--json", *options]
    started = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - started
    peak_kibibytes = int(done.stderr.split()[-1])
    return Sync(seconds, peak_kibibytes * 1024 / 1e6, json.loads(done.stdout))


def measure(case: Case) -> dict[str, float]:
    """The figures by the name of their column.

    The first sync and its floor each get a newly started server, on copies of one store. Their results must agree.
    """
    with tempfile.TemporaryDirectory() as folder:
        sync_home, floor_home = Path(folder, "sync"), Path(folder, "floor")
        with neo4j_in(sync_home) as bench:
            bench.load(case.draft())
        shutil.copytree(sync_home, floor_home)

        with neo4j_in(sync_home) as bench:
            first, full, unchanged = sync(), sync("--full"), sync()
            assert (first.report["written"], full.report["written"], unchanged.report["written"]) == (case.jobs, 0, 0)
            unchanged_floor, same_results = floor.unchanged_sync(bench), floor.Floor(bench)
            edits = _measure_edits(bench, case)

        with neo4j_in(floor_home, plugin=False) as bench:
            first_floor = sum(same_results.first_sync(bench))

    return {
        "first": first.seconds,
        "first floor": first_floor,
        **first.report["seconds"],
        "unchanged": unchanged.seconds,
        "unchanged floor": unchanged_floor,
        "full": full.seconds,
        "megabytes": max(first.megabytes, full.megabytes, unchanged.megabytes),
        **edits,
    }


def _measure_edits(bench: Bench, case: Case) -> dict[str, float]:
    """The median seconds of each kind of edit, and the service's memory after them."""
    counts = {"marked": 11, "new job": 3} if case.giant else {"marked": 31, "new job": 5}
    with running_service(bench) as service:
        # The first edit fills the service's plan cache, and is not counted.
        service.time_edit("marked")
        figures = {
            edit: median(service.time_edit(edit).seconds for _ in range(count)) for edit, count in counts.items()
        }
        return figures | {"service megabytes": service.megabytes()}
