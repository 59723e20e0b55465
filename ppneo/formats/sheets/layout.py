"""Which of the rows below a header hold data, and under which titles.

A table may repeat its header, head its groups, give subtasks titles of their own, or be followed by another table.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ppneo.formats.sheets.columns import Header, Renamed, header_of
from ppneo.formats.sheets.words import folded, trimmed

_INDENTS = {" ": 1, "\xa0": 1, "\u3000": 2, "\t": 4}
"""How many spaces each kind of blank is wide."""


class Grid(NamedTuple):
    """All the cells of a sheet as text, whatever kind of file they came from. An indent is spaces before the text."""

    rows: list[list[str]]
    decimal_comma: bool = False
    """Whether the file comes from where 1.500 may be fifteen hundred."""
    depths: Mapping[int, int] = {}
    """By a row's number, how many of a workbook's groups it is in."""
    title: str | None = None
    """The sheet's name, where messages need it."""


class Book(NamedTuple):
    """The sheets of a file that hold the plan."""

    tasks: Grid
    resources: Grid | None = None
    assignments: Grid | None = None


class Line(NamedTuple):
    """A row that is not empty, with its cells trimmed."""

    number: int
    """As the spreadsheet numbers it, from 1."""
    header: Header
    values: list[str]
    indent: int
    """That of its name, in spaces."""


def lines_below(header: Header, grid: Grid, renamed: Renamed) -> Iterator[Line]:
    dialect, first = header.dialect, header.row + 1
    rows = [[trimmed(cell) for cell in cells] for cells in grid.rows[first:]]
    current = header
    for number, (values, next_values) in enumerate(pairwise([*rows, []]), first + 1):
        # A sheet that was laid out for printing repeats its header on each page.
        if not any(values) or _repeats(header, values):
            continue
        if dialect.has_group_headings and _repeats(header, next_values) and not any(values[1:]):
            continue
        if dialect.closing_titles and len(dialect.closing_titles.intersection(map(folded, values))) > 1:
            return
        # The rows of a subtable are indented by a cell, and a group's row of totals has no name.
        if values[0] or not _name(values, current):
            current = header
        if dialect.begins_subtable(values):
            current = header_of(number - 1, values, renamed, dialect)
        else:
            yield Line(number, current, values, _indent(_name(grid.rows[number - 1], current)))


def _repeats(header: Header, values: list[str]) -> bool:
    return all(folded(title) == folded(value) for title, value in zip_longest(header.titles, values, fillvalue=""))


def _name(cells: list[str], header: Header) -> str:
    return next((cells[place] for place in header.places.get("name", ()) if place < len(cells)), "")


def _indent(name: str) -> int:
    blanks = name[: len(name) - len(name.lstrip("".join(_INDENTS)))]
    return sum(_INDENTS[blank] for blank in blanks)
