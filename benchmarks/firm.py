"""Replays eight weeks of a firm's life through the saved edits, and counts what a team would not put up with.

The firm's plan has a meeting or a pair as one activity for each person, and no person has a calendar. It is rewritten
here with people's calendars, teams and appointments. Its work then takes longer or shorter than was estimated, and
somebody falls ill every week. The hours are counted from the stored dates, with none of the scheduler's code.
"""

import argparse
import json
import os
import random
import re
from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from itertools import combinations
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from benchmarks.bench import DATA, temporary_neo4j
from benchmarks.markdown import table
from ppneo.api.online import Connection
from ppneo.checking import nodes, rules
from ppneo.checking.calendars import Calendar, Span, open_spans, overlap, total_seconds_of
from ppneo.formats.json_plan import parse_plan
from ppneo.store import views
from ppneo.store.database import Database
from ppneo.store.facts import facts
from ppneo.store.saved_queries import SavedQuery
from ppneo.store.schema import initialise
from ppneo.store.transfer import store_plan

Document = dict[str, Any]
ZONE = ZoneInfo("Europe/Amsterdam")
START = datetime(2027, 3, 1, tzinfo=ZONE)
DAYS = 8 * 7
_ONE_OF_SEVERAL = re.compile(r"(?P<id>.*-meet\d+)-p\d+|(?P<pair>.*-pair)-[ab]")


def activities_of(document: Document) -> list[Document]:
    deliverables = list(document["deliverables"])
    for deliverable in deliverables:
        deliverables += deliverable.get("parts", ())
    return [activity for deliverable in deliverables for activity in deliverable.get("activities", ())]


def rewritten(original: Document) -> Document:
    """Each person gets a calendar of their own, a pair becomes a team, and a meeting one appointment."""
    document: Document = json.loads(json.dumps(original))
    calendars = {calendar["id"]: calendar for calendar in document["calendars"]}
    calendar_of_role = {role["id"]: calendars[role.pop("calendar")] for role in document["roles"]}
    document["calendars"] = [calendar_of_role[each["roles"][0]] | {"id": each["id"]} for each in document["people"]]
    for person in document["people"]:
        person["calendar"] = person["id"]
    for deliverable in (part for project in document["deliverables"] for part in project["parts"]):
        together = defaultdict(list)
        for activity in deliverable["activities"]:
            found = _ONE_OF_SEVERAL.fullmatch(activity["id"])
            together[(found["id"] or f"{found['pair']}-work") if found else activity["id"]].append(activity)
        deliverable["activities"] = [_as_one(id, activities) for id, activities in together.items()]
    return document


def _as_one(id: str, activities: list[Document]) -> Document:
    joined = activities[0] | {"id": id, "assigned_to": [activity["assigned_to"] for activity in activities]}
    if "fixed_start" in joined:
        joined["duration_hours"] = joined.pop("work_hours")
    else:
        joined["work_hours"] = sum(activity["work_hours"] for activity in activities)
    return joined


class Replay:
    """Everybody works as scheduled, and logs it at the end of each step. `tally` has the counts."""

    def __init__(self, database: Database, document: Document, seed: int = 1) -> None:
        self._database, self._graph, self._rng = database, Connection(database), random.Random(seed)
        self._activities = {activity["id"]: activity for activity in activities_of(document)}
        self._person_of = {role: person["id"] for person in document["people"] for role in person["roles"]}
        self._calendars = {calendar["id"]: calendar for calendar in document["calendars"]}
        self._true_hours_left = {
            id: round(activity["work_hours"] * self._rng.uniform(0.8, 1.4))
            for id, activity in self._activities.items()
            if "work_hours" in activity
        }
        self.tally: Counter[str] = Counter()
        initialise(database)
        store_plan(database, parse_plan(document, "The firm"))

    def step(self, now: datetime, until: datetime) -> None:
        if now.weekday() == 0:
            self._fall_ill(now + timedelta(days=self._rng.randrange(5)))
        self.tally["problems"] += self._graph.sync(now=now)["problems"]
        check = rules.Check(nodes.link(views.nodes_as_text(self._database, nodes.PROPERTIES), ZONE))
        self.tally["violations that check finds"] += len(check.violations())

        jobs = facts(self._database, ZONE, list(self._activities))
        worked = {id: self._worked(id, job, (now, until)) for id, job in jobs.items() if job["start"]}
        worked = {id: spans for id, spans in worked.items() if spans}
        reported = {row["id"] for row in SavedQuery("attention").run(self._database, ZONE, {}).rows}
        self._count_double_bookings(worked, reported)
        for id, spans in worked.items():
            if "duration_hours" in self._activities[id]:
                self._count_meeting(id, jobs[id], is_reported=id in reported)
            else:
                self._count_pair(id)
                self._log(id, spans, is_planned_to_end=jobs[id]["finish"] <= until)

    def _fall_ill(self, day: datetime) -> None:
        """It strikes those who have meetings, since that is what can clash."""
        meetings = [id for id, activity in self._activities.items() if "duration_hours" in activity]
        soon = [id for id in meetings if self._activities[id]["fixed_start"].startswith(f"{day:%Y-%m-%d}")]
        person = self._rng.choice(self._people(self._rng.choice(soon or meetings)))
        self._calendars[person]["days_off"] = [*self._calendars[person]["days_off"], f"{day:%Y-%m-%d}"]
        self._edit("add_days_off", id=person, days=day.date())

    def _people(self, id: str) -> list[str]:
        return [self._person_of[role] for role in self._activities[id]["assigned_to"]]

    def _in_their_hours(self, id: str, spans: list[Span]) -> list[Span]:
        written = [self._calendars[person] for person in self._people(id)]
        calendars = [Calendar(ZONE, each["week"], [], each["days_off"]) for each in written]
        return [part for start, stop in spans for part in open_spans(calendars, *_in_utc(start, stop))]

    def _worked(self, id: str, job: Document, step: Span) -> list[Span]:
        times = job["segments"] or [job["start"], job["finish"]]
        spans = overlap(list(zip(times[::2], times[1::2], strict=True)), [step])
        return spans if "duration_hours" in self._activities[id] else self._in_their_hours(id, spans)

    def _count_double_bookings(self, worked: dict[str, list[Span]], reported: set[str]) -> None:
        for id, other in combinations(worked, 2):
            if set(self._people(id)) & set(self._people(other)) and not {id, other} <= reported:
                self.tally["overbooked hours"] += total_seconds_of(overlap(worked[id], worked[other])) / 3600

    def _count_meeting(self, id: str, job: Document, is_reported: bool) -> None:
        is_off = not self._in_their_hours(id, [(job["start"], job["finish"])])
        self.tally["meetings"] += 1
        self.tally["meetings that moved"] += job["start"] != job["fixed_start"]
        self.tally["clashes reported"] += is_reported
        self.tally["clashes not reported"] += is_off and not is_reported

    def _count_pair(self, id: str) -> None:
        """Each of the two is asked for their own agenda."""
        if len(people := self._people(id)) > 1:
            agendas = [SavedQuery("agenda").run(self._database, ZONE, {"person": each}).rows for each in people]
            mine, theirs = ([(row["start"], row["stop"]) for row in rows if row["id"] == id] for rows in agendas)
            self.tally["times that a pair worked together" if mine and mine == theirs else "pairs apart"] += 1

    def _log(self, id: str, spans: list[Span], is_planned_to_end: bool) -> None:
        """An overrun comes to light when the estimate is used up."""
        hours = min(total_seconds_of(spans) / 3600 * len(self._people(id)), self._true_hours_left[id])
        left = self._true_hours_left[id] = round(self._true_hours_left[id] - hours, 3)
        self._edit("log_work", id=id, hours=hours, at=spans[0][0], remaining_hours=left if is_planned_to_end else None)
        self.tally["hours logged"] += hours
        if not left:
            self._edit("finish_activity", id=id, at=spans[-1][-1])
            self.tally["activities finished"] += 1

    def _edit(self, name: str, **values: Any) -> None:
        self._graph.edit(name, **values)
        self.tally["edits"] += 1


def _in_utc(start: datetime, stop: datetime) -> Span:
    return start.astimezone(UTC), stop.astimezone(UTC)


def replay(database: Database, document: Document, step_days: int) -> Counter[str]:
    """PPNEO_TIMEZONE must name `ZONE`."""
    firm = Replay(database, document)
    for day in range(0, DAYS, step_days):
        firm.step(START + timedelta(days=day), START + timedelta(days=day + step_days))
    return firm.tally


FAULTS = (
    *("problems", "violations that check finds", "overbooked hours"),
    *("meetings that moved", "clashes not reported", "pairs apart"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", nargs="?", type=Path, default=DATA.parent / "cases" / "firm.json")
    document = rewritten(json.loads(parser.parse_args().plan.read_text("utf-8")))
    os.environ["PPNEO_TIMEZONE"] = str(ZONE)
    with temporary_neo4j() as neo4j:
        tally = replay(neo4j.database, document, step_days=1)
    names = [*sorted(tally.keys() - set(FAULTS)), *FAULTS]
    table("Eight weeks of the firm", ("", "count"), [[name, f"{tally[name]:,.0f}"] for name in names])


if __name__ == "__main__":
    main()
