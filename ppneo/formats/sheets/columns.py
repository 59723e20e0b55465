"""Finds the row that holds a sheet's titles, and what each column means.

A *field* is our own name for a column, such as "duration". The readers ask for cells by field. A title gets its field
from `--columns`, else from the tool that wrote the sheet (`dialects.py`), else from its language (`words.py`).
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ppneo.errors import PpneoError
from ppneo.formats.sheets.dialects import PLAIN, Dialect, dialect_of
from ppneo.formats.sheets.words import Words, english, folded, languages, trimmed, words_for
from ppneo.plan.values import quote

MOST_TITLE_ROWS = 50
_LONGEST_TITLE = 100
_LONGEST_UNIT = 8
_MOST_TITLES_SHOWN = 30
_FIELDS_WITH_UNIT = ("duration", "work", "spent", "remaining", "remainder", "spent_duration", "remaining_duration")
_LINK_FIELDS = ("predecessors", "successors")
_UNIT_OF_TITLE = {"days": "day", "hours": "hour"}
_PAIR = re.compile(r"([^=]+)=([^,=]*)(?:,|$)")
"""One entry of `--columns`. The sheet's own title may hold commas."""
_NOT_OFFERED = ("description", "remainder", "units", "resource_type", "stop")
"""The fields that the error about `--columns` does not list, because they are of little use there."""


class Column(NamedTuple):
    """What a title means."""

    field: str
    unit: str | None = None
    """That of a bare number, where the title gives one."""


Pairs = str | Mapping[str, str] | None
"""`--columns` as it was given."""
Renamed = Mapping[str, Column | None]
"""What `--columns` says, by folded title. None is a column that is not to be read."""


@dataclass(frozen=True)
class Header:
    """A sheet's row of titles."""

    row: int
    """Its place in the grid, from 0."""
    titles: list[str]
    places: dict[str, list[int]]
    """The columns of each field that the sheet has, from 0. Of several with plain titles, only the first."""
    units: dict[str, str]
    """By field, the unit of a bare number where the title or the tool gives one."""
    dialect: Dialect
    language: Words

    @cached_property
    def words(self) -> Words:
        """All that the cells below it may use."""
        return words_for(self.language) | self.dialect.words

    def has(self, *fields: str) -> bool:
        """Whether there is a column for any of these fields."""
        return any(field in self.places for field in fields)

    def repeated_titles(self) -> list[str]:
        """The titles in use that another column has too. Tools repeat titles, and boards have several statuses."""
        titles = [folded(title) for title in self.titles]
        used = [places[0] for field, places in self.places.items() if field not in ("status", "resource_type")]
        return [self.titles[place] for place in used if self.dialect is PLAIN and titles.count(titles[place]) > 1]


def find_header(rows: list[list[str]], renamed: Renamed, dialect: Dialect | None = None) -> Header | None:
    """The row near the top that names the most columns, among them the tasks' names or ids."""
    headers = [header_of(number, row, renamed, dialect) for number, row in enumerate(rows[:MOST_TITLE_ROWS])]
    named = [each for each in headers if each.has("name") or (each.has("id") and len(each.places) > 1)]
    usable = [each for each in named if not each.dialect.begins_subtable(each.titles)]
    return max(usable, key=lambda each: len(each.places), default=None)


def header_of(number: int, cells: list[str], renamed: Renamed, dialect: Dialect | None = None) -> Header:
    """What a row would mean if it were the header."""
    cells = [trimmed(cell) for cell in cells]
    titles = {place: folded(cell) for place, cell in enumerate(cells) if 0 < len(cell) <= _LONGEST_TITLE}
    dialect = dialect or dialect_of(set(titles.values()))
    language = _language_of([title for title in titles.values() if title not in renamed])

    chosen = {place: column for place, title in titles.items() if (column := renamed.get(title))}
    left = {place: title for place, title in titles.items() if title not in renamed and title not in dialect.ignored}
    of_tool = {place: column for place, title in left.items() if (column := _column_of_tool(title, dialect))}
    plain = {
        place: column
        for place, title in left.items()
        if place not in of_tool and (column := _column(title, language) or _column(title, english()))
    }

    places: dict[str, list[int]] = {}
    units: dict[str, str] = {}
    for source in (chosen, of_tool, plain):
        for place, (field, unit) in source.items():
            if field not in places:
                places[field] = [place]
                units |= {field: unit} if unit else {}
            elif source is not plain and (places[field][0] in source or field in _LINK_FIELDS):
                places[field].append(place)
    _settle_vague_titles(places, units)
    return Header(number, cells, places, units, dialect, language)


def _column_of_tool(title: str, dialect: Dialect) -> Column | None:
    column = _column(title, dialect.words)
    return column and Column(column.field, column.unit or dialect.bare_units.get(column.field))


def _settle_vague_titles(places: dict[str, list[int]], units: dict[str, str]) -> None:
    """A description is the name in a sheet that has no other. What merely "remains" is work beside a column of work."""
    if description := places.pop("description", None):
        places.setdefault("name", description)
    remainder = places.pop("remainder", None)
    if remainder and "remaining" not in places and ("work" in places or "remainder" in units):
        places["remaining"] = remainder
        units["remaining"] = units.get("remainder") or units.get("work", "hour")


def _language_of(titles: list[str]) -> Words:
    """The language that knows the most of these titles. Of two that know as many, the one that adds more to English."""
    words = [title for title in titles if title[:1].isalpha() or title.startswith("%")]
    in_english = {title for title in words if _column(title, english())}

    def fit(language: Words) -> tuple[int, int]:
        known = {title for title in words if _column(title, language)}
        return len(known), len(known - in_english)

    return max(languages().values(), key=fit)


def _column(title: str, words: Words) -> Column | None:
    """What a folded title means. It may end in its unit, as `Duration (h)` and `Work in days` do."""
    fields = words.table("titles")
    if title in fields:
        return Column(fields[title], _UNIT_OF_TITLE.get(title))
    if fields.get(title.removesuffix("%").removesuffix("in")) == "percent":
        return Column("percent", "%")
    for cut in range(max(len(title) - _LONGEST_UNIT, 1), len(title)):
        stem, ending = title[:cut], title[cut:]
        field = fields.get(stem) or (fields.get(stem[:-2]) if stem.endswith(("in", "en", "em")) else None)
        # A last "s" is a plural, though some languages write a week so.
        if field in _FIELDS_WITH_UNIT and ending != "s":
            units = words.table("units").keys() | english().table("units").keys()
            if ending in units or ending.removeprefix("e") in units:
                return Column(field, ending)
    return None


def parse_renamed(columns: Pairs) -> Renamed:
    """The meaning of `--columns 'Aufgabe=Name,Tage=Duration'`, or of the same as a mapping."""
    return {folded(title): _known_column(known) if known.strip() else None for title, known in _pairs(columns).items()}


def check_renamed(columns: Pairs, sheets: list[list[list[str]]], path: Path) -> None:
    """Refuse a title in `--columns` that none of these sheets has."""
    for title in _pairs(columns):
        if not any(folded(title) == folded(cell) for rows in sheets for row in rows[:MOST_TITLE_ROWS] for cell in row):
            seen = listed(_fullest(sheets[0]))
            raise PpneoError(
                f"--columns names {quote(title.strip())}, but {path} has no such title; use one of {seen}."
            )


def _pairs(columns: Pairs) -> Mapping[str, str]:
    if not isinstance(columns, str):
        return columns or {}
    if _PAIR.sub("", columns).strip():
        raise PpneoError(f"--columns is given as {quote(columns)}; write pairs, as in 'Aufgabe=Name,Tage=Duration'.")
    return dict(_PAIR.findall(columns))


def _known_column(title: str) -> Column:
    if column := next(filter(None, (_column(folded(title), each) for each in languages().values())), None):
        return column
    fields = [field for field in english().spelled["titles"] if field not in _NOT_OFFERED and "origin" not in field]
    choices = english().choices("titles", *fields, most_each=1)
    raise PpneoError(
        f"--columns names {quote(title.strip())}, which is no title that ppneo reads; use one of {choices}."
    )


def no_header(path: Path, rows: list[list[str]]) -> PpneoError:
    return PpneoError(
        f"{path} has no header row that names the tasks; title its columns, as in ID, Name, Duration, Predecessors. "
        + suggest_columns(_fullest(rows), "Name")
    )


def _fullest(rows: list[list[str]]) -> list[str]:
    """The first of the fullest rows near the top, which is likely meant as the header."""
    return max(rows[:MOST_TITLE_ROWS], key=lambda row: sum(1 for cell in row if cell.strip()), default=[])


def suggest_columns(titles: list[str], wanted: str) -> str:
    """The sentences that show the titles that were seen, and how to say that one of them is the wanted one."""
    return (
        f"The titles seen are {listed(titles) or 'none'}. If one of them is meant, add --columns 'TITLE={wanted},...'."
    )


def listed(texts: Iterable[str], most: int = _MOST_TITLES_SHOWN) -> str:
    """The first of these, each once, for a message."""
    distinct = list(dict.fromkeys(filter(None, map(str.strip, texts))))
    more = len(distinct) - most
    return ", ".join(map(quote, distinct[:most])) + (f" and {more:,} more" if more > 0 else "")
