"""Gives an imported export its owners, candidates, sequences and inherited priorities back.

An outline has none of those, so `from_draft.py` writes them as assignments, links and plain priorities. Each task's
`Origin` tells which those were. Whatever was edited in the file stays as the file has it.
"""

import math
from collections import defaultdict
from itertools import pairwise

from ppneo.formats.findings import Findings
from ppneo.formats.outline.model import (
    NO_CALENDAR,
    Assignment,
    Candidate,
    Measure,
    Outline,
    Predecessor,
    Task,
    implied_by_sequence,
)
from ppneo.formats.outline.origin import ID_TITLE, Origin
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.plan.model import Link
from ppneo.plan.values import quote


def restore(outline: Outline, findings: Findings) -> None:
    """Give the outline the shape of the plan that it was exported from."""
    _refuse_copies(outline, findings)
    _Restorer(outline, findings).restore()
    # Only the notes of an export hold a range or a turn, and they are not there to be emptied.
    outline.unstated |= {"work_hours_low", "work_hours_high", "turn"}
    if not any(task.origin for task in outline.tasks):
        outline.unstated |= {Link.CAN_BE_DONE_BY.name}


def _refuse_copies(outline: Outline, findings: Findings) -> None:
    """Refuse two rows with one stored id. Nothing tells the copy from its original, and a guess could lose data."""
    tasks = [(task.where, task.origin) for task in outline.tasks]
    resources = [(f"resource {quote(each.name or key)}", each.origin) for key, each in outline.resources.items()]
    for places in (tasks, resources):
        first: dict[str, str] = {}
        for where, origin in places:
            if origin and origin.id in first:
                findings.error(
                    where, f"{quote(origin.id)} is also the {ID_TITLE} of {first[origin.id]}; empty it in the copy"
                )
            elif origin:
                first[origin.id] = where


class _Restorer:
    """Changes the outline in place: first each task by itself, then the contents of each deliverable."""

    def __init__(self, outline: Outline, findings: Findings) -> None:
        self._outline, self._findings = outline, findings
        self._time = WorkingTime(outline)
        self._role_keys = {each.origin.id: key for key, each in outline.resources.items() if each.origin}
        self._contents: dict[Task | None, list[Task]] = defaultdict(list)
        for task in outline.tasks:
            self._contents[task.parent].append(task)

    def restore(self) -> None:
        for resource in self._outline.resources.values():
            if resource.origin and _only_repeats_id(resource.name, resource.origin.id):
                resource.name = None
        priorities_in_file = {task: task.priority for task in self._outline.tasks}
        for task in self._outline.tasks:
            if task.origin:
                self._restore_task(task, task.origin, priorities_in_file)
        for whole, contents in self._contents.items():
            _keep_positions(contents)
            if whole and whole.sequential:
                self._restore_sequence(whole, contents)
            if whole and whole.owner:
                self._restore_owner(whole, contents)

    def _restore_task(self, task: Task, origin: Origin, priorities_in_file: dict[Task, float | None]) -> None:
        if _only_repeats_id(task.name, origin.id):
            task.name = None
        if not origin.own_priority and task.parent and task.priority == priorities_in_file[task.parent]:
            task.priority = None
        has_work = task.hours or task.assignments or task.done or task.fixed_start
        if origin.deliverable and not has_work:
            task.is_deliverable = True
        if task.is_deliverable or task in self._contents:
            task.owner = self._role_keys.get(origin.owner or "")
            task.sequential = origin.sequential
        if not origin.own_calendar:
            self._drop_calendar_of_role(task)
        if self._is_activity(task):
            self._restore_measure(task, origin)
        if self._is_activity(task) and origin.candidates:
            self._restore_candidates(task, origin)

    def _restore_measure(self, task: Task, origin: Origin) -> None:
        task.is_appointment = origin.appointment
        if origin.duration or task.measure is Measure.DURATION:
            self._time.convert(task, Measure.FIXED_DURATION if origin.duration else Measure.WORK)

    def _restore_candidates(self, task: Task, origin: Origin) -> None:
        """The choice is open again if the file still shows the one that was chosen. Another candidate is pinned."""
        if any(id not in self._role_keys for id, _ in origin.candidates):
            self._findings.leave_out("candidates that the file does not have (the task stays with its resource)")
            self._outline.unstated |= {Link.CAN_BE_DONE_BY.name}
            return
        work_of = {self._role_keys[id]: work for id, work in origin.candidates}
        assigned = [assignment.resource for assignment in task.assignments]
        if len(assigned) != 1 or assigned[0] not in work_of:
            self._findings.assumed.append(f"None of its candidates does {task.where} alone now, so it has none.")
            return
        chosen = self._role_keys.get(origin.chosen or "")
        task.is_assignment_implied = not origin.assigned and task.assignments == [Assignment(str(chosen))]
        if chosen and work_of.get(chosen) is not None and task.measure is Measure.WORK:
            work_of[chosen], task.hours = task.hours, origin.work or 0
        task.candidates = [Candidate(key, work) for key, work in work_of.items()]

    def _drop_calendar_of_role(self, task: Task) -> None:
        """A task does not need a calendar of its own that only repeats its role's."""
        role = task.owner or next((assignment.resource for assignment in task.assignments), None)
        if role and self._outline.resources[role].calendar == (task.calendar or self._outline.calendar):
            task.calendar = NO_CALENDAR

    def _restore_sequence(self, whole: Task, contents: list[Task]) -> None:
        """The deliverable stays sequential if the links still put its contents in the order of their rows."""
        parts = [task for task in contents if not self._is_activity(task)]
        activities = [task for task in contents if self._is_activity(task)]
        # The links were spelled out by what was done at the export, whatever has been marked as done since.
        done = {task for task in activities if (task.origin.done if task.origin else task.done)}
        implied = list(implied_by_sequence(parts, activities, done))
        if not all(task.waits_for(before) for task, before in implied):
            whole.sequential = False
            self._findings.assumed.append(
                f"The tasks inside {whole.where} no longer follow each other, so only their links order them now."
            )
            return
        for task, before in implied:
            if not (task.origin and task.origin.linked) and Predecessor(before.key) in task.predecessors:
                task.predecessors.remove(Predecessor(before.key))

    def _restore_owner(self, whole: Task, contents: list[Task]) -> None:
        """Leave to the owner the activities that had no role of their own and were not given to another."""
        for task in filter(self._is_activity, contents):
            if not task.assignments:
                task.calendar = task.calendar or NO_CALENDAR
                self._findings.assumed.append(f"The owner of {whole.where} does {task.where}, which has no resource.")
            elif task.origin and not task.origin.assigned and not task.origin.candidates:
                task.is_assignment_implied = task.assignments == [Assignment(str(whole.owner))]

    def _is_activity(self, task: Task) -> bool:
        return not (task.is_deliverable or task in self._contents)


def _keep_positions(siblings: list[Task]) -> None:
    """The stored positions stay if they still give the order of the rows. Otherwise the rows are numbered."""
    origins = [task.origin for task in siblings if task.origin]
    ranks = [(math.inf if origin.position is None else origin.position, origin.id) for origin in origins]
    if len(origins) == len(siblings) and all(earlier < later for earlier, later in pairwise(ranks)):
        for task in siblings:
            task.keeps_position = True


def _only_repeats_id(name: str | None, id: str) -> bool:
    """Whether the name is just the id, which an export writes for a missing name. Formats drop some characters."""
    return _printable(name or "") == _printable(id)


def _printable(text: str) -> str:
    return "".join(character for character in text.strip() if character.isprintable() and character != "\ufffd")
