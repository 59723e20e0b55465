"""Makespans on Taillard's job-shop instances, without preemption, against the best known."""

import argparse
import csv
from collections import defaultdict
from datetime import UTC
from pathlib import Path
from statistics import mean

from benchmarks.bench import DATA
from benchmarks.markdown import table
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.times import HOUR
from ppneo.plan.validation import validate
from ppneo.scheduling import engine

Instance = list[list[tuple[int, int]]]


def read(file: Path) -> Instance:
    """Each job as its (machine, duration) steps."""
    lines = [list(map(int, line.split())) for line in file.read_text().splitlines()[1:] if line.strip()]
    return [list(zip(line[::2], line[1::2], strict=True)) for line in lines]


def as_plan(instance: Instance) -> dict[str, list]:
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


def makespan(instance: Instance) -> int:
    plan = validate(parse_plan(as_plan(instance), "instance"), UTC)
    return int(engine.schedule(plan, 0, preemption=False)["finish"].max()) // HOUR


def most_work_remaining(instance: Instance) -> int:
    """The classic rule, without delay."""
    left, job_free, machine_free = [list(steps) for steps in instance], [0] * len(instance), defaultdict(int)
    while waiting := [job for job, steps in enumerate(left) if steps]:
        start, _, job = min(
            (max(job_free[job], machine_free[left[job][0][0]]), -sum(hours for _, hours in left[job]), job)
            for job in waiting
        )
        machine, hours = left[job].pop(0)
        job_free[job] = machine_free[machine] = start + hours
    return max(job_free)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "jobshop", help="taNN.txt and bounds.csv")
    folder = parser.parse_args().folder
    gaps = defaultdict(list)
    for row in csv.DictReader((folder / "bounds.csv").read_text().splitlines()):
        if row["instance"].startswith("ta"):
            instance, best = read(folder / f"{row['instance']}.txt"), int(row["upper_bound"])
            gaps[f"{len(instance)} x {len(instance[0])}"].append(
                [rule(instance) / best - 1 for rule in (makespan, most_work_remaining)]
            )
    gaps["all"] = [gap for size in gaps.values() for gap in size]
    rows = (
        [size, len(found), *(f"{mean(rule):.1%}" for rule in zip(*found, strict=True))] for size, found in gaps.items()
    )
    table("Over the best known makespan", ("jobs x machines", "instances", "ppneo", "most work remaining"), rows)


if __name__ == "__main__":
    main()
