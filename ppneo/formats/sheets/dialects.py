"""The tables that other tools export, as `dialects.toml` describes them. To add a tool, add its section there."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ppneo.formats.sheets.words import Words, english, folded, spellings


@dataclass(frozen=True, eq=False)
class Dialect:
    """How one tool's table differs from a plain sheet. Titles are folded."""

    name: str
    words: Words
    """Its own titles, priorities and order of dates. Several columns may have its titles for one field."""
    recognised_by: tuple[frozenset[str], ...] = ()
    """A header is the tool's if it has a title from each of these sets."""
    ignored: frozenset[str] = frozenset()
    """Titles that mean something else than in a plain sheet."""
    bare_units: Mapping[str, str] = field(default_factory=dict)
    """By field, the unit of a bare number under one of its own titles."""
    resource_separators: str | None = None
    """What stands between the names in a cell, if that is known."""
    closing_titles: frozenset[str] = frozenset()
    """A row with two of these begins a second table, which holds no tasks."""
    subtable: str | None = None
    """The first cell of a row of titles for the subtasks of the task above it."""
    has_group_headings: bool = False
    """Whether each group of rows has a row with its name, and then the header again."""
    counts_blank_rows: bool = False
    """Whether predecessors are the numbers of rows, among which the blank ones count."""
    rows_are_grouped: bool = False
    """Whether a workbook's groups of rows are the outline."""
    is_tracker: bool = False
    """Whether it lists work and does not schedule it.

    Then links may lead out of the file, a team may have priorities of its own, and a parent is a task like any other.
    """
    starts_are_placed: bool = False
    """Whether somebody chose each start, also that of a task with predecessors."""
    hides_constraints: bool = False
    """Whether a start that is later than its links ask for was placed there, by a constraint or by hand."""
    dates_are_actual: bool = False
    """Whether the start of a begun task and the finish of a done one really happened. An open one keeps its finish."""
    midnight_means_the_day: bool = False
    """Whether it writes a date as the midnight that begins it."""
    groups_thousands: bool = False
    """Whether it writes at most two decimals, so that a mark before three digits separates thousands."""

    def begins_subtable(self, cells: list[str]) -> bool:
        is_marked = self.subtable is not None and len(cells) > 1 and folded(cells[0]) == folded(self.subtable)
        return is_marked and english().meaning("titles", cells[1]) == "name"


PLAIN = Dialect("a plain sheet", Words.of({}))


def dialect_of(titles: set[str]) -> Dialect:
    """The tool that wrote a header with these folded titles."""
    return next((each for each in _dialects() if all(titles & marks for marks in each.recognised_by)), PLAIN)


@cache
def _dialects() -> list[Dialect]:
    sections = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [_dialect(name, section) for name, section in sections.items()]


def _dialect(name: str, section: dict[str, Any]) -> Dialect:
    words = Words.of({key: section.pop(key, None) for key in ("titles", "priorities", "date_order")})
    marks = tuple(map(_titles, section.pop("recognised_by")))
    ignored, closing = (_titles(section.pop(key, "")) for key in ("ignored", "closing_titles"))
    return Dialect(name, words, recognised_by=marks, ignored=ignored, closing_titles=closing, **section)


def _titles(text: str) -> frozenset[str]:
    return frozenset(map(folded, spellings(text)))
