"""Plans for tests, as JSON documents. A role of 168 hours a week does an hour of work in an hour."""

import json
import random
import re
from datetime import UTC, datetime, timedelta

import ppneo
from ppneo.bundled import EXAMPLES
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.validation import validate
from ppneo.scheduling.compiled_problem import compile_problem
from ppneo.scheduling.engine import analyse

NOW = "2027-01-04T00:00:00Z"
ORIGIN = datetime(2027, 1, 4, tzinfo=UTC)
WEEK = 168


def at(hour):
    """The time so many hours after the tests' now, as text."""
    return (ORIGIN + timedelta(hours=hour)).isoformat()


def hours(moment):
    """The reverse of `at`. It takes text, a datetime or None."""
    if isinstance(moment, str):
        moment = datetime.fromisoformat(moment)
    return None if moment is None else (moment - ORIGIN) / timedelta(hours=1)


def role(id, hours_per_week=168, **more):
    return {"id": id, "hours_per_week": hours_per_week, **more}


def activity(id, work_hours=1, assigned_to="r", **more):
    return {"id": id, "work_hours": work_hours, "assigned_to": assigned_to, **more}


def plan(*activities, deliverables=(), roles=None):
    """A JSON plan. Unless told otherwise it has the roles `r` and `s`, which work round the clock."""
    roles = roles or [role("r"), role("s")]
    return {"roles": roles, "deliverables": list(deliverables), "activities": list(activities)}


def scheduled(document, **options):
    """The rows of `ppneo.schedule` at the tests' now, by id."""
    return {job["id"]: job for job in ppneo.schedule(document, now=NOW, **options)}


def compiled(document):
    """The problem that the scheduler is given for a plan, at the tests' now."""
    return compile_problem(analyse(validate(parse_plan(document, "plan"), UTC), int(ORIGIN.timestamp())).net)


def spans(jobs):
    """Each scheduled job's start and finish, or its segments, in hours."""
    return {
        id: tuple(map(hours, job.get("segments") or (job["start"], job["finish"])))
        for id, job in jobs.items()
        if job.get("finish")
    }


def chain(jobs, id):
    """The ids on a job's critical chain: the job, all that interrupted it, and the chain of what it waited for."""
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


def shops():
    return json.loads((EXAMPLES / "shops.json").read_text())


def joinery():
    return json.loads((EXAMPLES / "joinery.json").read_text())


def figure_2_1():
    """The example in figure 2.1 of the thesis."""
    return plan(
        activity("j1", 2, priority=2),
        activity("j2", 1, priority=1),
        activity("j3", 1, depends_on=["j1", "j2"]),
        activity("j4", 1, "s"),
        activity("j5", 2, "s", depends_on=["j4"]),
        activity("j6", 1, "s", depends_on=["j3"]),
    )


def figure_2_2():
    """The example in figure 2.2 of the thesis."""
    return plan(
        activity("j1", 3, priority=1),
        activity("j2", 1, priority=2, depends_on=["j4"]),
        activity("j3", 1, "s", priority=1, depends_on=["j1"]),
        activity("j4", 2, "s", priority=1),
    )


def random_plan(seed, size=16, role_ends=True):
    """A small plan without cycles that uses every property. All its times fall on whole hours.

    It has at least `size` jobs. With `role_ends` some roles have an `available_until`, so that work may not fit.
    """
    growing = _RandomPlan(seed, role_ends)
    while len(growing.complete_jobs) < size:
        growing.add_project()
    return growing.document


class _RandomPlan:
    """Grows a plan. A job depends only on jobs that were complete before it was begun, which rules out a cycle."""

    def __init__(self, seed, role_ends):
        self._rng = random.Random(seed)
        self._roles = [self._role(f"r{number}", role_ends) for number in range(self._rng.randint(1, 3))]
        # The ids are shuffled so that their order, which breaks ties, says nothing about the order of the work.
        self._unused_ids = [f"j{number:02}" for number in range(100)]
        self._rng.shuffle(self._unused_ids)
        self.document = {"roles": self._roles, "deliverables": [], "activities": []}
        self.complete_jobs = []

    def add_project(self):
        if self._rng.random() < 0.6:
            self._add_activity(deliverable=None, position=None)
        else:
            self._add_deliverable(parent_id=None, depth=0)

    def _maybe(self, chance, **values):
        return values if self._rng.random() < chance else {}

    def _any_role(self):
        return self._rng.choice(self._roles)["id"]

    def _role(self, id, may_end):
        rng = self._rng
        new = role(id, rng.choice([168, 168, 84]))
        new |= self._maybe(0.2, available_from=at(rng.randint(0, 8)))
        new |= self._maybe(0.2 if may_end else 0, available_until=at(rng.randint(5, 40)))
        return new

    def _job(self):
        """The properties that activities and deliverables have in common."""
        rng = self._rng
        new = {"id": self._unused_ids.pop()}
        new |= self._maybe(0.2, priority=rng.randint(-1, 3))
        new |= self._maybe(0.2, deadline=at(rng.randint(1, 30)))
        new |= self._maybe(0.25, release_at=at(rng.randint(-2, 15)))
        dependencies = min(len(self.complete_jobs), rng.randint(1, 2))
        new |= self._maybe(0.35, depends_on=rng.sample(self.complete_jobs, dependencies))
        return new

    def _add_activity(self, deliverable, position):
        rng = self._rng
        has_owner = deliverable is not None and "owner" in deliverable
        new = self._job()
        new |= {"work_hours": rng.randint(0, 6), "position": position, "produces": deliverable and deliverable["id"]}
        new |= self._maybe(0.15, spent_hours=rng.randint(1, 3))
        new |= self._maybe(0.1, done=True)
        new |= self._maybe(0.1, fixed_start=at(rng.randint(-1, 15)))
        new |= self._maybe(0.3 if has_owner else 0.9, assigned_to=self._any_role())
        if "assigned_to" not in new and not has_owner:
            # Without a role it runs at 40 hours a week, at which 5 hours of work take a whole 21.
            new |= {"work_hours": 5 * rng.randint(0, 1), "spent_hours": 0}
        self.document["activities"].append(new)
        self.complete_jobs.append(new["id"])

    def _add_deliverable(self, parent_id, depth):
        new = self._job() | {"part_of": parent_id}
        new |= self._maybe(0.8, owner=self._any_role())
        new |= self._maybe(0.3, sequential=False)
        parts = self._rng.randint(0, 2) if depth < 2 else 0
        for _ in range(parts):
            self._add_deliverable(new["id"], depth + 1)
        for position in range(self._rng.randint(0, 3)):
            self._add_activity(new, position)
        self.document["deliverables"].append(new)
        self.complete_jobs.append(new["id"])


CALENDARS = [
    {"id": "office", "days_off": ["2027-01-05"], "exceptions": ["2027-01-09 10:00-14:00"]},
    {"id": "lunch", "timezone": "Asia/Tokyo", "week": ["Mon-Thu 08:00-12:00 13:00-20:00", "Sun 10:00-21:00"]},
    {"id": "nights", "week": ["Mon,Wed,Sun 20:00-11:00"], "days_off": ["2027-01-06..2027-01-07"]},
]


def with_calendars_and_links(document, seed, prefix=""):
    """Give a random plan calendars, and its dependencies types, lags and leads. `prefix` goes before every id."""
    rng = random.Random(seed)
    for row in [row for rows in document.values() for row in rows]:
        is_role = "hours_per_week" in row
        if rng.random() < (0.7 if is_role else 0.2):
            row["calendar"] = rng.choice(CALENDARS)["id"]
            row.pop("hours_per_week", None)
        if "available_until" in row:
            # Work on a calendar takes longer, so the role stays longer too.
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


TEAM_CALENDARS = [
    {"id": "days", "week": ["Mon-Fri 08:00-16:00"], "days_off": ["2027-01-06"]},
    {"id": "long", "week": ["Mon-Sun 04:00-20:00"]},
    {"id": "short week", "week": ["Mon-Thu 08:00-16:00"], "days_off": ["2027-01-05"]},
    {"id": "duty", "week": ["Mon-Sun 09:00-11:00"]},
]


def random_team_plan(seed, size=14, leads=False, candidates=False):
    """A random plan with pools, teams, people, durations, appointments and a past. Everything takes whole hours."""
    rng, document = random.Random(f"teams {seed}"), random_plan(seed, size, role_ends=False)
    has_calendars = rng.random() < 0.6
    calendars = [calendar["id"] for calendar in TEAM_CALENDARS[:3]]

    def maybe(chance, **values):
        return values if rng.random() < chance else {}

    ids = ["r0", "r1", "r2", "r3"]
    roles = {id: role(id, capacity=rng.choice([1, 1, 1, 2, 3])) | maybe(0.1, available_from=at(5)) for id in ids}
    roles["r3"] |= maybe(0.2, available_until=at(rng.randint(20, 90)))
    people = []
    if has_calendars:
        for each in roles.values():
            if rng.random() < 0.6:
                each |= {"calendar": rng.choice(calendars), "hours_per_week": None}
        if rng.random() < 0.6:
            people.append({"id": "p", "roles": ["r0", "r1"], "calendar": "short week"})
            for id in people[0]["roles"]:
                roles[id] |= {"capacity": 1, "hours_per_week": rng.choice([None, 16])}
    held = {id for person in people for id in person["roles"]}

    for job in document["activities"]:
        team = rng.sample(ids, rng.choice([1, 1, 1, 2, 2, 3]))
        team = [id for id in team if id != "r1" or not held >= {"r0", "r1"} or "r0" not in team]
        units = {id: min(rng.choice([0.5, 1, 1, 1, 2]), roles[id]["capacity"]) for id in team}
        speed = sum(units[id] * (0.5 if roles[id]["hours_per_week"] == 16 else 1) for id in team)
        length, spent = rng.randint(0, 7), rng.choice([0] * 6 + [1])
        job["assigned_to"] = [{"id": id, "units": units[id]} for id in team]
        if rng.random() < 0.35:
            del job["work_hours"]
            job |= {"duration_hours": length, "spent_hours": spent} | maybe(0.25, fixed_start=at(rng.randint(-6, 40)))
        else:
            job |= {"work_hours": length * speed, "spent_hours": spent * speed} | maybe(0.1, remaining_hours=2 * speed)
        job |= maybe(0.15 * has_calendars, calendar="duty") | maybe(0.3, tie_break=rng.randint(1, 5))
        job |= maybe(0.07, actual_start=at(rng.randint(-9, -5)))
        job |= maybe(0.6 if job.get("done") else 0.03, actual_finish=at(rng.randint(-4, 9)))
        if candidates and rng.random() < 0.4:
            job |= {"assigned_to": [], "candidates": rng.sample(ids, rng.randint(1, 3))}
    for job in document["activities"] + document["deliverables"]:
        types, shortest = (["FS", "SS", "FF", "SF"], -8) if leads else (["FS", "FS", "SS"], 0)
        job["depends_on"] = [
            {"id": other, "type": rng.choice(types), "lag_hours": rng.choice([0, rng.randint(shortest, 8)])}
            for other in job.get("depends_on", ())
        ]
    stated = [{name: value for name, value in each.items() if value is not None} for each in roles.values()]
    return document | {"roles": stated, "people": people, "calendars": TEAM_CALENDARS}


def many_team_plans(seeds):
    """Random team plans side by side in one document. They share their calendars, and nothing else."""
    joined = {"calendars": TEAM_CALENDARS}
    for seed in seeds:
        text = json.dumps(random_team_plan(seed, leads=seed % 2, candidates=seed % 3))
        document = json.loads(re.sub(r'"(j\d\d|r\d|p)"', rf'"{seed}:\1"', text))
        for name in document.keys() - {"calendars"}:
            joined.setdefault(name, []).extend(document[name])
    return joined


def with_random_turns(document, seed, share):
    """Give this share of the plan's activities a turn, with no regard for what waits for what. Some are equal."""
    rng = random.Random(f"turns {seed}")
    for job in document["activities"]:
        if rng.random() < share:
            job["turn"] = rng.randint(1, 30)
    return document
