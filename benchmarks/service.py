"""`ppneo serve` with default settings: the time from a commit to the new schedule, and what resting costs."""

import argparse
import random
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median, quantiles

import psutil

from benchmarks.bench import NOW, PPNEO, Bench, command, own_neo4j
from benchmarks.markdown import table
from ppneo.plan.generator import generate
from ppneo.server.configuration import free_port
from ppneo.store.statements import statement

PLAIN = "MATCH (n:Activity {id: $id}) SET n += $properties"
VERSION = "MATCH (n:Activity {id: $id}), (s:Schedule {component: n.component}) RETURN s.ppneo_plan, s.writing"


class Served:
    def __init__(self, bench: Bench, process: psutil.Process, port: int) -> None:
        self.bench, self.process, self._port = bench, process, port
        self._rng = random.Random()
        self._activities = bench.run("MATCH (n:Activity) RETURN n.id ORDER BY n.id")

    def metric(self, name: str) -> float:
        try:
            with urllib.request.urlopen(f"http://127.0.0.1:{self._port}/metrics") as page:
                lines = page.read().decode().splitlines()
        except OSError:
            return 0
        return sum(float(line.split()[1]) for line in lines if line.startswith(f"ppneo_{name} "))

    def rest(self) -> None:
        while not self.metric("sweeps_total") or self.metric("backlog"):
            time.sleep(0.2)
        time.sleep(3)

    def change(self, edit: str, id: str | None = None) -> None:
        """Give a random activity between half an hour and two days of work, or with `new job` put one after it."""
        id = id or self._rng.choice(self._activities)[0]
        properties = {"work_hours": round(self._rng.uniform(0.5, 16), 3)}
        if edit == "new job":
            ((whole,),) = self.bench.run("MATCH (:Activity {id: $id})-[:PRODUCES]->(whole) RETURN whole.id", id=id)
            new = f"new{self._rng.random()}"
            self.bench.run(statement("edits/add_activity"), id=new, deliverable=whole, role=None, properties=properties)
        else:
            self.bench.run(statement("edits/change_job") if edit == "marked" else PLAIN, id=id, properties=properties)

    def latency(self, edit: str) -> tuple[float, float]:
        """The seconds until an edit's schedule is whole, and the jobs that it moved."""
        time.sleep(self._rng.uniform(0.1, 0.5))
        (id,) = self._rng.choice(self._activities)
        (old, _), moved = self.bench.run(VERSION, id=id)[0], self.metric("jobs_moved_total")
        self.change(edit, id)
        committed = time.perf_counter()
        while (state := self.bench.run(VERSION, id=id)[0])[0] == old or state[1]:
            time.sleep(0.02)
        seconds = time.perf_counter() - committed
        time.sleep(0.1)
        return seconds, self.metric("jobs_moved_total") - moved

    def latencies(self, edit: str, edits: int) -> list[object]:
        self.latency(edit)
        seconds, moved = zip(*(self.latency(edit) for _ in range(edits)), strict=True)
        return [
            edits,
            median(seconds),
            quantiles(seconds, n=20, method="inclusive")[-1],
            round(median(moved)),
            round(max(moved)),
        ]


@contextmanager
def serving(bench: Bench, *options: str) -> Iterator[Served]:
    port = free_port()
    arguments = [*PPNEO, "serve", "--now", NOW, "--metrics-port", str(port), *options]
    with subprocess.Popen(arguments, stderr=subprocess.DEVNULL) as process:
        try:
            served = Served(bench, psutil.Process(process.pid), port)
            served.rest()
            yield served
        finally:
            process.terminate()


def latency_rows(bench: Bench, jobs: int) -> Iterator[list[object]]:
    bench.load(generate(jobs, 1, 100))
    command("sync", "--now", NOW)
    with serving(bench) as served:
        yield ["components of 100", "marked", *served.latencies("marked", 40)]
        yield ["components of 100", "plain", *served.latencies("plain", 30)]
    bench.load(generate(jobs, 1, jobs))
    command("sync", "--now", NOW)
    for options in ((), ("--stable",)):
        with serving(bench, *options) as served:
            yield ["one component", " ".join(["marked", *options]), *served.latencies("marked", 20)]


def resting_rows(bench: Bench, edits: int) -> Iterator[list[object]]:
    bench.load(generate(5000, 1, 100))
    command("sync", "--now", NOW)
    with serving(bench) as served:
        for made in range(1, edits + 1):
            served.change("marked" if made % 10 else "plain")
            if made % (edits // 5) == 0:
                yield [
                    f"memory after {made:,} edits, in {served.metric('passes_total'):,.0f} passes",
                    f"{served.process.memory_info().rss / 1e6:.0f} MB",
                ]
        time.sleep(5)
        served.rest()
        before = served.metric("sweeps_total"), served.metric("jobs_written_total")
        yield ["processor, 20 s at rest", f"{served.process.cpu_percent(20):.1f}% of a core"]
        after = served.metric("sweeps_total"), served.metric("jobs_written_total")
        yield ["sweeps and jobs written meanwhile", f"{after[0] - before[0]:.0f} and {after[1] - before[1]:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=100_000)
    parser.add_argument("--edits", type=int, default=10_000, help="for the memory figures")
    arguments = parser.parse_args()
    with own_neo4j() as bench:
        header = (f"{arguments.jobs:,} jobs in", "edit", "edits", "median s", "95% s", "jobs moved, median", "most")
        table("From commit to new schedule", header, latency_rows(bench, arguments.jobs))
        table("Left running", ("", "measured"), resting_rows(bench, arguments.edits))


if __name__ == "__main__":
    main()
