"""Makespans on Taillard's job-shop instances, without preemption, against the best known."""

import argparse
import csv
from collections import defaultdict
from datetime import UTC
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.bench import DATA
from benchmarks.markdown import table
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.times import HOUR
from ppneo.plan.validation import validate
from ppneo.scheduling import engine


class Step(NamedTuple):
    machine: int
    hours: int


Instance = list[list[Step]]
"""Each job's steps, in the order in which they must be done."""


class Gaps(NamedTuple):
    """How far each method's makespan is over the best known, as a share of that."""

    ppneo: float
    most_work_remaining: float


def read(file: Path) -> Instance:
    """After a header, each line is a job: a machine and a duration for each of its steps."""
    _header, *lines = file.read_text().splitlines()
    jobs = [list(map(int, line.split())) for line in lines if line.strip()]
    return [[Step(*pair) for pair in zip(numbers[::2], numbers[1::2], strict=True)] for numbers in jobs]


def as_plan(instance: Instance) -> dict[str, object]:
    """A machine is a role that works around the clock, and a job is a deliverable of activities in sequence."""
    roles = [{"id": f"m{machine}", "hours_per_week": 168} for machine in range(len(instance[0]))]
    deliverables = [
        {
            "id": f"j{job:03}",
            "activities": [
                {"id": f"j{job:03}-{step:02}", "work_hours": hours, "assigned_to": f"m{machine}"}
                for step, (machine, hours) in enumerate(steps)
            ],
        }
        for job, steps in enumerate(instance)
    ]
    return {"roles": roles, "deliverables": deliverables}


def ppneo_makespan(instance: Instance) -> int:
    plan = validate(parse_plan(as_plan(instance), "instance"), UTC)
    return int(engine.schedule(plan, 0, preemption=False)["finish"].max()) // HOUR


def most_work_remaining_makespan(instance: Instance) -> int:
    """The classic rule: of the steps that can start first, take the one whose job has the most work left."""
    steps_left = [list(steps) for steps in instance]
    job_free_at = [0] * len(instance)
    machine_free_at = defaultdict(int)

    def earliest_start(job: int) -> int:
        return max(job_free_at[job], machine_free_at[steps_left[job][0].machine])

    def work_left(job: int) -> int:
        return sum(step.hours for step in steps_left[job])

    while unfinished := [job for job, steps in enumerate(steps_left) if steps]:
        job = min(unfinished, key=lambda job: (earliest_start(job), -work_left(job)))
        start = earliest_start(job)
        step = steps_left[job].pop(0)
        job_free_at[job] = machine_free_at[step.machine] = start + step.hours
    return max(job_free_at)


def gaps_by_size(folder: Path) -> dict[str, list[Gaps]]:
    found = defaultdict(list)
    for row in csv.DictReader((folder / "bounds.csv").read_text().splitlines()):
        if row["instance"].startswith("ta"):
            instance = read(folder / f"{row['instance']}.txt")
            best = int(row["upper_bound"])
            gaps = Gaps(ppneo_makespan(instance) / best - 1, most_work_remaining_makespan(instance) / best - 1)
            found[f"{len(instance)} x {len(instance[0])}"].append(gaps)
    return found


def mean_row(size: str, all_gaps: list[Gaps]) -> list[object]:
    ours = mean(gaps.ppneo for gaps in all_gaps)
    theirs = mean(gaps.most_work_remaining for gaps in all_gaps)
    return [size, len(all_gaps), f"{ours:.1%}", f"{theirs:.1%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "jobshop", help="taNN.txt and bounds.csv")
    by_size = gaps_by_size(parser.parse_args().folder)
    rows = [mean_row(size, all_gaps) for size, all_gaps in by_size.items()]
    rows.append(mean_row("all", [gaps for all_gaps in by_size.values() for gaps in all_gaps]))
    table("Over the best known makespan", ("jobs x machines", "instances", "ppneo", "most work remaining"), rows)


if __name__ == "__main__":
    main()
