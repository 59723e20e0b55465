"""`ppneo serve` with default settings: the time from a commit to the new schedule, and what resting costs."""

import argparse
import random
import subprocess
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from statistics import median, quantiles
from typing import NamedTuple

import psutil

from benchmarks.bench import NOW, PPNEO, Bench, run_ppneo, temporary_neo4j
from benchmarks.markdown import table
from ppneo.plan.draft import Draft
from ppneo.plan.generator import generate
from ppneo.server.configuration import free_port
from ppneo.store.statements import statement

LATER = "2027-01-04T01:00Z"
BESIDE_THE_GIANT = 10_000
"""Jobs in small components."""
IN_COMPONENTS = """
MATCH (s:Schedule) WHERE (s.ppneo_nodes > 1000) = $large
MATCH (n:Activity {component: s.component})
RETURN collect(n.id)
"""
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


def read_metric(port: int, name: str) -> float:
    """A value from a service's metrics page, or 0 while that is not up."""
    try:
        with urllib.request.urlopen(f"http://127.0.0.1:{port}/metrics") as page:
            lines = page.read().decode().splitlines()
    except OSError:
        return 0
    return sum(float(line.split()[1]) for line in lines if line.startswith(f"ppneo_{name} "))


class Service:
    """A running `ppneo serve`, and edits for it to answer. An edit is `marked`, `plain` or `new job`."""

    def __init__(self, bench: Bench, process: psutil.Process, metrics_port: int) -> None:
        self.bench = bench
        self.process = process
        self._metrics_port = metrics_port
        self._rng = random.Random()
        self._activity_ids = {large: bench.run(IN_COMPONENTS, large=large)[0][0] for large in (False, True)}

    def metric(self, name: str) -> float:
        return read_metric(self._metrics_port, name)

    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6

    def wait_until_idle(self) -> None:
        while not self.metric("sweeps_total") or self.metric("backlog"):
            time.sleep(0.2)
        time.sleep(3)

    def random_activity(self, large: bool = False) -> str:
        """One of a large component, or of a small one. If the plan has only one kind, then of that."""
        return self._rng.choice(self._activity_ids[large] or self._activity_ids[not large])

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

    def time_edit(self, edit: str, large: bool = False, just_before: Callable[[], None] = lambda: None) -> TimedEdit:
        """Edit a random activity, and wait for its new schedule."""
        # A random pause keeps the edits out of step with the service's polling.
        time.sleep(self._rng.uniform(0.1, 0.5))
        id = self.random_activity(large)
        old_fingerprint = self._schedule_state(id).plan_fingerprint
        moved_before = self.metric("jobs_moved_total")

        just_before()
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
def running_service(bench: Bench, *options: str, until_idle: bool = True) -> Iterator[Service]:
    """Start `ppneo serve`, and wait until it has nothing left to do."""
    port = free_port()
    arguments = [*PPNEO, "serve", "--now", NOW, "--metrics-port", str(port), *options]
    with subprocess.Popen(arguments, stderr=subprocess.DEVNULL) as process:
        try:
            service = Service(bench, psutil.Process(process.pid), port)
            if until_idle:
                service.wait_until_idle()
            yield service
        finally:
            process.terminate()


def summary(edits: list[TimedEdit]) -> list[object]:
    """The count, the median and 95th percentile of the seconds, and the median and most of the jobs moved."""
    seconds = [timed.seconds for timed in edits]
    moved = [timed.jobs_moved for timed in edits]
    percentile_95 = quantiles(seconds, n=20, method="inclusive")[-1]
    return [len(edits), median(seconds), percentile_95, round(median(moved)), round(max(moved))]


def rows_in_turns(service: Service, edits: list[str], count: int, large: bool = False) -> Iterator[list[object]]:
    """A row for each kind of edit. The kinds take turns, so that a slow minute of the machine hits them alike."""
    rounds = [[service.time_edit(edit, large) for edit in edits] for _ in range(count + 1)]
    # The first round loads the compiled code and fills the plan cache, and is not counted.
    for edit, timed in zip(edits, zip(*rounds[1:], strict=True), strict=True):
        yield [edit, *summary(list(timed))]


def load_and_sync(bench: Bench, plan: Draft) -> None:
    bench.load(plan)
    run_ppneo("sync", "--now", NOW)


def small_rows(bench: Bench, jobs: int) -> Iterator[list[object]]:
    load_and_sync(bench, generate(jobs, 1, 100))
    with running_service(bench) as service:
        yield from rows_in_turns(service, ["marked", "plain"], count=60)


def sweeping_rows(bench: Bench, jobs: int) -> Iterator[list[object]]:
    load_and_sync(bench, generate(jobs, 1, 100))
    with running_service(bench) as service:
        yield from rows_in_turns(service, ["marked"], count=20)
        yield from rows_in_turns(service, ["plain"], count=12)


def giant_rows(bench: Bench, jobs: int) -> Iterator[list[object]]:
    """Edits in one giant component, and in small ones beside it: while it rests, is edited, and is written anew."""
    giant, small = generate(jobs, 1, jobs), generate(BESIDE_THE_GIANT, 2, 100)
    first = len(giant)
    load_and_sync(
        bench,
        giant + replace(small, handle=small.handle + first, source=small.source + first, target=small.target + first),
    )
    with running_service(bench) as service:
        for edit, *cells in rows_in_turns(service, ["marked", "new job"], count=9, large=True):
            yield [f"{edit}, in the giant", *cells]
        for edit, *cells in rows_in_turns(service, ["plain"], count=30):
            yield [f"{edit}, beside the giant at rest", *cells]

        def edit_the_giant() -> None:
            while service.metric("backlog"):
                time.sleep(0.1)
            service.make_edit("marked", service.random_activity(large=True))
            time.sleep(random.uniform(0.1, 0.5))

        beside_an_edit = [service.time_edit("plain", just_before=edit_the_giant) for _ in range(20)]
        yield ["plain, just after an edit of the giant", *summary(beside_an_edit)[:3]]
    yield ["plain, while now moves the whole giant", *summary(edits_while_now_moves(bench))[:3]]


def edits_while_now_moves(bench: Bench) -> list[TimedEdit]:
    """A service that starts from a later now reads, schedules and writes everything. The small ones are soon done."""
    behind = "MATCH (s:Schedule) WHERE s.as_of < datetime($now) OR s.writing RETURN count(s)"
    with running_service(bench, "--now", LATER, until_idle=False) as service:
        while bench.run(behind, now=LATER) > [(1,)]:
            time.sleep(0.2)
        edits = []
        while bench.run(behind, now=LATER) > [(0,)]:
            edits.append(service.time_edit("plain"))
        return edits


def stable_rows(bench: Bench, jobs: int) -> Iterator[list[object]]:
    load_and_sync(bench, generate(jobs, 1, jobs))
    for options in ((), ("--stable",)):
        with running_service(bench, *options) as service:
            for edit, *cells in rows_in_turns(service, ["marked"], count=20):
                yield [" ".join([edit, *options]), *cells]


def improving_rows(bench: Bench, jobs: int) -> Iterator[list[object]]:
    """Edits while the service does nothing else, and while it searches and stores orders without a rest."""
    load_and_sync(bench, generate(jobs, 1, 100))
    run_ppneo("improve", "--now", NOW, "--seconds", "1")  # This compiles the searches.
    for options in ((), ("--improve-every", "0.1")):
        with running_service(bench, *options) as service:
            for edit, *cells in rows_in_turns(service, ["marked"], count=60):
                yield [" ".join([edit, *options]), *cells]


def resting_rows(bench: Bench, edits: int) -> Iterator[list[object]]:
    """The service's memory during many edits, of which one in ten is plain, and then what it does at rest."""
    load_and_sync(bench, generate(5000, 1, 100))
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


SECTIONS = {
    "small": ("components of 100", small_rows),
    "no-plugin": ("components of 100, without the plugin", sweeping_rows),
    "giant": (f"one component, with {BESIDE_THE_GIANT:,} more in components of 100", giant_rows),
    "stable": ("one component", stable_rows),
    "improving": ("components of 100", improving_rows),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[*SECTIONS, "resting"], default=[*SECTIONS, "resting"])
    parser.add_argument("--jobs", type=int, default=100_000)
    parser.add_argument("--edits", type=int, default=10_000, help="for the memory figures")
    arguments = parser.parse_args()
    columns = ("edit", "edits", "median s", "95% s", "jobs moved, median", "most")
    for section in arguments.only:
        with temporary_neo4j(plugin=section != "no-plugin") as bench:
            if section == "resting":
                table("Left running", ("", "measured"), resting_rows(bench, arguments.edits))
            else:
                shape, rows = SECTIONS[section]
                table(f"{arguments.jobs:,} jobs in {shape}", columns, rows(bench, arguments.jobs))


if __name__ == "__main__":
    main()
