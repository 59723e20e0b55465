"""The outline that every reader makes and every writer takes.

Tasks, resources and calendars name each other by key. A key is the file's own id, which gets a prefix in the draft.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from ppneo.formats.outline.hours import Hours
from ppneo.formats.outline.origin import Alias, Origin
from ppneo.plan.draft import Record

NO_CALENDAR = "none"
"""The key for "follows no calendar", whereas None means that the file does not say."""


class Predecessor(NamedTuple):
    """A link to the task with the key `task`. `elapsed` says that its lag counts in all hours, open or not."""

    task: str
    type: str = "FS"
    lag_hours: float = 0
    elapsed: bool = False


class Assignment(NamedTuple):
    """One resource's part in a task. `work` and `spent` are hours, and 1 is 100% in `units`."""

    resource: str
    work: float
    spent: float = 0
    units: float = 1
    done: bool = False


@dataclass
class Resource:
    """Somebody or something that does tasks. It becomes a role."""

    name: str | None
    calendar: str | None = None
    hours_per_week: float | None = None
    available_from: date | None = None
    available_until: date | None = None
    origin: Origin | None = None


@dataclass(eq=False)
class Task:
    """A row of the outline.

    It becomes a deliverable if others are inside it or several resources share it, and otherwise an activity.
    """

    key: str
    where: str
    """Its place in the file, for messages."""
    name: str | None = None
    level: int = 1
    """Its depth as the file gives it. `nest` turns that into `parent`."""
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
    """Like `finish`, a result of the schedule. An export writes it, and no reader sets it."""
    finish: datetime | None = None
    origin: Origin | None = None
    """Only a task of an export has one. `restoring.py` works out the fields below from it."""
    is_deliverable: bool = False
    """Whether it is a deliverable even if nothing is inside it."""
    sequential: bool = False
    owner: str | None = None
    """The key of the resource that owns it."""
    is_left_to_owner: bool = False
    """Whether its assignment only spells out that its deliverable's owner does it."""
    keeps_position: bool = False
    """Whether its stored position stays, rather than the number of its row."""

    def waits_for(self, other: "Task") -> bool:
        """Whether a link keeps it from starting before the other has finished."""
        return any(link.task == other.key and link.type == "FS" and link.lag_hours >= 0 for link in self.predecessors)


@dataclass
class Outline:
    """A whole file: its tasks in the order of their rows, and its resources and calendars by key."""

    tasks: list[Task] = field(default_factory=list)
    resources: dict[str, Resource] = field(default_factory=dict)
    calendars: dict[str, Record] = field(default_factory=dict)
    """The properties of each Calendar node."""
    calendar: str = NO_CALENDAR
    """The key of the default calendar, for tasks and resources that name none."""
    unstated: frozenset[str] = frozenset()
    """The properties and relationships that the file has no column for."""
    calendar_ids: dict[str, str] = field(default_factory=dict)
    """The stored ids of the calendars that come from an export."""

    def keep_calendar(self, key: str, alias: Alias) -> None:
        """Make this calendar the stored one that the alias names."""
        self.calendar_ids[key] = alias.id
        self.calendars[key] = {**self.calendars[key], "name": alias.name}

    def calendar_alias(self, key: str, label: str) -> Alias:
        """What an export notes of a stored calendar that it calls `label`."""
        id, name = self.calendars[key].get("id", key), self.calendars[key].get("name")
        return Alias(str(id), None if name is None else str(name), label)

    def summaries(self) -> set[str]:
        """The keys of the tasks that have others inside them."""
        return {task.parent.key for task in self.tasks if task.parent}

    def shared_calendar(self, one: str | None, other: str) -> str:
        """The key of a calendar that is open only where both of these are. It is added if need be."""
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
