"""`ppneo serve` with default settings: the time from a commit to the new schedule, and what resting costs."""

import argparse
import random
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median, quantiles
from typing import NamedTuple

import psutil

from benchmarks.bench import NOW, PPNEO, Bench, run_ppneo, temporary_neo4j
from benchmarks.markdown import table
from ppneo.plan.generator import generate
from ppneo.server.configuration import free_port
from ppneo.store.statements import statement

PLAIN_EDIT = "MATCH (n:Activity {id: $id}) SET n += $properties"
DELIVERABLE_OF = "MATCH (:Activity {id: $id})-[:PRODUCES]->(whole) RETURN whole.id"
SCHEDULE_OF = "MATCH (n:Activity {id: $id}), (s:Schedule {component: n.component}) RETURN s.ppneo_plan, s.writing"


class ScheduleState(NamedTuple):
    """What a component's `Schedule` node says."""

    plan_fingerprint: object
    is_being_written: bool | None


class TimedEdit(NamedTuple):
    seconds: float
    """From the commit until the component's new schedule is whole."""
    jobs_moved: float


class Service:
    """A running `ppneo serve`, and edits for it to answer. An edit is `marked`, `plain` or `new job`."""

    def __init__(self, bench: Bench, process: psutil.Process, metrics_port: int) -> None:
        self.bench = bench
        self.process = process
        self._metrics_port = metrics_port
        self._rng = random.Random()
        self._activity_ids = [id for (id,) in bench.run("MATCH (n:Activity) RETURN n.id ORDER BY n.id")]

    def metric(self, name: str) -> float:
        """A value from the service's metrics page, or 0 while that is not up."""
        try:
            with urllib.request.urlopen(f"http://127.0.0.1:{self._metrics_port}/metrics") as page:
                lines = page.read().decode().splitlines()
        except OSError:
            return 0
        return sum(float(line.split()[1]) for line in lines if line.startswith(f"ppneo_{name} "))

    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6

    def wait_until_idle(self) -> None:
        while not self.metric("sweeps_total") or self.metric("backlog"):
            time.sleep(0.2)
        time.sleep(3)

    def random_activity(self) -> str:
        return self._rng.choice(self._activity_ids)

    def make_edit(self, edit: str, id: str) -> None:
        """Give the activity between half an hour and two days of work, or add such a new job to its deliverable."""
        properties = {"work_hours": round(self._rng.uniform(0.5, 16), 3)}
        if edit == "new job":
            [(deliverable,)] = self.bench.run(DELIVERABLE_OF, id=id)
            new_id = f"new{self._rng.random()}"
            add_activity = statement("edits/add_activity")
            self.bench.run(add_activity, id=new_id, deliverable=deliverable, role=None, properties=properties)
        elif edit == "marked":
            self.bench.run(statement("edits/change_job"), id=id, properties=properties)
        else:
            self.bench.run(PLAIN_EDIT, id=id, properties=properties)

    def time_edit(self, edit: str) -> TimedEdit:
        """Edit a random activity, and wait for its new schedule."""
        # A random pause keeps the edits out of step with the service's polling.
        time.sleep(self._rng.uniform(0.1, 0.5))
        id = self.random_activity()
        old_fingerprint = self._schedule_state(id).plan_fingerprint
        moved_before = self.metric("jobs_moved_total")

        self.make_edit(edit, id)
        committed = time.perf_counter()
        while (state := self._schedule_state(id)).plan_fingerprint == old_fingerprint or state.is_being_written:
            time.sleep(0.02)
        seconds = time.perf_counter() - committed

        # The metrics are updated just after the write.
        time.sleep(0.1)
        return TimedEdit(seconds, self.metric("jobs_moved_total") - moved_before)

    def _schedule_state(self, activity_id: str) -> ScheduleState:
        return ScheduleState(*self.bench.run(SCHEDULE_OF, id=activity_id)[0])


@contextmanager
def running_service(bench: Bench, *options: str) -> Iterator[Service]:
    """Start `ppneo serve`, and wait until it has nothing left to do."""
    port = free_port()
    arguments = [*PPNEO, "serve", "--now", NOW, "--metrics-port", str(port), *options]
    with subprocess.Popen(arguments, stderr=subprocess.DEVNULL) as process:
        try:
            service = Service(bench, psutil.Process(process.pid), port)
            service.wait_until_idle()
            yield service
        finally:
            process.terminate()


def latency_cells(service: Service, edit: str, count: int) -> list[object]:
    """The count, the median and 95th percentile of the seconds, and the median and most of the jobs moved."""
    # The first edit loads the compiled code and fills the plan cache, and is not counted.
    service.time_edit(edit)
    edits = [service.time_edit(edit) for _ in range(count)]
    seconds = [timed.seconds for timed in edits]
    moved = [timed.jobs_moved for timed in edits]
    percentile_95 = quantiles(seconds, n=20, method="inclusive")[-1]
    return [count, median(seconds), percentile_95, round(median(moved)), round(max(moved))]


def load_and_sync(bench: Bench, jobs: int, component_size: int) -> None:
    bench.load(generate(jobs, 1, component_size))
    run_ppneo("sync", "--now", NOW)


def latency_rows(bench: Bench, jobs: int) -> Iterator[list[object]]:
    load_and_sync(bench, jobs, component_size=100)
    with running_service(bench) as service:
        yield ["components of 100", "marked", *latency_cells(service, "marked", 40)]
        yield ["components of 100", "plain", *latency_cells(service, "plain", 30)]
    load_and_sync(bench, jobs, component_size=jobs)
    for options in ((), ("--stable",)):
        with running_service(bench, *options) as service:
            yield ["one component", " ".join(["marked", *options]), *latency_cells(service, "marked", 20)]


def resting_rows(bench: Bench, edits: int) -> Iterator[list[object]]:
    """The service's memory during many edits, of which one in ten is plain, and then what it does at rest."""
    load_and_sync(bench, jobs=5000, component_size=100)
    with running_service(bench) as service:
        for made in range(1, edits + 1):
            service.make_edit("plain" if made % 10 == 0 else "marked", service.random_activity())
            if made % (edits // 5) == 0:
                passes = service.metric("passes_total")
                yield [f"memory after {made:,} edits, in {passes:,.0f} passes", f"{service.megabytes():.0f} MB"]

        time.sleep(5)
        service.wait_until_idle()
        sweeps_before, written_before = service.metric("sweeps_total"), service.metric("jobs_written_total")
        yield ["processor, 20 s at rest", f"{service.process.cpu_percent(20):.1f}% of a core"]
        sweeps = service.metric("sweeps_total") - sweeps_before
        written = service.metric("jobs_written_total") - written_before
        yield ["sweeps and jobs written meanwhile", f"{sweeps:.0f} and {written:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=100_000)
    parser.add_argument("--edits", type=int, default=10_000, help="for the memory figures")
    arguments = parser.parse_args()
    with temporary_neo4j() as bench:
        header = (f"{arguments.jobs:,} jobs in", "edit", "edits", "median s", "95% s", "jobs moved, median", "most")
        table("From commit to new schedule", header, latency_rows(bench, arguments.jobs))
        table("Left running", ("", "measured"), resting_rows(bench, arguments.edits))


if __name__ == "__main__":
    main()
