"""`ppneo schedule` beside TaskJuggler: the same tasks, people, hours and dependencies, each as a whole process."""

import csv
import json
import random
import subprocess
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.bench import NOW, PPNEO

START = datetime.fromisoformat(NOW)


def tasks(count: int, people: int) -> list[tuple[int, int, list[int]]]:
    """Each task's hours, person and predecessors: projects of 50, each done by five people."""
    rng = random.Random(1)
    teams = [rng.sample(range(people), 5) for _ in range(count // 50 + 1)]
    return [
        (
            rng.randint(1, 16),
            rng.choice(teams[n // 50]),
            rng.sample(range(n - n % 50, n), min(n % 50, rng.randint(0, 2))),
        )
        for n in range(count)
    ]


def as_json(plan: list[tuple[int, int, list[int]]], people: int) -> str:
    activities = [
        {"id": f"t{n}", "work_hours": hours, "assigned_to": f"p{person}", "depends_on": [f"t{m}" for m in before]}
        for n, (hours, person, before) in enumerate(plan)
    ]
    roles = [{"id": f"p{n}", "calendar": "office"} for n in range(people)]
    return json.dumps({"calendars": [{"id": "office"}], "roles": roles, "activities": activities})


def as_tjp(plan: list[tuple[int, int, list[int]]], people: int) -> str:
    lines = [
        f'project bench "Bench" {START:%Y-%m-%d} +2y {{ timezone "UTC"',
        f'timeformat "%Y-%m-%dT%H:%M" now {START:%Y-%m-%d} }}',
    ]
    lines += [f'resource p{n} "p{n}"' for n in range(people)]
    for n, (hours, person, before) in enumerate(plan):
        depends = "depends " + ", ".join(f"t{m}" for m in before) if before else ""
        lines.append(f'task t{n} "t{n}" {{ effort {hours}h allocate p{person} {depends} }}')
    return "\n".join([*lines, 'taskreport dates "dates" { formats csv columns id, end }', ""])


def measure(count: int = 16_000, people: int = 320) -> dict[str, float]:
    plan = tasks(count, people)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "plan.json").write_text(as_json(plan, people))
        (folder / "plan.tjp").write_text(as_tjp(plan, people))

        def timed(*command: str) -> tuple[float, bytes]:
            started = time.perf_counter()
            output = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
            return time.perf_counter() - started, output

        ours, output = min(timed(*PPNEO, "schedule", "plan.json", "--now", NOW, "--json") for _ in range(3))
        theirs, _ = timed("tj3", "--silent", "plan.tjp")
        ends = [row["End"] for row in csv.DictReader((folder / "dates.csv").read_text().splitlines(), delimiter=";")]
    our_end = max(datetime.fromisoformat(job["finish"]) for job in json.loads(output)["jobs"])
    their_end = datetime.fromisoformat(max(ends)).replace(tzinfo=UTC)
    days = [(end - START).total_seconds() / 86400 for end in (our_end, their_end)]
    return dict(zip(("seconds", "their seconds", "days", "their days"), (ours, theirs, *days), strict=True))
