"""Jobs, roles, people and calendars as the check sees them: text from the database, and who is linked to whom.

The names and relationships are listed here again on purpose, and not taken from `ppneo.plan`: see `__init__.py`.
"""

import math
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
    *("capacity", "duration_hours", "remaining_hours", "chosen_role", "ppneo_clash"),
    *("actual_start", "actual_finish", "ppneo_start_stamp", "ppneo_finish_stamp", "work_hours_low", "work_hours_high"),
    *("type", "lag_hours", "elapsed", "units"),
)
"""What the check reads of each node and link."""
_LISTS = ("segments", "week", "days_off", "exceptions")
_UNTIL_END_OF_DAY = ("available_until", "actual_finish")
"""A date in these includes that day."""
_YES = ("true", "yes", "1")
_ENDS = {
    "OWNS": ({"Role"}, {"Deliverable"}),
    "ASSIGNED_TO": ({"Activity"}, {"Role"}),
    "CAN_BE_DONE_BY": ({"Activity"}, {"Role"}),
    "HAS_ROLE": ({"Person"}, {"Role"}),
    "PRODUCES": ({"Activity"}, {"Deliverable"}),
    "PART_OF": ({"Deliverable"}, {"Deliverable"}),
    "DEPENDS_ON": ({"Activity", "Deliverable"}, {"Activity", "Deliverable"}),
    "FOLLOWS": ({"Activity", "Deliverable", "Role", "Person"}, {"Calendar"}),
}
"""The labels that each relationship leads from and to. Links between others are ignored."""


class Dependency(NamedTuple):
    """A DEPENDS_ON link. Its type and lag are still unchecked text."""

    awaited: "Node"
    type: str
    lag_hours: str
    elapsed: bool


class UnreadableError(ValueError):
    """A value that the check cannot read. The schedule must then give its job a problem."""


class Node:
    """A row of `cypher/reports/check_nodes.cypher`. Values are parsed only when a rule asks for them."""

    def __init__(self, row: Mapping[str, Any], zone: tzinfo) -> None:
        self.labels: list[str] = row["labels"]
        self.text: dict[str, str] = {name: str(value) for name, value in row["values"]} | {"as_of": row["as_of"]}
        self.lists = {
            name: value if isinstance(value, list) else [value] for name, value in row["values"] if name in _LISTS
        }
        self.dependencies: list[Dependency] = []
        self.writing: bool = row["writing"]
        """Whether its component's schedule is only partly written."""
        self.outgoing: dict[str, list[Node]] = defaultdict(list)
        """The nodes that it links to, by type of relationship. Dependencies are kept apart."""
        self.incoming: dict[str, list[Node]] = defaultdict(list)
        self.link_text: dict[tuple[str, Node], dict[str, str]] = {}
        """The properties of those outgoing links that have any, by type and other end."""
        self._zone = zone

    def __str__(self) -> str:
        return repr(self.text.get("id", ""))

    @property
    def is_activity(self) -> bool:
        return "Activity" in self.labels

    @property
    def is_deliverable(self) -> bool:
        return "Deliverable" in self.labels

    @property
    def has_problem(self) -> bool:
        return "problem" in self.text

    @property
    def parents(self) -> list["Node"]:
        """The deliverables that it is directly inside. A sound plan has at most one."""
        return self.outgoing.get("PRODUCES", []) + self.outgoing.get("PART_OF", [])

    @property
    def parts(self) -> list["Node"]:
        return self.incoming.get("PART_OF", [])

    @property
    def activities(self) -> list["Node"]:
        return self.incoming.get("PRODUCES", [])

    @property
    def owners(self) -> list["Node"]:
        return self.incoming.get("OWNS", [])

    @property
    def assignees(self) -> list["Node"]:
        return self.outgoing.get("ASSIGNED_TO", [])

    @property
    def candidates(self) -> list["Node"]:
        return self.outgoing.get("CAN_BE_DONE_BY", [])

    @property
    def people(self) -> list["Node"]:
        """Those who hold a role and follow a calendar. Nobody else plays a part in a schedule."""
        return [person for person in self.incoming.get("HAS_ROLE", ()) if person.outgoing.get("FOLLOWS")]

    @property
    def is_appointment(self) -> bool:
        return self.is_activity and "fixed_start" in self.text and "duration_hours" in self.text

    @property
    def has_clash(self) -> bool:
        return "ppneo_clash" in self.text

    @property
    def contents(self) -> list["Node"]:
        return self.parts + self.activities

    @property
    def calendars(self) -> list[Calendar]:
        """Those that the node itself follows."""
        return [node.calendar for node in self.outgoing.get("FOLLOWS", ())]

    @cached_property
    def calendar(self) -> Calendar:
        """The hours of a Calendar node."""
        try:
            zone = ZoneInfo(self.text["timezone"].strip()) if "timezone" in self.text else self._zone
            week = self.lists.get("week", ["Mon-Fri 09:00-17:00"])
            return Calendar(zone, week, self.lists.get("exceptions", []), self.lists.get("days_off", []))
        except (ValueError, LookupError, OSError):
            raise UnreadableError(f"calendar {self} is unreadable") from None

    def flag(self, name: str, default: bool) -> bool:
        return self.text[name].strip().lower() in _YES if name in self.text else default

    def number(self, name: str, default: float) -> float:
        try:
            return float(self.text.get(name, default))
        except ValueError:
            raise UnreadableError(f"the {name} of {self} is unreadable") from None

    def link_number(self, type: str, other: "Node", name: str, default: float) -> float:
        try:
            return float(self.link_text.get((type, other), {}).get(name, default))
        except ValueError:
            raise UnreadableError(f"the {name} of {self} for {other} is unreadable") from None

    def time(self, name: str) -> datetime | None:
        text = self.text.get(name)
        return None if text is None else self.moment(text, name)

    def moment(self, text: str, name: str) -> datetime:
        """The text of the named property, such as `2027-03-01T09:00+01:00[Europe/Paris]`, as a time in UTC."""
        written, _, region = str(text).strip().rstrip("]").partition("[")
        try:
            moment = datetime.fromisoformat(written.upper()).replace(microsecond=0)
            if name in _UNTIL_END_OF_DAY and len(written) == len("2027-03-01"):
                moment += timedelta(days=1)
            if moment.tzinfo is None:
                moment = moment.replace(tzinfo=ZoneInfo(region) if region else self._zone)
            return moment.astimezone(UTC)
        except (ValueError, KeyError, OverflowError, OSError):
            raise UnreadableError(f"the {name} of {self} is unreadable") from None


def link(rows: Iterable[Mapping[str, Any]], zone: tzinfo) -> list[Node]:
    """A node for each row, linked to the others. `zone` is for times and calendars that name none."""
    rows_by_handle = {row["handle"]: row for row in rows}
    nodes = {handle: Node(row, zone) for handle, row in rows_by_handle.items()}
    for handle, node in nodes.items():
        for type, other_handle, values in rows_by_handle[handle]["links"]:
            other = nodes.get(other_handle)
            if other is None or not _joins(type, node, other):
                continue
            text = {name: str(value) for name, value in values}
            if type == "DEPENDS_ON":
                dependency = Dependency(
                    awaited=other,
                    type=(text.get("type") or "FS").strip().upper(),
                    lag_hours=text.get("lag_hours") or "0",
                    elapsed=text.get("elapsed", "").strip().lower() in _YES,
                )
                node.dependencies.append(dependency)
                continue
            # A node's links are added together, so a repeated one finds the node last in the list.
            is_repeat = other.incoming[type][-1:] == [node]
            if not is_repeat:
                node.outgoing[type].append(other)
                other.incoming[type].append(node)
            if text:
                node.link_text[type, other] = text
    return list(nodes.values())


def _joins(type: str, node: Node, other: Node) -> bool:
    """Whether this type of relationship may lead from the one node to the other."""
    sources, targets = _ENDS[type]
    return not sources.isdisjoint(node.labels) and not targets.isdisjoint(other.labels)


def number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
