"""Gives the tasks of a table their predecessors, from the columns that name predecessors or successors."""

from collections.abc import Iterator

from ppneo.formats.findings import Harm
from ppneo.formats.limits import MOST_LEVELS
from ppneo.formats.outline.model import Predecessor, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.formats.sheets import structure
from ppneo.formats.sheets.predecessors import LinkCells
from ppneo.formats.sheets.table import Row, Table


def reads_successors(table: Table) -> bool:
    """A scheduler's successors only repeat its predecessors. A tracker may show a link at either end."""
    return table.dialect.is_tracker or not table.has("predecessors")


def read_links(table: Table, rows: list[tuple[Row, Task]], time: WorkingTime) -> None:
    """Set each task's predecessors. The tasks must have their estimates, of which a lag may be a percentage."""
    inactive = {row: Task(f"inactive {row.where}", row.where) for row in table.inactive_rows}
    all_rows = sorted([*rows, *inactive.items()], key=lambda pair: pair[0].line)
    by_key = {task.key: task for _, task in all_rows}
    names = structure.references(table, all_rows) | structure.references(table, rows)
    cells = LinkCells(names, table.notation, time.duration, allows_unknown=table.dialect.is_tracker)

    def links_in(row: Row, field: str) -> Iterator[Predecessor]:
        for text in row.texts(field):
            yield from row.read(field, cells.parse, text) or []

    for row, task in all_rows:
        task.predecessors += links_in(row, "predecessors")
        for link in links_in(row, "successors") if reads_successors(table) else ():
            by_key[link.task].predecessors.append(link._replace(task=task.key))
    unknown = "links to tasks that are not in the file, or that share their name"
    table.findings.leave_out(unknown, cells.unknown, Harm.LOSES_WORK)

    inactive_by_key = {task.key: task for task in inactive.values()}
    for _, task in rows:
        links = list(dict.fromkeys(_through_inactive(task.predecessors, inactive_by_key)))
        task.predecessors = [
            link for link in links if not (table.dialect.is_tracker and _nested(task, by_key[link.task]))
        ]
        table.findings.leave_out("links between a task and its own subtasks", len(links) - len(task.predecessors))


def _through_inactive(links: list[Predecessor], inactive: dict[str, Task]) -> Iterator[Predecessor]:
    """The links, with those to an inactive task replaced by its own. It takes no time, nor do the lags before it."""
    waiting, passed = links[::-1], set()
    while waiting:
        link = waiting.pop()
        if link.task not in inactive:
            yield link
        elif link.task not in passed:
            passed.add(link.task)
            earlier = inactive[link.task].predecessors
            waiting += [link._replace(task=first.task, type=first.type[0] + link.type[1]) for first in earlier]


def _nested(one: Task, other: Task) -> bool:
    """Whether one is inside the other, or is the other. A tracker allows such a link, which would be a cycle."""
    outer, inner = sorted((one, other), key=lambda task: task.level)
    # An outline that is deeper than the limit is refused later.
    for _ in range(min(inner.level - outer.level, MOST_LEVELS)):
        inner = inner.parent or inner
    return inner is outer
