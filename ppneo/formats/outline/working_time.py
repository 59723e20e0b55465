"""When an outline's resources and tasks work, and how fast. That turns work into a duration and back.

The rules are those of `plan/working_time.py`, but by the wall clock: time zones play no part.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import and_

from ppneo.formats.outline.hours import ALWAYS, Hours
from ppneo.formats.outline.model import NO_CALENDAR, Measure, Outline, Task
from ppneo.plan.clock import FULL_TIME


class WorkingTime:
    """Answers for one outline. Its people, and the hours of a calendar, must not change once this is made."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._shared: dict[frozenset[str], Hours] = {frozenset(): ALWAYS}
        self._calendars_of_people: dict[str, list[str]] = defaultdict(list)
        for person in outline.people:
            for resource in person.resources:
                self._calendars_of_people[resource].append(person.calendar)

    def hours(self, calendars: Iterable[str]) -> Hours:
        """When all the calendars with these keys are open."""
        keys = frozenset(calendars) - {NO_CALENDAR}
        if keys not in self._shared and len(keys) == 1:
            self._shared[keys] = Hours.of(self._outline.calendars[min(keys)])
        elif keys not in self._shared:
            self._shared[keys] = reduce(and_, (self.hours([key]) for key in keys))
        return self._shared[keys]

    def calendars_of_resource(self, key: str) -> set[str]:
        """The keys of its own calendar and of its people's."""
        own = self._outline.resources[key].calendar or self._outline.calendar
        return {own, *self._calendars_of_people[key]} - {NO_CALENDAR}

    def calendars_of_task(self, task: Task) -> set[str]:
        """The keys of all the calendars that it keeps to."""
        own = task.calendar or (NO_CALENDAR if task.assignments else self._outline.calendar)
        of_resources = (self.calendars_of_resource(each.resource) for each in task.assignments)
        return {own}.union(*of_resources) - {NO_CALENDAR}

    def hours_of_task(self, task: Task) -> Hours:
        """When all those calendars are open."""
        return self.hours(self.calendars_of_task(task))

    def rate(self, key: str, task: Task | None = None) -> float:
        """The work that one unit of a resource does in an open hour: 0.5 at half time.

        One with no calendar spreads its week over the hours of the task.
        """
        calendars = self.calendars_of_resource(key)
        open_hours = self.hours(calendars or (self.calendars_of_task(task) if task else ())).per_week
        worked_hours = self._outline.resources[key].hours_per_week or (open_hours if calendars else FULL_TIME)
        return worked_hours / open_hours if 0 < worked_hours < open_hours else 1

    def speed(self, task: Task) -> float:
        """The hours of work that an hour of the task's duration does."""
        if task.assignments:
            return sum(each.units * self.rate(each.resource, task) for each in task.assignments)
        return 1 if self.calendars_of_task(task) else FULL_TIME / ALWAYS.per_week

    def duration(self, task: Task) -> float:
        """How many working hours the task's estimate lasts."""
        return task.hours / self.speed(task) if task.measure is Measure.WORK else task.hours

    def convert(self, task: Task, measure: Measure) -> None:
        """Give the task's hours in another measure, so that it lasts as long as before."""
        if task.measure is Measure.WORK and measure is not Measure.WORK:
            task.scale(1 / self.speed(task))
        elif task.measure is not Measure.WORK and measure is Measure.WORK:
            task.scale(self.speed(task))
        task.measure = measure
