"""A sheet with a row for each assignment, as MS Project's export wizard writes one beside its tasks."""

from collections import defaultdict
from typing import NamedTuple

from ppneo.formats.findings import Harm
from ppneo.formats.outline.model import Task
from ppneo.formats.sheets.table import Row, Table
from ppneo.formats.sheets.words import comparable


class Bookings(NamedTuple):
    """The rows of that sheet for one task."""

    rows: list[Row]

    @property
    def work(self) -> float:
        return sum(map(work_of, self.rows))

    @property
    def share_done(self) -> float:
        """From 0 to 1. Each assignment counts by its work."""
        weights = [work_of(row) for row in self.rows] if self.work else [1] * len(self.rows)
        shares = [row.share("work_percent") or row.share("percent") or 0 for row in self.rows]
        return sum(weight * share for weight, share in zip(weights, shares, strict=True)) / sum(weights)


def work_of(row: Row) -> float:
    """The hours of an assignment's row. That of a material has a quantity in their place, and must not be asked."""
    return work.hours if (work := row.length("work", "hour")) else 0


def rows_by_task(table: Table, tasks: list[Task], summaries: set[str]) -> dict[Task, list[Row]]:
    """The assignments of each task. The sheet knows a task only by its name, but lists them in the tasks' order."""
    named: dict[str, list[Task]] = defaultdict(list)
    for task in tasks:
        named[comparable(task.name or "")].append(task)
    runs: dict[str, list[list[Row]]] = defaultdict(list)
    for run in _runs(table.rows):
        runs[comparable(run[0].text("name"))].append(run)

    found: dict[Task, list[Row]] = defaultdict(list)
    for name, own_runs in runs.items():
        rows = [row for run in own_runs for row in run]
        namesakes = [task for task in named[name] if task.key not in summaries] or named[name]
        if not namesakes:
            table.findings.leave_out(
                "assignments to tasks that are inactive or not in the file", len(rows), Harm.LOSES_WORK
            )
            continue
        if len(own_runs) < len(namesakes) == len(rows):
            own_runs = [[row] for row in rows]
        if len(namesakes) not in (1, len(own_runs)):
            doubt = "which of several tasks of one name an assignment is for (they were taken in order)"
            table.findings.leave_out(doubt, len(rows), Harm.LOSES_WORK)
        for place, run in enumerate(own_runs):
            found[namesakes[min(place, len(namesakes) - 1)]] += run
    return dict(found)


def _runs(rows: list[Row]) -> list[list[Row]]:
    """Split the rows where the task's name changes, or where a resource comes again."""
    runs: list[list[Row]] = []
    resources: set[str] = set()
    for row in rows:
        if not runs or row.text("name") != runs[-1][0].text("name") or row.text("resources") in resources:
            runs.append([])
            resources = set()
        runs[-1].append(row)
        resources.add(row.text("resources"))
    return runs
