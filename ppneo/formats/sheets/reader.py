"""From a spreadsheet to an outline."""

import re
from functools import partial
from pathlib import Path

from ppneo.formats.findings import Findings
from ppneo.formats.outline.constraints import Constraint, constrain
from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Assignment, Outline, Task
from ppneo.formats.sheets import cells, predecessors, structure
from ppneo.formats.sheets.csv_file import read_csv
from ppneo.formats.sheets.origins import Origins
from ppneo.formats.sheets.staffing import ELAPSED, Staffing
from ppneo.formats.sheets.table import Row, Table

_STATED_BY = {
    "name": ("name",),
    "priority": ("priority",),
    "deadline": ("deadline", "constraint"),
    "release_at": ("release_at", "constraint", "start"),
    "fixed_start": ("fixed_start", "constraint"),
    "spent_hours": ("spent", "percent"),
    "done": ("done", "percent"),
    "hours_per_week": ("hours_per_week",),
    "available_from": ("available_from",),
    "available_until": ("available_until",),
    "ASSIGNED_TO": ("resources",),
}
_CONSTRAINTS = {name.replace("_", " ").lower(): each for name, each in Constraint.__members__.items()}
_CONSTRAINTS |= {"".join(word[0] for word in name.split()): each for name, each in _CONSTRAINTS.items()}
_AT_DAY_END = (Constraint.MUST_FINISH_ON, Constraint.FINISH_NO_EARLIER_THAN, Constraint.FINISH_NO_LATER_THAN)


def read_sheet(
    path: Path, encoding: str | None, date_order: str | None, findings: Findings, keeps_ids: bool
) -> Outline:
    if path.suffix.lower().startswith(".xls"):
        from ppneo.formats.sheets.xlsx_file import read_xlsx

        grid, decimal_comma = read_xlsx(path, findings), False
    else:
        grid, decimal_comma = read_csv(path, encoding, findings)
    return _Reader(Table(grid, decimal_comma, date_order, findings), keeps_ids).outline()


class _Reader:
    def __init__(self, table: Table, keeps_ids: bool) -> None:
        self._table, self._findings = table, table.findings
        unstated = frozenset(name for name, fields in _STATED_BY.items() if not table.has(*fields))
        self._outline = Outline(structure.tasks_of(table), unstated=unstated)
        self._summaries = self._outline.summaries()
        self._origins = Origins(table, keeps_ids)
        self._staffing = Staffing(table, self._outline, self._origins)
        self._percent_as_fraction = _only_fractions([row.text("percent") for row in table.rows])
        if self._percent_as_fraction and any(row.number("percent") for row in table.rows):
            self._findings.assumed.append("Progress was read as a fraction, in which 1 is done; add % if it is not.")

    def outline(self) -> Outline:
        rows = list(zip(self._table.rows, self._outline.tasks, strict=True))
        for row, task in rows:
            task.origin = self._origins.of_task(row)
            with self._findings.at(row.where):
                self._read_work(row, task)
                self._read_dates(row, task)
            task.priority = row.read("priority", cells.priority)
        parse = partial(predecessors.parse, tasks=structure.references(self._table, self._outline.tasks))
        for row, task in rows:
            task.predecessors = row.read("predecessors", parse) or []
        self._staffing.describe_exported_roles(rows)
        self._origins.mark(self._outline, self._findings)
        return self._outline

    def _read_work(self, row: Row, task: Task) -> None:
        duration, work, spent = row.length("duration", "d"), row.length("work", "h"), row.length("spent", "h")
        units = self._staffing.resources(row)
        task.calendar = self._staffing.calendar(row, "calendar")
        if duration and duration.elapsed:
            self._findings.leave_out("assignments to tasks in elapsed time", len(units))
            task.calendar, units = ELAPSED, {}
        crew = sum(units.values()) or 1
        task.hours = duration.hours if duration else work.hours / crew if work else self._from_dates(row, task)
        effort = work.hours if work and work.hours else task.hours * crew
        self._findings.leave_out("work of tasks with a duration and no resource", not units and effort != task.hours)
        complete = row.read("percent", self._share) or 0
        share = spent.hours / effort if spent and effort else complete
        task.spent, task.done = task.hours * share, complete >= 1 or bool(row.read("done", cells.flag))
        task.assignments = [
            Assignment(key, effort * each / crew, effort * each / crew * share, each) for key, each in units.items()
        ]
        if task.origin and spent and not effort:
            # Hours spent on no work are no share of it, yet they mark the stored activity as started.
            task.spent = spent.hours
            task.assignments = [each._replace(spent=spent.hours) for each in task.assignments]
        self._findings.leave_out("units below 100% (a role works at its own rate)", sum(u < 1 for u in units.values()))

    def _from_dates(self, row: Row, task: Task) -> float:
        if task.key in self._summaries or row.read("milestone", cells.flag):
            return 0
        if (start := row.moment("start")) and (finish := row.moment("finish")):
            if moment_of(finish, ends_day=True) < moment_of(start):
                row.complain("finish", "is before the start; correct one of them")
            return self._staffing.hours(task.calendar).between(moment_of(start), moment_of(finish, ends_day=True))
        self._findings.leave_out("rows with no duration (they become milestones)", not row.text("duration"))
        return 0

    def _read_dates(self, row: Row, task: Task) -> None:
        task.deadline, task.release_at = row.moment("deadline"), row.moment("release_at")
        task.fixed_start = row.moment("fixed_start")
        if constraint := row.read("constraint", _constraint):
            day = row.moment("constraint_date")
            moment = moment_of(day, ends_day=constraint in _AT_DAY_END) if day else None
            constrain(task, constraint, moment, self._staffing.hours(task.calendar), self._findings)
        worked_out = self._table.has("release_at", "constraint") or row.text("predecessors")
        if worked_out or (task.key in self._summaries and row.text("finish")):
            self._findings.leave_out("start dates that the schedule works out again", bool(row.text("start")))
        else:
            task.release_at = row.moment("start")
        has_length = row.text("duration") or row.text("work") or not row.text("start")
        self._findings.leave_out(
            "finish dates that the schedule works out again", bool(row.text("finish") and has_length)
        )

    def _share(self, text: str) -> float:
        share = cells.number(text.removesuffix("%")) / (1 if self._percent_as_fraction else 100)
        if not 0 <= share <= 1:
            raise ValueError("is not between 0% and 100%; correct it")
        return share


def _only_fractions(texts: list[str]) -> bool:
    """A column of 0, 0.5 and 1 is a percentage that lost its format."""
    return all(not text or re.fullmatch(r"0?[.,]\d+|[01]([.,]0+)?", text) for text in texts)


def _constraint(text: str) -> Constraint:
    if (name := " ".join(text.lower().split())) not in _CONSTRAINTS:
        raise ValueError("is unknown; write one such as Start No Earlier Than")
    return _CONSTRAINTS[name]
