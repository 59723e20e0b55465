"""Reads a GanttProject file as an outline.

There a task stays on the day where it was put, unless a strong link pulls it. A rubber link only pushes it later.
"""

from collections import defaultdict
from datetime import date
from xml.etree.ElementTree import Element

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.ganttproject.attributes import Attributes
from ppneo.formats.ganttproject.calendar import HOURS_IN_A_DAY, project_hours, with_leave
from ppneo.formats.limits import check_tasks
from ppneo.formats.outline import baselines
from ppneo.formats.outline.hours import moment_of, weekdays
from ppneo.formats.outline.model import Assignment, Outline, Predecessor, Resource, Task, nest
from ppneo.plan.values import quote

_PROJECT_CALENDAR = "1"
_LINK_TYPES = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}
_PRIORITIES = {"3": -2, "0": -1, "2": 1, "4": 2}
"""Lowest, low, high and highest, by the numbers that the file has for them."""
_NO_COUNTERPART = {"notes": "task notes", "customproperty": "tasks' custom fields"}
_UNSTATED = frozenset({"deadline", "fixed_start", "capacity", "hours_per_week", "available_from", "available_until"})


def is_ganttproject(root: Element) -> bool:
    """GNOME Planner's files have the same root and tasks, and are known by their version."""
    return root.tag == "project" and root.find("tasks") is not None and "mrproject-version" not in root.attrib


def read_ganttproject(root: Element, findings: Findings, ignore_roles: bool) -> Outline:
    check_tasks(findings.path, sum(1 for _ in root.iter("task")))
    return _Reader(Attributes(root), findings, ignore_roles).outline()


class _Reader:
    """Reads one project. A link is written at its predecessor, so all tasks are listed first."""

    def __init__(self, project: Attributes, findings: Findings, ignore_roles: bool) -> None:
        self._project, self._findings, self._ignore_roles = project, findings, ignore_roles
        self._outline = Outline(calendar=_PROJECT_CALENDAR, unstated=_UNSTATED)
        self._hours = weekdays()
        self._elements: dict[Task, Attributes] = {}
        self._starts: dict[Task, date] = {}
        self._by_key: dict[str, Task] = {}
        self._pulled: set[Task] = set()
        """The tasks with a strong link to a predecessor."""

    def outline(self) -> Outline:
        self._list_tasks()
        with self._findings.at("the calendar"):
            self._hours = project_hours(self._project, min(self._starts.values(), default=date.max).year)
            self._outline.calendars[_PROJECT_CALENDAR] = {"name": "Standard", **self._hours.record()}
        self._findings.refuse_errors()

        self._read_resources()
        for allocation in self._project.all("allocations/allocation"):
            with self._findings.at(f"the allocation to task id {allocation.text('task-id')}"):
                self._read_allocation(allocation)
        for task, element in self._elements.items():
            with self._findings.at(task.where):
                self._read_successors(task, element)
        for task, element in self._elements.items():
            with self._findings.at(task.where):
                self._read_task(task, element)
        for baseline in self._project.all("previous/previous-tasks"):
            with self._findings.at(f"the baseline {quote(baseline.text('name'))}"):
                self._read_baseline(baseline)
        return self._outline

    def _list_tasks(self) -> None:
        """Put the tasks into the outline, depth first, so far with only their names and places."""
        stack = [(element, 1) for element in self._project.all("tasks/task")][::-1]
        while stack:
            element, level = stack.pop()
            stack += [(inner, level + 1) for inner in element.all("task")][::-1]
            where = f"task {quote(element.text('name'))} (id {element.text('id') or 'missing'})"
            with self._findings.at(where):
                task = Task(element.key("id"), where, element.text("name") or None, level)
                if (earlier := self._by_key.setdefault(task.key, task)) is not task:
                    raise ValueError(f"its id is also that of {earlier.where}; give each its own")
                self._elements[task] = element
                if start := element.day("start"):
                    self._starts[task] = start
        self._outline.tasks = list(self._elements)
        nest(self._outline.tasks)

    def _read_resources(self) -> None:
        vacations = defaultdict(list)
        for vacation in self._project.all("vacations/vacation"):
            vacations[vacation.text("resourceid")].append(vacation)
        for element in self._project.all("resources/resource"):
            with self._findings.at(f"resource {quote(element.text('name'))}"):
                key, resource = element.key("id"), Resource(element.text("name") or None)
                self._outline.resources[key] = resource
                hours = with_leave(self._hours, vacations.pop(element.text("id"), []))
                # GanttProject itself only shows leave, and moves no task for it.
                if hours != self._hours and not self._ignore_roles:
                    resource.calendar = f"resource-{key}"
                    self._outline.calendars[resource.calendar] = {"name": resource.name, **hours.record()}
        self._findings.leave_out(
            "leave of resources that the file does not have", sum(map(len, vacations.values())), harm=Harm.NONE
        )

    def _read_allocation(self, allocation: Attributes) -> None:
        task, resource = self._by_key.get(allocation.key("task-id")), allocation.key("resource-id")
        if (load := allocation.number("load", 100)) < 0:
            raise ValueError(f"load is {load:g}; use a percentage from 0")
        if task is None or resource not in self._outline.resources:
            self._findings.leave_out(
                "assignments of tasks or resources that the file does not have", harm=Harm.LOSES_WORK
            )
        elif any(assignment.resource == resource for assignment in task.assignments):
            self._findings.leave_out("second assignments of one resource to a task", harm=Harm.LOSES_WORK)
        elif not load:
            self._findings.leave_out("assignments with a load of 0", harm=Harm.NONE)
        else:
            task.assignments.append(Assignment(resource, load / 100))

    def _read_successors(self, task: Task, element: Attributes) -> None:
        for link in element.all("depend"):
            if not (type := _LINK_TYPES.get(link.text("type") or "2")):
                raise ValueError(f"its link to id {link.text('id')} has type {quote(link.text('type'))}; use 1 to 4")
            if not (successor := self._by_key.get(link.key("id"))):
                self._findings.leave_out("links to tasks that are not in the file", harm=Harm.LOSES_WORK)
                continue
            successor.predecessors.append(Predecessor(task.key, type, link.number("difference") * HOURS_IN_A_DAY))
            # Before links could be rubber, a task could ask for the same with `fixed-start`.
            if link.text("hardness").lower() != "rubber" and not self._elements[successor].flag("fixed-start"):
                self._pulled.add(successor)

    def _read_task(self, task: Task, element: Attributes) -> None:
        days, percent = element.number("duration"), element.number("complete")
        if days < 0:
            raise ValueError(f"duration is {days:g}; use 0 or more days")
        if not 0 <= percent <= 100:
            raise ValueError(f"complete is {percent:g}; use 0 to 100")
        is_summary = element.has("task")
        task.hours = 0 if element.flag("meeting") and not is_summary else days * HOURS_IN_A_DAY
        task.spent, task.done = task.hours * percent / 100, percent == 100
        task.priority = _PRIORITIES.get(element.text("priority"))
        if element.whole("thirdDate-constraint"):
            task.release_at = element.day("thirdDate")
        if task in self._starts and not is_summary:
            self._place(task, self._starts[task])
        self._count_what_has_no_counterpart(element)

    def _place(self, task: Task, start: date) -> None:
        """Progress has no dates of its own, so it took place where the task stands."""
        if task.done or task.spent:
            task.actual_start = self._hours.opening(moment_of(start))
            reached = self._hours.shift(task.actual_start, task.spent)
            task.actual_finish, task.release_at = (reached, None) if task.done else (None, reached)
        elif task not in self._pulled or not task.hours:
            # A milestone stands at the start of its day, where a link alone would put it on the evening before.
            task.release_at = max(start, task.release_at or start)

    def _read_baseline(self, baseline: Attributes) -> None:
        for element in baseline.all("previous-task"):
            task, day = self._by_key.get(element.key("id")), element.day("start")
            if task and day:
                start = self._hours.opening(moment_of(day))
                hours = 0 if element.flag("meeting") else element.number("duration") * HOURS_IN_A_DAY
                task.baselines[baseline.text("name") or baselines.FIRST] = start, self._hours.shift(start, hours)
            else:
                self._findings.leave_out("tasks that only a baseline has", harm=Harm.NONE)

    def _count_what_has_no_counterpart(self, element: Attributes) -> None:
        for tag, what in _NO_COUNTERPART.items():
            self._findings.leave_out(what, element.has(tag), harm=Harm.NONE)
        self._findings.leave_out("hyperlinks", bool(element.text("webLink")), harm=Harm.NONE)
        self._findings.leave_out("task costs", bool(element.text("cost-manual-value").strip("0.")), harm=Harm.NONE)
