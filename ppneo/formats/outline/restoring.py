"""Takes back what an export spelled out, where the file still says the same as the stored plan did.

An outline has no owners, sequences or inherited priorities, so `from_draft` writes them as assignments, links and
plain priorities. Each task's `Origin` tells which those were. Whatever was edited stays as the file has it.
"""

import math
from collections import defaultdict
from itertools import pairwise

from ppneo.formats.findings import Findings
from ppneo.formats.outline.model import NO_CALENDAR, Outline, Predecessor, Task, implied_by_sequence
from ppneo.formats.outline.origin import ID_TITLE
from ppneo.plan.values import quote


def restore(outline: Outline, findings: Findings) -> None:
    """Give the outline the shape of the plan that it was exported from."""
    _refuse_copies(outline, findings)
    _Restorer(outline, findings).restore()


def _refuse_copies(outline: Outline, findings: Findings) -> None:
    """Nothing tells a copy from its original, and a guess could overwrite the stored job."""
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
    def __init__(self, outline: Outline, findings: Findings) -> None:
        self._outline, self._findings = outline, findings
        self._role_keys = {each.origin.id: key for key, each in outline.resources.items() if each.origin}
        self._contents: dict[Task | None, list[Task]] = defaultdict(list)
        for task in outline.tasks:
            self._contents[task.parent].append(task)

    def restore(self) -> None:
        priorities = {task: task.priority for task in self._outline.tasks}
        for resource in self._outline.resources.values():
            if resource.origin and _stands_for(resource.name, resource.origin.id):
                resource.name = None
        for task in self._outline.tasks:
            if not (origin := task.origin):
                continue
            if _stands_for(task.name, origin.id):
                task.name = None
            if not origin.own_priority and task.parent and task.priority == priorities[task.parent]:
                task.priority = None
            has_work = task.hours or task.assignments or task.done or task.fixed_start
            if origin.deliverable and not has_work:
                task.is_deliverable = True
            if task.is_deliverable or task in self._contents:
                task.owner = self._role_keys.get(origin.owner or "")
                task.sequential = origin.sequential
            if not origin.own_calendar:
                self._drop_calendar_of_role(task)
        for whole, contents in self._contents.items():
            _keep_positions(contents)
            if whole and whole.sequential:
                self._restore_sequence(whole, contents)
            if whole and whole.owner:
                self._restore_owner(whole, contents)

    def _drop_calendar_of_role(self, task: Task) -> None:
        role = task.owner or next((assignment.resource for assignment in task.assignments), None)
        if role and self._outline.resources[role].calendar == (task.calendar or self._outline.calendar):
            task.calendar = NO_CALENDAR

    def _restore_sequence(self, whole: Task, contents: list[Task]) -> None:
        """The deliverable stays sequential if the links still put its contents in the order of their rows."""
        parts = [task for task in contents if not self._is_activity(task)]
        activities = [task for task in contents if self._is_activity(task)]
        done = {task for task in activities if (task.origin or task).done}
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
        for task in filter(self._is_activity, contents):
            if not task.assignments:
                task.calendar = task.calendar or NO_CALENDAR
                self._findings.assumed.append(f"The owner of {whole.where} does {task.where}, which has no resource.")
            elif task.origin and not task.origin.assigned:
                task.is_left_to_owner = task.assignments[0].resource == whole.owner

    def _is_activity(self, task: Task) -> bool:
        return not (task.is_deliverable or task in self._contents or len(task.assignments) > 1)


def _keep_positions(siblings: list[Task]) -> None:
    """The stored positions stay if they still give the order of the rows. Otherwise the rows are numbered."""
    origins = [task.origin for task in siblings if task.origin]
    ranks = [(math.inf if origin.position is None else origin.position, origin.id) for origin in origins]
    if len(origins) == len(siblings) and all(earlier < later for earlier, later in pairwise(ranks)):
        for task in siblings:
            task.keeps_position = True


def _stands_for(name: str | None, id: str) -> bool:
    """What has no name is exported with its id for one, less the characters that the format drops."""
    return _legible(name or "") == _legible(id)


def _legible(text: str) -> str:
    return "".join(character for character in text.strip() if character.isprintable() and character != "\ufffd")
