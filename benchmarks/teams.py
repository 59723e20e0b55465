"""Makespans on public instances with pools, teams and candidates, with no search and no preemption.

PSPLIB's projects need several pools at once, and each step of Brandimarte's flexible job shops has candidates. Every
schedule is verified here against the instance itself.
"""

import argparse
import csv
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import islice
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import ppneo
from benchmarks.bench import DATA
from benchmarks.markdown import table, verdict

START = datetime(2027, 1, 4, tzinfo=UTC)


class Mode(NamedTuple):
    """One way to do a task."""

    hours: int
    demands: dict[int, int]
    """By resource."""


class Instance(NamedTuple):
    capacities: dict[int, int]
    modes: list[list[Mode]]
    """By task. If it has several, each takes one unit of one resource."""
    precedences: list[tuple[int, int]]


class Run(NamedTuple):
    start: int
    finish: int
    mode: Mode


def read_project(file: Path) -> Instance:
    """The counts, the capacities, and for each task its duration, its demands and its successors."""
    numbers = map(int, file.read_text().split())
    tasks, resources = next(numbers), next(numbers)
    instance = Instance(dict(enumerate(islice(numbers, resources))), [], [])
    for task in range(tasks):
        hours, demands = next(numbers), enumerate(islice(numbers, resources))
        instance.modes.append([Mode(hours, {resource: units for resource, units in demands if units})])
        instance.precedences.extend((task, successor - 1) for successor in islice(numbers, next(numbers)))
    return instance


def read_flexible_shop(file: Path) -> Instance:
    """After a header, each line is a job: its number of steps, and for each the machines with their durations."""
    _header, *lines = filter(str.strip, file.read_text().splitlines())
    instance = Instance({}, [], [])
    for line in lines:
        numbers = map(int, line.split())
        for step in range(next(numbers)):
            pairs = [(next(numbers), next(numbers)) for _ in range(next(numbers))]
            instance.capacities.update((machine, 1) for machine, _ in pairs)
            if step:
                instance.precedences.append((len(instance.modes) - 1, len(instance.modes)))
            instance.modes.append([Mode(hours, {machine: 1}) for machine, hours in pairs])
    return instance


def as_plan(instance: Instance) -> dict[str, Any]:
    """A resource is a role that works around the clock."""
    activities: list[dict[str, Any]] = []
    for task, modes in enumerate(instance.modes):
        activity: dict[str, Any] = {"id": f"t{task:04}", "depends_on": []}
        if len(modes) > 1:
            activity["candidates"] = [{"id": f"r{min(mode.demands)}", "work_hours": mode.hours} for mode in modes]
        else:
            activity["duration_hours"] = modes[0].hours
            activity["assigned_to"] = [{"id": f"r{each}", "units": units} for each, units in modes[0].demands.items()]
        activities.append(activity)
    for before, after in instance.precedences:
        activities[after]["depends_on"].append(activities[before]["id"])
    roles = [
        {"id": f"r{each}", "capacity": units, "hours_per_week": 168} for each, units in instance.capacities.items()
    ]
    return {"roles": roles, "activities": activities}


def schedule(instance: Instance, plan: dict[str, Any] | None = None) -> list[Run]:
    """`plan` is the instance's own, with anything added."""
    runs, rows = [], ppneo.schedule(plan or as_plan(instance), now=START, preemption=False)
    for modes, row in zip(instance.modes, rows, strict=True):
        mode = next(mode for mode in modes if len(modes) == 1 or row["chosen_role"] == f"r{min(mode.demands)}")
        start, finish = ((row[name] - START) // timedelta(hours=1) for name in ("start", "finish"))
        runs.append(Run(start, finish, mode))
    return runs


def violations(instance: Instance, runs: list[Run]) -> Iterator[str]:
    load: Counter[tuple[int, int]] = Counter()
    for task, run in enumerate(runs):
        if run.finish - run.start != run.mode.hours:
            yield f"task {task} has the wrong length"
        for hour in range(run.start, run.finish):
            load.update({(resource, hour): units for resource, units in run.mode.demands.items()})
    for (resource, hour), units in load.items():
        if units > instance.capacities[resource]:
            yield f"resource {resource} is past its capacity in hour {hour}"
    for before, after in instance.precedences:
        if runs[after].start < runs[before].finish:
            yield f"task {after} starts before task {before} ends"


def gaps_by_set(folder: Path, read: Callable[[Path], Instance]) -> dict[str, list[float]]:
    """How far each makespan is over the best known, as a share of that. An infeasible schedule raises."""
    found = defaultdict(list)
    for row in csv.DictReader((folder / "bounds.csv").read_text().splitlines()):
        instance = read(next(folder.glob(f"{row['instance']}.*")))
        runs = schedule(instance)
        if violation := next(violations(instance, runs), None):
            raise AssertionError(f"In {row['instance']}, {violation}.")
        name = row["instance"].partition("_")[0] if "_" in row["instance"] else "Brandimarte"
        found[name].append(max(run.finish for run in runs) / int(row["upper_bound"]) - 1)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=DATA, help="holds rcpsp/ and flexible/")
    data = parser.parse_args().data
    rows = [
        [name, len(gaps), f"{mean(gaps):.1%}", f"{max(gaps):.1%}", f"{aim:.0%}", verdict(mean(gaps) <= aim)]
        for folder, read, aim in (("rcpsp", read_project, 0.15), ("flexible", read_flexible_shop, 0.25))
        for name, gaps in gaps_by_set(data / folder, read).items()
    ]
    table("Over the best known makespan", ("set", "instances", "mean", "worst", "aim", "met"), rows)


if __name__ == "__main__":
    main()
