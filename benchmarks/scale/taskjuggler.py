"""`ppneo schedule` beside TaskJuggler: the same tasks, people, hours and dependencies, each as a whole process.

    python -m benchmarks.scale.taskjuggler [--tasks 16000]

Needs `tj3`, which takes about three minutes.
"""

import argparse
import csv
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import NOW
from benchmarks.markdown import table
from benchmarks.whole_process import Program

START = datetime.fromisoformat(NOW)
PROJECT_TASKS = 50
PROJECT_PEOPLE = 5
TASKS = 16_000
TASKS_PER_PERSON = 50
OUR_RUNS = 5


class Task(NamedTuple):
    hours: int
    person: int
    predecessors: list[int]


def random_tasks(count: int, people: int) -> list[Task]:
    """Tasks in projects, each done by a few people. A task depends on up to two earlier ones of its project."""
    rng = random.Random(1)
    teams = [rng.sample(range(people), PROJECT_PEOPLE) for _ in range(count // PROJECT_TASKS + 1)]
    tasks = []
    for number in range(count):
        project, place = divmod(number, PROJECT_TASKS)
        hours = rng.randint(1, 16)
        person = rng.choice(teams[project])
        predecessors = rng.sample(range(number - place, number), min(place, rng.randint(0, 2)))
        tasks.append(Task(hours, person, predecessors))
    return tasks


def as_json(tasks: list[Task], people: int) -> str:
    activities = [
        {
            "id": f"t{number}",
            "work_hours": task.hours,
            "assigned_to": f"p{task.person}",
            "depends_on": [f"t{predecessor}" for predecessor in task.predecessors],
        }
        for number, task in enumerate(tasks)
    ]
    roles = [{"id": f"p{person}", "calendar": "office"} for person in range(people)]
    return json.dumps({"calendars": [{"id": "office"}], "roles": roles, "activities": activities})


def as_tjp(tasks: list[Task], people: int) -> str:
    """The plan in TaskJuggler's language, with a report that writes each task's end to dates.csv."""
    lines = [
        f'project bench "Bench" {START:%Y-%m-%d} +2y {{ timezone "UTC"',
        f'timeformat "%Y-%m-%dT%H:%M" now {START:%Y-%m-%d} }}',
    ]
    lines += [f'resource p{person} "p{person}"' for person in range(people)]
    for number, task in enumerate(tasks):
        predecessors = ", ".join(f"t{predecessor}" for predecessor in task.predecessors)
        depends = f"depends {predecessors}" if predecessors else ""
        lines.append(f'task t{number} "t{number}" {{ effort {task.hours}h allocate p{task.person} {depends} }}')
    return "\n".join([*lines, 'taskreport dates "dates" { formats csv columns id, end }', ""])


def seconds_of_taskjuggler(folder: Path) -> float:
    began = time.perf_counter()
    subprocess.run(["tj3", "--silent", "plan.tjp"], cwd=folder, capture_output=True, check=True)
    return time.perf_counter() - began


def measure(count: int = TASKS) -> dict[str, float]:
    """The seconds that each program takes, and the days that its schedule lasts."""
    if not shutil.which("tj3"):
        sys.exit("This needs TaskJuggler; install the package tj3, or the gem taskjuggler.")
    people = max(count // TASKS_PER_PERSON, PROJECT_PEOPLE)
    tasks = random_tasks(count, people)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plan, output = folder / "plan.json", folder / "schedule.json"
        plan.write_text(as_json(tasks, people))
        (folder / "plan.tjp").write_text(as_tjp(tasks, people))
        ours = min(Program.this(scratch=folder).schedule(plan, output) for _ in range(OUR_RUNS))
        their_seconds = seconds_of_taskjuggler(folder)
        our_rows = json.loads(output.read_text())["jobs"]
        their_rows = csv.DictReader((folder / "dates.csv").read_text().splitlines(), delimiter=";")

    our_end = max(datetime.fromisoformat(job["finish"]) for job in our_rows)
    their_end = datetime.fromisoformat(max(row["End"] for row in their_rows)).replace(tzinfo=UTC)
    return {
        "seconds": ours.seconds,
        "their seconds": their_seconds,
        "days": (our_end - START) / timedelta(days=1),
        "their days": (their_end - START) / timedelta(days=1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tasks", type=int, default=TASKS)
    count = parser.parse_args().tasks
    figures = measure(count)
    figures["times as fast"] = figures["their seconds"] / figures["seconds"]
    table(f"ppneo schedule beside TaskJuggler, {count:,} tasks", list(figures), [figures.values()])


if __name__ == "__main__":
    main()
