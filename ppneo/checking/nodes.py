"""Jobs and roles as the check sees them: text from the database, and who is linked to whom."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from ppneo.checking.calendars import Calendar

PROPERTIES = (
    *("id", "position", "release_at", "sequential", "work_hours", "spent_hours", "done", "fixed_start"),
    *("hours_per_week", "available_from", "available_until", "start", "finish", "problem"),
    *("segments", "timezone", "week", "days_off", "exceptions"),
)
_LISTS = ("segments", "week", "days_off", "exceptions")
_YES = ("true", "yes", "1")
_ENDS = {
    "OWNS": ({"Role"}, {"Deliverable"}),
    "ASSIGNED_TO": ({"Activity"}, {"Role"}),
    "PRODUCES": ({"Activity"}, {"Deliverable"}),
    "PART_OF": ({"Deliverable"}, {"Deliverable"}),
    "DEPENDS_ON": ({"Activity", "Deliverable"}, {"Activity", "Deliverable"}),
    "FOLLOWS": ({"Activity", "Deliverable", "Role"}, {"Calendar"}),
}


class Dependency(NamedTuple):
    awaited: "Node"
    type: str
    lag_hours: str
    elapsed: bool


class UnreadableError(ValueError):
    pass


class Node:
    def __init__(self, row: Mapping[str, Any], zone: tzinfo) -> None:
        self.labels: list[str] = row["labels"]
        self.text: dict[str, str] = {name: str(value) for name, value in row["values"]} | {"as_of": row["as_of"]}
        self.lists = {
            name: value if isinstance(value, list) else [value] for name, value in row["values"] if name in _LISTS
        }
        self.dependencies: list[Dependency] = []
        self.writing: bool = row["writing"]
        self.to: dict[str, list[Node]] = defaultdict(list)
        self.of: dict[str, list[Node]] = defaultdict(list)
        self._zone = zone

    def __str__(self) -> str:
        return repr(self.text.get("id", ""))

    @property
    def wholes(self) -> list["Node"]:
        return self.to.get("PRODUCES", []) + self.to.get("PART_OF", [])

    @property
    def contents(self) -> list["Node"]:
        return self.of.get("PART_OF", []) + self.of.get("PRODUCES", [])

    @property
    def roles(self) -> list["Node"]:
        owners = [owner for whole in self.wholes for owner in whole.of.get("OWNS", [])]
        return self.to.get("ASSIGNED_TO") or owners

    @property
    def calendars(self) -> list[Calendar]:
        return [node.calendar for node in self.to.get("FOLLOWS", ())]

    @cached_property
    def calendar(self) -> Calendar:
        try:
            zone = ZoneInfo(self.text["timezone"].strip()) if "timezone" in self.text else self._zone
            week = self.lists.get("week", ["Mon-Fri 09:00-17:00"])
            return Calendar(zone, week, self.lists.get("exceptions", []), self.lists.get("days_off", []))
        except (ValueError, LookupError, OSError, StopIteration):
            raise UnreadableError(f"calendar {self} is unreadable") from None

    def flag(self, name: str, default: bool) -> bool:
        return self.text[name].strip().lower() in _YES if name in self.text else default

    def number(self, name: str, default: float) -> float:
        try:
            return float(self.text.get(name, default))
        except ValueError:
            raise UnreadableError(f"the {name} of {self} is unreadable") from None

    def time(self, name: str) -> datetime | None:
        text = self.text.get(name)
        return None if text is None else self.moment(text, name)

    def moment(self, text: str, name: str) -> datetime:
        written, _, region = str(text).strip().rstrip("]").partition("[")
        try:
            moment = datetime.fromisoformat(written.upper()).replace(microsecond=0)
            if name == "available_until" and len(written) == len("2027-03-01"):
                moment += timedelta(days=1)
            if moment.tzinfo is None:
                moment = moment.replace(tzinfo=ZoneInfo(region) if region else self._zone)
            return moment.astimezone(UTC)
        except (ValueError, KeyError, OverflowError, OSError):
            raise UnreadableError(f"the {name} of {self} is unreadable") from None


def link(rows: Iterable[Mapping[str, Any]], zone: tzinfo) -> list[Node]:
    nodes = {row["handle"]: (Node(row, zone), row["links"]) for row in rows}
    for node, links in nodes.values():
        for type, handle, kind, lag, elapsed in links:
            if handle not in nodes or not _joins(type, node, other := nodes[handle][0]):
                continue
            if type == "DEPENDS_ON":
                is_elapsed = str(elapsed).strip().lower() in _YES
                node.dependencies.append(Dependency(other, (kind or "FS").strip().upper(), lag or "0", is_elapsed))
            elif not other.of[type] or other.of[type][-1] is not node:
                node.to[type].append(other)
                other.of[type].append(node)
    return [node for node, _ in nodes.values()]


def _joins(type: str, node: Node, other: Node) -> bool:
    sources, targets = _ENDS[type]
    return not sources.isdisjoint(node.labels) and not targets.isdisjoint(other.labels)
