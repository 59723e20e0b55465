"""Plans for tests, as JSON documents. A role of 168 hours a week does an hour of work in an hour."""

import json
import random
from datetime import UTC, datetime, timedelta

import ppneo
from ppneo.bundled import EXAMPLES

NOW = "2027-01-04T00:00:00Z"
ORIGIN = datetime(2027, 1, 4, tzinfo=UTC)
WEEK = 168


def at(hour):
    return (ORIGIN + timedelta(hours=hour)).isoformat()


def hours(moment):
    if isinstance(moment, str):
        moment = datetime.fromisoformat(moment)
    return None if moment is None else (moment - ORIGIN) / timedelta(hours=1)


def role(id, hours_per_week=168, **more):
    return {"id": id, "hours_per_week": hours_per_week, **more}


def activity(id, work_hours=1, assigned_to="r", **more):
    return {"id": id, "work_hours": work_hours, "assigned_to": assigned_to, **more}


def plan(*activities, deliverables=(), roles=None):
    roles = roles or [role("r"), role("s")]
    return {"roles": roles, "deliverables": list(deliverables), "activities": list(activities)}


def scheduled(document, **options):
    return {job["id"]: job for job in ppneo.schedule(document, now=NOW, **options)}


def spans(jobs):
    """Each scheduled job's start and finish, or its segments, in hours."""
    return {
        id: tuple(map(hours, job.get("segments") or (job["start"], job["finish"])))
        for id, job in jobs.items()
        if job.get("finish")
    }


def chain(jobs, id):
    members = []
    while id:
        nested = [id]
        for member in nested:
            nested += jobs[member]["interrupted_by"]
        members += nested
        id = jobs[id]["waits_for"]
    return members


def house():
    return json.loads((EXAMPLES / "house.json").read_text())


def figure_2_1():
    return plan(
        activity("j1", 2, priority=2),
        activity("j2", 1, priority=1),
        activity("j3", 1, depends_on=["j1", "j2"]),
        activity("j4", 1, "s"),
        activity("j5", 2, "s", depends_on=["j4"]),
        activity("j6", 1, "s", depends_on=["j3"]),
    )


def figure_2_2():
    return plan(
        activity("j1", 3, priority=1),
        activity("j2", 1, priority=2, depends_on=["j4"]),
        activity("j3", 1, "s", priority=1, depends_on=["j1"]),
        activity("j4", 2, "s", priority=1),
    )


def random_plan(seed, size=16, role_ends=True):
    """A small plan without cycles that uses every property. All its times fall on whole hours."""
    rng = random.Random(seed)

    def maybe(share, **values):
        return values if rng.random() < share else {}

    roles = [
        role(f"r{n}", rng.choice([168, 168, 84]))
        | maybe(0.2, available_from=at(rng.randint(0, 8)))
        | maybe(0.2 * role_ends, available_until=at(rng.randint(5, 40)))
        for n in range(rng.randint(1, 3))
    ]
    names = [f"j{n:02}" for n in range(100)]
    rng.shuffle(names)
    document = {"roles": roles, "deliverables": [], "activities": []}
    closed = []

    def job():
        return (
            {"id": names.pop()}
            | maybe(0.2, priority=rng.randint(-1, 3))
            | maybe(0.2, deadline=at(rng.randint(1, 30)))
            | maybe(0.25, release_at=at(rng.randint(-2, 15)))
            | maybe(0.35, depends_on=rng.sample(closed, min(len(closed), rng.randint(1, 2))))
        )

    def add_activity(whole, position):
        new = job() | {"work_hours": rng.randint(0, 6), "position": position, "produces": whole and whole["id"]}
        new |= maybe(0.15, spent_hours=rng.randint(1, 3)) | maybe(0.1, done=True)
        new |= maybe(0.1, fixed_start=at(rng.randint(-1, 15)))
        new |= maybe(0.3 if whole and "owner" in whole else 0.9, assigned_to=rng.choice(roles)["id"])
        if "assigned_to" not in new and not (whole and "owner" in whole):
            new |= {"work_hours": 5 * rng.randint(0, 1), "spent_hours": 0}
        document["activities"].append(new)
        closed.append(new["id"])

    def add_deliverable(parent, depth):
        new = job() | {"part_of": parent} | maybe(0.8, owner=rng.choice(roles)["id"]) | maybe(0.3, sequential=False)
        for _ in range(rng.randint(0, 2) if depth < 2 else 0):
            add_deliverable(new["id"], depth + 1)
        for position in range(rng.randint(0, 3)):
            add_activity(new, position)
        document["deliverables"].append(new)
        closed.append(new["id"])

    while len(closed) < size:
        add_activity(None, None) if rng.random() < 0.6 else add_deliverable(None, 0)
    return document


CALENDARS = [
    {"id": "office", "days_off": ["2027-01-05"], "exceptions": ["2027-01-09 10:00-14:00"]},
    {"id": "lunch", "timezone": "Asia/Tokyo", "week": ["Mon-Thu 08:00-12:00 13:00-20:00", "Sun 10:00-21:00"]},
    {"id": "nights", "week": ["Mon,Wed,Sun 20:00-11:00"], "days_off": ["2027-01-06..2027-01-07"]},
]


def with_calendars_and_links(document, seed, prefix=""):
    """Give a random plan calendars, and its dependencies types, lags and leads."""
    rng = random.Random(seed)
    for row in [row for rows in document.values() for row in rows]:
        if rng.random() < (0.7 if "hours_per_week" in row else 0.2):
            row["calendar"] = rng.choice(CALENDARS)["id"]
            row.pop("hours_per_week", None)
        if "available_until" in row:
            row["available_until"] = at(5 * hours(row["available_until"]))
        for key in row.keys() & {"id", "calendar", "owner", "assigned_to", "produces", "part_of"}:
            row[key] = row[key] and prefix + row[key]
        if "depends_on" in row:
            row["depends_on"] = [
                {"id": prefix + other, "type": rng.choice(["FS", "SS", "FF", "SF"])}
                | {"lag_hours": rng.choice([0, rng.randint(-12, 12)]), "elapsed": rng.random() < 0.2}
                for other in row["depends_on"]
            ]
    return document | {"calendars": [calendar | {"id": prefix + calendar["id"]} for calendar in CALENDARS]}
