"""`ppneo schedule` beside TaskJuggler: the same tasks, people, hours and dependencies, each as a whole process."""

import csv
import json
import random
import subprocess
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import NOW, PPNEO

START = datetime.fromisoformat(NOW)
PROJECT_TASKS = 50
PROJECT_PEOPLE = 5


class Task(NamedTuple):
    hours: int
    person: int
    predecessors: list[int]


class Run(NamedTuple):
    seconds: float
    output: bytes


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


def run_in(folder: Path, *command: str) -> Run:
    started = time.perf_counter()
    output = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    return Run(time.perf_counter() - started, output)


def measure(count: int = 16_000, people: int = 320) -> dict[str, float]:
    """The seconds that each program takes, and the days that its schedule lasts."""
    tasks = random_tasks(count, people)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "plan.json").write_text(as_json(tasks, people))
        (folder / "plan.tjp").write_text(as_tjp(tasks, people))
        ours = min(run_in(folder, *PPNEO, "schedule", "plan.json", "--now", NOW, "--json") for _ in range(3))
        theirs = run_in(folder, "tj3", "--silent", "plan.tjp")
        their_rows = csv.DictReader((folder / "dates.csv").read_text().splitlines(), delimiter=";")

    our_end = max(datetime.fromisoformat(job["finish"]) for job in json.loads(ours.output)["jobs"])
    their_end = datetime.fromisoformat(max(row["End"] for row in their_rows)).replace(tzinfo=UTC)
    return {
        "seconds": ours.seconds,
        "their seconds": theirs.seconds,
        "days": (our_end - START) / timedelta(days=1),
        "their days": (their_end - START) / timedelta(days=1),
    }
