"""The outline that every reader makes and every writer takes.

Tasks, resources and calendars name each other by key. A key is the file's own id, which gets a prefix in the draft.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum, auto
from functools import reduce
from operator import or_
from typing import NamedTuple

from ppneo.formats.outline.hours import Hours, moment_of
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


class Measure(Enum):
    """What a task's `hours`, `spent` and `remaining` are hours of."""

    WORK = auto()
    """Of work, which its resources share. They become `work_hours`."""
    DURATION = auto()
    """Of working time, with the resources that it has. They become the `work_hours` that take that long."""
    FIXED_DURATION = auto()
    """Of working time, whoever does it. They become `duration_hours`."""


class Assignment(NamedTuple):
    """One resource's part in a task. All of a task's resources work on it together."""

    resource: str
    units: float = 1
    """How much of the resource's `capacity` it takes: 1 is one of its people, for all of their `hours_per_week`."""


class Candidate(NamedTuple):
    """A resource that can do a task. `work` is the hours that it would need, if not the task's."""

    resource: str
    work: float | None = None


@dataclass
class Resource:
    """Somebody or something that does tasks. It becomes a role."""

    name: str | None
    calendar: str | None = None
    hours_per_week: float | None = None
    available_from: date | None = None
    available_until: date | None = None
    origin: Origin | None = None
    capacity: float | None = None
    """How many alike people or machines it is. None is one. `fitting.py` cuts an assignment down to it."""


@dataclass
class Person:
    """A stored person with a calendar, to which all their resources keep. Only an export has people."""

    id: str
    name: str | None
    calendar: str
    resources: list[str]
    """The keys of the roles that they hold."""


@dataclass(eq=False)
class Task:
    """A row of the outline.

    It becomes a deliverable if others are inside it, and otherwise one activity, whose `tie_break` is its row.
    """

    key: str
    where: str
    """Its place in the file, for messages."""
    name: str | None = None
    level: int = 1
    """Its depth as the file gives it. `nest` turns that into `parent`."""
    parent: "Task | None" = None
    hours: float = 0
    """Its estimate, in its `measure`. That of a summary counts only for the summary's own assignments."""
    measure: Measure = Measure.DURATION
    spent: float = 0
    remaining: float | None = None
    """What is left, if the file says so. It is stored only where it is not the estimate minus what is spent."""
    done: bool = False
    actual_start: date | None = None
    actual_finish: date | None = None
    """Only a done task has one. A date with no time means the end of that day."""
    calendar: str | None = None
    """Its own, in addition to that of a resource."""
    assignments: list[Assignment] = field(default_factory=list)
    """In an export, those of a task with candidates name the one that was chosen."""
    predecessors: list[Predecessor] = field(default_factory=list)
    priority: float | None = None
    release_at: date | None = None
    fixed_start: date | None = None
    deadline: date | None = None
    start: datetime | None = None
    """Like `finish`, a result of the schedule. An export writes it, and no reader sets it."""
    finish: datetime | None = None
    baselines: dict[str, tuple[date, date]] = field(default_factory=dict)
    """Its start and finish in each of the file's baselines, by name. A date stands for that day's working hours."""
    origin: Origin | None = None
    """Only a task of an export has one. `restoring.py` works out the fields below from it."""
    is_deliverable: bool = False
    """Whether it is a deliverable even if nothing is inside it."""
    sequential: bool = False
    owner: str | None = None
    """The key of the resource that owns it."""
    candidates: list[Candidate] = field(default_factory=list)
    is_assignment_implied: bool = False
    """Whether its assignment only spells out that its deliverable's owner, or one of its candidates, does it."""
    is_appointment: bool = False
    """Whether it may have both a fixed start and a fixed duration. Any other such task gets `work_hours`."""
    keeps_position: bool = False
    """Whether its stored position and tie break stay, rather than the number of its row."""

    @property
    def left(self) -> float:
        """The hours that are still to do."""
        if self.done:
            return 0
        return max(self.hours - self.spent, 0) if self.remaining is None else self.remaining

    def hold_until(self, moment: date | None) -> None:
        """Keep it from starting before this moment, as well as before any release that it has."""
        self.release_at = max(filter(None, (self.release_at, moment)), key=moment_of, default=None)

    def scale(self, factor: float) -> None:
        """Multiply its estimate, and what is spent and what remains of it."""
        self.hours *= factor
        self.spent *= factor
        if self.remaining is not None:
            self.remaining *= factor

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
    people: list[Person] = field(default_factory=list)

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

    def joint_calendar(self, keys: list[str]) -> str:
        """The key of a calendar that is open where any of these is. It is added if need be."""
        keys = sorted(set(keys))
        if NO_CALENDAR in keys:
            return NO_CALENDAR
        if (key := "|".join(keys)) not in self.calendars:
            calendars = [self.calendars[each] for each in keys]
            name = " or ".join(str(calendar.get("name")) for calendar in calendars)
            self.calendars[key] = {**calendars[0], "name": name, **reduce(or_, map(Hours.of, calendars)).record()}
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
