"""Keeps open tasks where the file has them, against what MS Project lets a task overrule and a plan does not.

A manual or started task may stand before its links allow, and any task before the start of its summary or its project.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime

from ppneo.formats.findings import Findings
from ppneo.formats.msproject.fields import ROUNDING_HOURS, Fields
from ppneo.formats.outline.hours import ALWAYS, MOST_DAYS_SEARCHED, Hours, moment_of, to_the_second
from ppneo.formats.outline.model import Predecessor, Task


class Placing:
    """Works on tasks that have been read, in the order of their rows. Those of an export are not given to it."""

    def __init__(self, tasks: list[Task], elements: Mapping[str, Fields], findings: Findings) -> None:
        self._tasks, self._elements, self._findings = tasks, elements, findings
        self._contents: dict[Task | None, list[Task]] = defaultdict(list)
        for task in tasks:
            self._contents[task.parent].append(task)
        open_work = [task for task in tasks if not task.done and task not in self._contents]
        self._begins = self._earliest(open_work)
        """When the file has each task's open work begin."""
        manual = [task for task in tasks if not task.done and self._is_manual(task)]
        self._pinned_at = self._earliest([*manual, *(task for task in open_work if task.actual_start)])
        """The same, for just the tasks that no link moves."""

    def start_project(self, start: datetime | None) -> None:
        """Release the top tasks at the project's start, and the contents of a manual summary at that summary's."""
        for task in reversed(self._tasks):
            if task in self._contents and self._is_manual(task) and task.fixed_start:
                moment, task.fixed_start = moment_of(task.fixed_start), None
                self._hold_back([task], moment)
        if start:
            self._hold_back([task for task in self._contents[None] if not task.release_at], start)

    def apply_status_date(self, status_date: datetime) -> None:
        """What had not begun by the status date begins after it, unless the file still has it before."""
        done = {task.key for task in self._tasks if task.done}
        for task in self._tasks:
            is_unstarted = task.hours and not (task.done or task.actual_start or task in self._contents)
            is_next = is_unstarted and not task.fixed_start and all(link.task in done for link in task.predecessors)
            if is_next and self._begins.get(task, status_date) >= status_date:
                task.hold_until(status_date)

    def shorten_overruled_links(self, hours_of: Callable[[Task], Hours]) -> None:
        """Such a link gets the lead that the stored dates show. An automatic summary passes it on to its contents."""
        for task in self._tasks:
            for place, link in enumerate(task.predecessors if task in self._pinned_at else []):
                if not (shortened := self._as_stored(task, link, hours_of(task))):
                    continue
                task.predecessors[place] = shortened
                if task in self._contents and not self._is_manual(task):
                    self._pass_on(link, self._contents[task])
                else:
                    self._findings.leave_out("lags that a manual or started task overrules (they become leads)")

    def count_from_own_finishes(self, hours_of: Callable[[Task], Hours]) -> None:
        """A link counts from a manual summary's own finish. A deliverable has none, so the lag makes up for it."""
        last_inside: dict[str, datetime] = {}
        for task in reversed(self._tasks):
            finish = last_inside.get(task.key) if task in self._contents else self._elements[task.key].time("Finish")
            if task.parent and finish:
                last_inside[task.parent.key] = max(finish, last_inside.get(task.parent.key, finish))
        for task in self._tasks:
            for place, link in enumerate(task.predecessors):
                summary = self._elements[link.task]
                if not (link.type.startswith("F") and link.task in last_inside and summary.flag("Manual")):
                    continue
                hours = ALWAYS if link.elapsed else hours_of(task)
                if difference := _signed_hours(hours, last_inside[link.task], summary.time("Finish")):
                    task.predecessors[place] = link._replace(lag_hours=link.lag_hours + difference)
                    self._findings.leave_out("manual summaries' own finishes (links from them get a lag or a lead)")

    def _pass_on(self, link: Predecessor, contents: list[Task]) -> None:
        for task in contents:
            if not any(own.task == link.task and own.type == link.type for own in task.predecessors):
                task.predecessors.append(link)

    def _hold_back(self, tasks: list[Task], moment: datetime) -> None:
        """Release these tasks. What the file has earlier is spared if anything else says when it starts."""
        stack = list(tasks)
        while stack:
            task = stack.pop()
            is_earlier = self._begins.get(task, moment) < moment
            if is_earlier and task in self._contents and not task.release_at:
                stack += self._contents[task]
            elif not task.fixed_start and not (is_earlier and (task.release_at or task.predecessors)):
                task.hold_until(moment)

    def _as_stored(self, task: Task, link: Predecessor, hours: Hours) -> Predecessor | None:
        """The link with the lag that the stored dates leave for it, if that is less than its own."""
        theirs = self._elements[link.task].time("Finish" if link.type.startswith("F") else "Start")
        ours: datetime | None = self._pinned_at[task]
        if link.type.endswith("F"):
            ours = None if task in self._contents else self._elements[task.key].time("Finish")
        if not theirs or not ours:
            return None
        gap = _signed_hours(hours, theirs, ours)
        # A lead in working hours stops at an opening, so it reaches neither over just a night nor back to a finish.
        ends_at_closing = not gap or link.type.endswith("F")
        if link.elapsed or (ends_at_closing and ours < theirs and link.lag_hours >= 0):
            link, gap = link._replace(elapsed=True), _signed_hours(ALWAYS, theirs, ours)
        return link._replace(lag_hours=gap) if gap < link.lag_hours - ROUNDING_HOURS else None

    def _earliest(self, chosen: Iterable[Task]) -> dict[Task, datetime]:
        """The stored start of what is left of each of these tasks, and for each summary the first inside it."""
        starts = {}
        for task in chosen:
            is_resumed = task.actual_start and task not in self._contents
            if start := task.release_at if is_resumed else self._elements[task.key].time("Start"):
                starts[task] = moment_of(start)
        for task in reversed(self._tasks):
            if task.parent and task in starts:
                starts[task.parent] = min(starts[task], starts.get(task.parent, datetime.max))
        return starts

    def _is_manual(self, task: Task) -> bool:
        return self._elements[task.key].flag("Manual")


def _signed_hours(hours: Hours, first: datetime, last: datetime | None) -> float:
    """The working hours from one moment to another, negative if that is earlier. A century or more is no real date."""
    if not last or abs((last - first).days) > MOST_DAYS_SEARCHED:
        return 0
    return to_the_second(hours.between(first, last) - hours.between(last, first))
