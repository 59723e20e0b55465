"""Which row is which task, and where it stands in the outline."""

import re
from collections import Counter

from ppneo.formats.limits import MOST_LEVELS
from ppneo.formats.outline.model import Task, nest
from ppneo.formats.sheets.table import Row, Table
from ppneo.plan.values import quote

_WORD = re.compile(r"[\w.]+")


def tasks_of(table: Table) -> list[Task]:
    tasks = [Task(_key(row, number), row.where, row.text("name") or None) for number, row in enumerate(table.rows, 1)]
    first: dict[str, Task] = {}
    for task in tasks:
        if (earlier := first.setdefault(task.key, task)) is not task:
            table.findings.error(task.where, f"{quote(task.key)} is also the id of {earlier.where}; give each its own")
    (_levels if table.has("level") else _levels_from_codes)(table, tasks)
    return tasks


def references(table: Table, tasks: list[Task]) -> dict[str, Task]:
    """A task is called by its ID, or its number in a sheet without them; else by its WBS code or a unique name."""
    uses = Counter((task.name or "").casefold() for task in tasks)
    found = {task.name.casefold(): task for task in tasks if task.name and uses[task.name.casefold()] == 1}
    pairs = list(zip(table.rows, tasks, strict=True))
    if not table.has("id", "uid") and not _refers_by_code(table):
        return found | {str(number): task for number, task in enumerate(tasks, 1)}
    found |= {_code(row).casefold(): task for row, task in pairs if "." in _code(row) or not table.has("id", "uid")}
    return found | {_whole(row.text("id" if table.has("id") else "uid")).casefold(): task for row, task in pairs}


def _refers_by_code(table: Table) -> bool:
    dotted = {code for row in table.rows if "." in (code := _code(row))}
    named = (word.rstrip("FS") for row in table.rows for word in _WORD.findall(row.text("predecessors").upper()))
    return not dotted.isdisjoint(named)


def _key(row: Row, number: int) -> str:
    unnamed = f"row{number}" if row.table.has("id", "uid", "wbs") else str(number)
    return _whole(row.text("uid") or row.text("id") or _code(row)) or unnamed


def _code(row: Row) -> str:
    """In a sheet with no other outline, ids such as 1.2 are WBS codes."""
    return _whole(row.text("wbs" if row.table.has("wbs", "level") else "id").rstrip("."))


def _whole(text: str) -> str:
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


def _levels(table: Table, tasks: list[Task]) -> None:
    for row, task in zip(table.rows, tasks, strict=True):
        level = row.number("level")
        if level is None and not row.text("level"):
            row.complain("level", "is empty; write 1 for the top of the outline, 2 for what is under it")
        elif level is not None and (level < 0 or level % 1):
            row.complain("level", f"is {level:g}; use a whole number, or title the column WBS")
        task.level = int(level or 0)
    nest(tasks)


def _levels_from_codes(table: Table, tasks: list[Task]) -> None:
    """A row is inside the longest code that its own begins with, wherever that row stands."""
    by_code: dict[str, Task] = {}
    codes = [_code(row) for row in table.rows]
    for row, code, task in zip(table.rows, codes, tasks, strict=True):
        if code and (earlier := by_code.setdefault(code, task)) is not task and table.has("wbs"):
            row.complain("wbs", f"{quote(code)} is also that of {earlier.where}; give each its own, as text")
    for code, task in zip(codes, tasks, strict=True):
        parts = code.split(".")[: MOST_LEVELS + 1]
        above = (by_code.get(".".join(parts[:length])) for length in range(len(parts) - 1, 0, -1))
        task.level, task.parent = len(parts), next(filter(None, above), None)
