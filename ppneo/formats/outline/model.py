"""Tasks, resources and calendars name each other by key: what follows the prefix in an id."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from ppneo.formats.outline.hours import Hours
from ppneo.formats.outline.origin import Alias, Origin
from ppneo.plan.draft import Record

NO_CALENDAR = "none"


class Predecessor(NamedTuple):
    task: str
    type: str = "FS"
    lag_hours: float = 0
    elapsed: bool = False


class Assignment(NamedTuple):
    resource: str
    work: float
    spent: float = 0
    units: float = 1
    done: bool = False


@dataclass
class Resource:
    name: str | None
    calendar: str | None = None
    hours_per_week: float | None = None
    available_from: date | None = None
    available_until: date | None = None
    origin: Origin | None = None


@dataclass(eq=False)
class Task:
    key: str
    where: str
    """Its place in the file, for messages."""
    name: str | None = None
    level: int = 1
    parent: "Task | None" = None
    hours: float = 0
    """How long it takes in working time, however many work on it."""
    spent: float = 0
    done: bool = False
    calendar: str | None = None
    """Its own, in addition to that of a resource."""
    assignments: list[Assignment] = field(default_factory=list)
    predecessors: list[Predecessor] = field(default_factory=list)
    priority: float | None = None
    release_at: date | None = None
    fixed_start: date | None = None
    deadline: date | None = None
    start: datetime | None = None
    """Like `finish` a result, which is written and never read."""
    finish: datetime | None = None
    origin: Origin | None = None
    """Only an export has one. `restoring` works the fields below out from it."""
    is_deliverable: bool = False
    """Even with nothing inside."""
    sequential: bool = False
    owner: str | None = None
    is_left_to_owner: bool = False
    keeps_position: bool = False

    def waits_for(self, other: "Task") -> bool:
        """Whether a link keeps it from starting before the other has finished."""
        return any(link.task == other.key and link.type == "FS" and link.lag_hours >= 0 for link in self.predecessors)


@dataclass
class Outline:
    tasks: list[Task] = field(default_factory=list)
    resources: dict[str, Resource] = field(default_factory=dict)
    calendars: dict[str, Record] = field(default_factory=dict)
    calendar: str = NO_CALENDAR
    """For whatever names none."""
    unstated: frozenset[str] = frozenset()
    """The properties and relationships that the file has no column for."""
    calendar_ids: dict[str, str] = field(default_factory=dict)
    """The stored ids of the calendars that come from an export."""

    def keep_calendar(self, key: str, alias: Alias) -> None:
        """Make this calendar the stored one that the alias names."""
        self.calendar_ids[key] = alias.id
        self.calendars[key] = {**self.calendars[key], "name": alias.name}

    def calendar_alias(self, key: str, label: str) -> Alias:
        """For an export, whose calendars are the stored ones."""
        id, name = self.calendars[key].get("id", key), self.calendars[key].get("name")
        return Alias(str(id), None if name is None else str(name), label)

    def summaries(self) -> set[str]:
        return {task.parent.key for task in self.tasks if task.parent}

    def both(self, one: str | None, other: str) -> str:
        """The calendar that is open where these two are. It is added if need be."""
        if one is None or one in (other, NO_CALENDAR):
            return other
        if other == NO_CALENDAR:
            return one
        if (key := f"{one}+{other}") not in self.calendars:
            first, second = self.calendars[one], self.calendars[other]
            name = f"{first.get('name')} and {second.get('name')}"
            self.calendars[key] = {**first, "name": name, **(Hours.of(first) & Hours.of(second)).record()}
        return key


def implied_by_sequence(
    parts: list[Task], activities: list[Task], done: Container[Task]
) -> Iterator[tuple[Task, Task]]:
    """Each activity of a sequential deliverable with what it waits for: the parts, or the last open activity."""
    before = parts
    for task in activities:
        yield from ((task, other) for other in before)
        if task not in done:
            before = [task]


def nest(tasks: list[Task]) -> None:
    """Give each task the parent that it is indented under."""
    above: list[Task] = []
    for task in tasks:
        while above and above[-1].level >= task.level:
            above.pop()
        task.parent = above[-1] if above else None
        above.append(task)
