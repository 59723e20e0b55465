"""Which row is which task, and where it stands in the outline."""

import re
from collections import Counter

from ppneo.formats.findings import Harm
from ppneo.formats.limits import MOST_LEVELS
from ppneo.formats.outline.model import Task, nest
from ppneo.formats.sheets.table import Row, Table
from ppneo.formats.sheets.words import comparable
from ppneo.plan.values import quote

_WORD = re.compile(r"[\w.]+")
_SMALLEST_INDENT = 2
"""A single space before a name is more likely a slip than a level."""


def tasks_of(table: Table) -> list[Task]:
    """A task for each row, so far with only its key, name, level and parent."""
    tasks = [Task(_key(row, number), row.where, row.text("name") or None) for number, row in enumerate(table.rows, 1)]
    first: dict[str, Task] = {}
    for task in tasks:
        if (earlier := first.setdefault(task.key, task)) is not task:
            table.findings.error(task.where, f"{quote(task.key)} is also the id of {earlier.where}; give each its own")
    if table.has("level"):
        _nest_by_level(table, tasks)
        return tasks
    # Of the other ways to show an outline, the first that shows one counts.
    for nest_by in (_nest_by_code, _nest_by_parent, _nest_by_layout):
        if not any(task.parent for task in tasks):
            nest_by(table, tasks)
    return tasks


def references(table: Table, pairs: list[tuple[Row, Task]]) -> dict[str, Task]:
    """Each task under everything that another row may call it, made `comparable`.

    Where those clash, an ID wins (or the task's number, in a sheet without IDs), then a WBS code, then a unique name.
    """
    uses = Counter(comparable(row.text("name")) for row, _ in pairs)
    by_name = {name: task for row, task in pairs if uses[name := comparable(row.text("name"))] == 1 and name}
    has_ids = table.has("id", "uid")
    if not has_ids and table.dialect.counts_blank_rows:
        return by_name | {str(row.line - table.header.row - 1): task for row, task in pairs}
    if not has_ids and not _refers_by_code(table):
        return by_name | {str(number): task for number, (_, task) in enumerate(pairs, 1)}
    by_code = {comparable(_wbs_code(row)): task for row, task in pairs if "." in _wbs_code(row) or not has_ids}
    id_fields = ("other_id", "id" if table.has("id") else "uid")
    by_id = {comparable(_without_decimal(row.text(field))): task for field in id_fields for row, task in pairs}
    return {name: task for name, task in (by_name | by_code | by_id).items() if name}


def _refers_by_code(table: Table) -> bool:
    """Whether any Predecessors cell names a WBS code such as 1.2, perhaps with a link type after it."""
    dotted = {code for row in table.rows if "." in (code := _wbs_code(row))}
    named = (word.rstrip("FS") for row in table.rows for word in _WORD.findall(row.text("predecessors").upper()))
    return not dotted.isdisjoint(named)


def _key(row: Row, number: int) -> str:
    """The row's unique ID, ID or WBS code. Without any, its number, marked where it could clash with another's id."""
    unnamed = f"row{number}" if row.table.has("id", "uid", "wbs") else str(number)
    return _without_decimal(row.text("uid") or row.text("id") or _wbs_code(row)) or unnamed


def _wbs_code(row: Row) -> str:
    """The row's WBS code. In a sheet with no other outline, ids such as 1.2 serve as codes."""
    return _without_decimal(row.text("wbs" if row.table.has("wbs", "level") else "id").rstrip("."))


def _without_decimal(text: str) -> str:
    """A spreadsheet may have turned the id 7 into 7.0."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


def _nest_by_level(table: Table, tasks: list[Task]) -> None:
    for row, task in zip(table.rows, tasks, strict=True):
        level = row.number("level")
        if level is None and not row.text("level"):
            row.complain("level", "is empty; write 1 for the top of the outline, 2 for what is under it")
        elif level is not None and (level < 0 or level % 1):
            row.complain("level", f"is {level:g}; use a whole number, or title the column WBS")
        task.level = int(level or 0)
    nest(tasks)


def _nest_by_code(table: Table, tasks: list[Task]) -> None:
    """A row is inside the longest code that its own begins with, wherever that row stands."""
    by_code: dict[str, Task] = {}
    codes = [_wbs_code(row) for row in table.rows]
    for row, code, task in zip(table.rows, codes, tasks, strict=True):
        if code and (earlier := by_code.setdefault(code, task)) is not task and table.has("wbs"):
            row.complain("wbs", f"{quote(code)} is also that of {earlier.where}; give each its own, as text")
    for code, task in zip(codes, tasks, strict=True):
        parts = code.split(".")[: MOST_LEVELS + 1]
        longest_first = (".".join(parts[:length]) for length in range(len(parts) - 1, 0, -1))
        task.level = len(parts)
        task.parent = next((by_code[above] for above in longest_first if above in by_code), None)


def _nest_by_parent(table: Table, tasks: list[Task]) -> None:
    """A row names its parent. Of several with that name it means the nearest above it."""
    if not table.has("parent"):
        return
    pairs = list(zip(table.rows, tasks, strict=True))
    known = references(table, pairs)
    above: dict[str, Task] = {}
    for row, task in pairs:
        names = [comparable(_without_decimal(text)) for text in row.texts("parent")]
        named = (known.get(name) or above.get(name) for name in names)
        task.parent = next((parent for parent in named if parent and parent is not task), None)
        if names and not task.parent:
            table.findings.leave_out("parents that are not in the file", harm=Harm.NONE)
        above[comparable(row.text("name"))] = task
    _set_levels(pairs)


def _set_levels(pairs: list[tuple[Row, Task]]) -> None:
    """Work out each task's depth from the parents, and refuse tasks that are inside each other."""
    row_of = {task: row for row, task in pairs}
    levels: dict[Task | None, int] = {None: 0}
    for task in row_of:
        path: dict[Task, None] = {}
        top: Task | None = task
        while top and top not in levels:
            path[top] = None
            if top.parent in path:
                row_of[top].complain("parent", "is a task inside this one; empty one of their parents")
                top.parent = None
            top = top.parent
        for each in reversed(path):
            each.level = levels[each] = levels[each.parent] + 1


def _nest_by_layout(table: Table, tasks: list[Task]) -> None:
    """A row is inside the one above it if it is in a subtable, in a deeper group, or its name is indented further."""
    least_indent = min((row.indent for row in table.rows), default=0)
    indents = [row.indent if row.indent - least_indent >= _SMALLEST_INDENT else least_indent for row in table.rows]
    in_subtable = [int(row.header is not table.header) for row in table.rows]
    in_groups = [table.grid.depths.get(row.line, 0) for row in table.rows]
    # A tracker has no indents, only names that somebody typed with spaces.
    depths = in_subtable if table.dialect.is_tracker else in_groups if any(in_groups) else indents
    for task, depth in zip(tasks, depths, strict=True):
        task.level = depth
    nest(tasks)
    for task in tasks:
        task.level = task.parent.level + 1 if task.parent else 1
    if depths is indents and any(task.parent for task in tasks):
        table.findings.assumed.append(
            "The indents of the names were read as the outline; if they are not, remove them."
        )
