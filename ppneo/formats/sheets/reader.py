"""Reads the sheets of a file as an outline, by calling each of the other readers in turn."""

from dataclasses import replace

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.outline.model import Outline, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.reading import ReadOptions
from ppneo.formats.sheets import links, structure
from ppneo.formats.sheets.cells import HOURS_PER_DAY
from ppneo.formats.sheets.columns import Header, check_renamed, parse_renamed, suggest_columns
from ppneo.formats.sheets.dialects import PLAIN
from ppneo.formats.sheets.effort import Effort
from ppneo.formats.sheets.layout import Book
from ppneo.formats.sheets.origins import Origins
from ppneo.formats.sheets.progress import Progress
from ppneo.formats.sheets.staffing import Staffing
from ppneo.formats.sheets.table import Row, SheetOptions, Table
from ppneo.formats.sheets.timing import Timing

_COLUMNS_THAT_SET = {
    "name": ("name",),
    "priority": ("priority",),
    "deadline": ("deadline", "constraint"),
    "release_at": ("release_at", "constraint", "start", "span", "resume", "status_date"),
    "fixed_start": ("fixed_start", "constraint"),
    "spent_hours": ("spent", "spent_duration", "percent", "work_percent"),
    "remaining_hours": ("remaining", "remaining_duration"),
    "done": ("done", "percent", "work_percent", "status", "status_category", "resolution", "actual_finish"),
    "actual_start": ("actual_start",),
    "actual_finish": ("actual_finish",),
    "capacity": ("capacity",),
    "hours_per_week": ("hours_per_week",),
    "available_from": ("available_from",),
    "available_until": ("available_until",),
    "ASSIGNED_TO": ("resources",),
}
"""The fields that can set each property. A file with none of them leaves the stored value alone on import."""
_UNUSED_FOR_TASKS = ("units", "resource_type", "created")
"""The fields that are known for the sake of other sheets, or only show in which order the dates are."""
_MILESTONES = "rows with no duration (they become milestones, unless you add --default-hours)"


def read_sheets(book: Book, options: ReadOptions, findings: Findings) -> Outline:
    """The outline in the cells of a CSV file or a workbook. Unreadable cells go to the findings as errors."""
    return _Reader(book, options, findings).outline()


class _Reader:
    """Fills in a task for each row of the table of tasks."""

    def __init__(self, book: Book, options: ReadOptions, findings: Findings) -> None:
        self._options, self._findings = options, findings
        how = SheetOptions(parse_renamed(options.columns), options.date_order, options.hours_per_day or HOURS_PER_DAY)
        check_renamed(options.columns, [grid.rows for grid in book if grid], findings.path)
        self._table = table = Table(book.tasks, how, findings)
        self._resources = book.resources and Table(book.resources, how, findings, table.dialect)
        self._assignments = book.assignments and Table(book.assignments, how, findings, table.dialect)
        findings.length_advice = _length_advice(table.header)
        if table.dialect is not PLAIN:
            findings.assumed.insert(0, f"{findings.path} was read as a table from {table.dialect.name}.")

        tables = [each for each in (table, self._resources, self._assignments) if each]
        unstated = [name for name, fields in _COLUMNS_THAT_SET.items() if not any(each.has(*fields) for each in tables)]
        self._outline = Outline(structure.tasks_of(table), unstated=frozenset(unstated))
        self._summaries = self._outline.summaries()
        self._rows = list(zip(table.rows, self._outline.tasks, strict=True))

    def outline(self) -> Outline:
        table, outline = self._table, self._outline
        origins = Origins(table, self._options.keeps_ids)
        for row, task in self._rows:
            task.origin = origins.of_task(row)
            task.priority = self._priority(row)
        staffing = Staffing(table, outline, origins)
        staffing.read(self._rows, self._resources, self._assignments)

        time = WorkingTime(outline)
        effort = Effort(time, staffing.bookings, self._summaries)
        without_length = self._read_estimates(effort)
        own_work = self._work_of_parents(effort) if table.dialect.is_tracker else []
        for task in without_length:
            task.hours = self._options.default_hours or 0
        links.read_links(table, self._rows, time)

        progress = Progress(table, time, staffing.bookings)
        for row, task in (*self._rows, *own_work):
            with self._findings.at(row.where):
                progress.read(row, task)
        progress.note_unknown_statuses()
        timing = Timing(table, self._rows, self._summaries, time)
        for row, task in (*self._rows, *own_work):
            with self._findings.at(row.where):
                timing.read(row, task)
        if self._options.default_hours is None:
            self._findings.leave_out(_MILESTONES, sum(not task.done for task in without_length), Harm.LOSES_WORK)

        outline.tasks = [task for _, task in sorted((*self._rows, *own_work), key=lambda pair: pair[0].line)]
        origins.apply_to(outline, self._findings)
        table.count_unread(_UNUSED_FOR_TASKS if links.reads_successors(table) else (*_UNUSED_FOR_TASKS, "successors"))
        return outline

    def _priority(self, row: Row) -> float | None:
        notation = self._table.notation
        if not self._table.dialect.is_tracker or not row.text("priority"):
            return row.read("priority", notation.priority)
        try:
            return notation.priority(row.text("priority"))
        except ValueError:
            self._findings.leave_out(f"priorities other than {notation.words.choices('priorities', most_each=1)}")
            return None

    def _read_estimates(self, effort: Effort) -> list[Task]:
        """Give the tasks their hours. Returns those whose rows give none."""
        without_length = []
        for row, task in self._rows:
            with self._findings.at(row.where):
                if not effort.read(row, task):
                    without_length.append(task)
        return without_length

    def _work_of_parents(self, effort: Effort) -> list[tuple[Row, Task]]:
        """In a tracker, subtasks with no length are a checklist, so their parent's work becomes a task among them."""
        own_work = []
        has_length_inside: set[Task | None] = set()
        for row, task in sorted(self._rows, key=lambda pair: pair[1].level, reverse=True):
            if task.key in self._summaries:
                own = replace(task, key=f"{task.key}:own-work", parent=task, level=task.level + 1, priority=None)
                own.predecessors, task.assignments = [], []
                with self._findings.at(row.where):
                    effort.read(row, own)
                if task not in has_length_inside and own.hours:
                    own_work.append((row, own))
                elif task.hours:
                    self._findings.leave_out("estimates of tasks whose subtasks have their own", harm=Harm.LOSES_WORK)
                task.hours = own.hours
            if task.hours or task in has_length_inside:
                has_length_inside.add(task.parent)
        return own_work


def _length_advice(header: Header) -> str:
    looked_for = header.words.choices("titles", "duration", "work", most_each=1)
    return (
        f"Looked for one in the columns {looked_for}, and from a start to a finish or a due date. "
        + suggest_columns(header.titles, "Duration")
    )
