"""Syncs and edits on a real Neo4j, beside the floor: the same statements with nothing computed."""

import json
import subprocess
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

from benchmarks.bench import NOW, PPNEO, own_neo4j
from benchmarks.scale.plans import Case
from benchmarks.service import serving
from ppneo.store.database import Database
from ppneo.sync import one_pass
from ppneo.sync.options import Options


class Stopwatch(Database):
    """Counts only the main thread's time in the driver and the server."""

    seconds = 0.0

    def _timed(self, sign: int, work: Callable[[], Any]) -> Any:
        started = time.perf_counter()
        try:
            return work()
        finally:
            if threading.current_thread() is threading.main_thread():
                self.seconds += sign * (time.perf_counter() - started)

    def read(self, name: str, /, **parameters: Any) -> Any:
        return self._timed(1, lambda: Database.read(self, name, **parameters))

    def write(self, work: Any, **options: Any) -> Any:
        def ours(run: Any) -> Any:
            return self._timed(-1, lambda: work(lambda name, /, **values: self._timed(1, lambda: run(name, **values))))

        return self._timed(1, lambda: Database.write(self, ours, **options))


def floor(database: Database) -> float:
    """A sync with no reading ahead, less all the time that it spends in ppneo."""

    def at_once(work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        done: Future[Any] = Future()
        done.set_result(work(*arguments))
        return done

    inline = patch.object(one_pass, "ThreadPoolExecutor", lambda _: nullcontext(SimpleNamespace(submit=at_once)))
    with Stopwatch(database.address) as stopwatch, inline:
        one_pass.sync(stopwatch, Options(NOW))
    return stopwatch.seconds


def sync(*options: str) -> tuple[float, float, dict[str, Any]]:
    """The whole process's seconds and peak megabytes, and its report."""
    started = time.perf_counter()
    command = ["/usr/bin/time", "-f", "%M", *PPNEO, "sync", "--now", NOW, "--json", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, int(done.stderr.split()[-1]) / 1000, json.loads(done.stdout)


def measure(case: Case, edits: int) -> dict[str, float]:
    draft, figures = case.draft(), {}
    with own_neo4j() as bench:
        bench.load(draft)
        figures["first floor"] = floor(bench.database)
    with own_neo4j() as bench:
        bench.load(draft)
        figures["first"], figures["megabytes"], report = sync()
        figures |= report["seconds"]
        figures["unchanged"], megabytes, report = sync()
        assert report["written"] == 0
        figures["megabytes"] = max(figures["megabytes"], megabytes)
        figures["unchanged floor"] = floor(bench.database)
        with serving(bench) as served:
            _, figures["edit"], _, figures["moved"], _ = served.latencies(True, edits)
    return figures
