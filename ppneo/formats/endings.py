"""Which reader and writer a file gets, by the ending of its name. To add a format, add its ending to `FORMATS`.

`ppneo --help` reads this table, so each function here imports its work only when it is called.
"""

from __future__ import annotations

from collections.abc import Callable
from datetime import tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ppneo.formats.findings import Findings
    from ppneo.formats.outline.model import Outline
    from ppneo.formats.reading import ReadOptions

JSON_PLAN = ".json"
"""It holds a whole draft, and so needs no outline. A file whose ending has no reader is read as one too."""
AGENDA = ".ics"
"""It holds one person's dates and no plan."""
UNREADABLE = (".xls", ".ods", ".numbers", AGENDA)
"""These are refused with advice, where an error about their JSON would only puzzle."""


class FileFormat(NamedTuple):
    """How to read a kind of file as an outline, and to write an outline as one. Either may be missing."""

    read: Callable[[Path, ReadOptions, Findings], Outline] | None = None
    """It reports each bad value to the findings and goes on, so that the user hears of them all at once."""
    write: Callable[[Outline, Path, tzinfo, Findings], None] | None = None
    """It gets a temporary path, and the zone of the outline's times."""
    hint: str = ""
    """For `ppneo export --help`, where the ending does not tell the format."""


def _read_project_xml(path: Path, options: ReadOptions, findings: Findings) -> Outline:
    from ppneo.formats.project_files import read_project_file

    return read_project_file(path, options, findings, must_be_xml=True)


def _read_any_project(path: Path, options: ReadOptions, findings: Findings) -> Outline:
    from ppneo.formats.project_files import read_project_file

    return read_project_file(path, options, findings, must_be_xml=False)


def _write_project_xml(outline: Outline, path: Path, zone: tzinfo, findings: Findings) -> None:
    from ppneo.formats.msproject.writer import write_project

    write_project(outline, path, zone, findings)


def _read_csv(path: Path, options: ReadOptions, findings: Findings) -> Outline:
    from ppneo.formats.sheets.csv_file import read_csv
    from ppneo.formats.sheets.layout import Book
    from ppneo.formats.sheets.reader import read_sheets

    return read_sheets(Book(read_csv(path, options.encoding, findings, options.columns)), options, findings)


def _write_csv(outline: Outline, path: Path, zone: tzinfo, findings: Findings) -> None:
    from ppneo.formats.sheets.csv_file import write_csv
    from ppneo.formats.sheets.writer import rows_of

    write_csv(rows_of(outline, findings), path)


def _read_xlsx(path: Path, options: ReadOptions, findings: Findings) -> Outline:
    from ppneo.formats.sheets.reader import read_sheets
    from ppneo.formats.sheets.xlsx_file import read_xlsx

    return read_sheets(read_xlsx(path, findings, options.columns), options, findings)


def _write_xlsx(outline: Outline, path: Path, zone: tzinfo, findings: Findings) -> None:
    from ppneo.formats.sheets.writer import rows_of
    from ppneo.formats.sheets.xlsx_file import write_xlsx

    write_xlsx(rows_of(outline, findings), path)


FORMATS = {
    ".xml": FileFormat(_read_project_xml, _write_project_xml, hint="MS Project"),
    ".mspdi": FileFormat(_read_any_project),
    ".mpp": FileFormat(_read_any_project),
    ".mpt": FileFormat(_read_any_project),
    ".mpx": FileFormat(_read_any_project),
    ".xer": FileFormat(_read_any_project),
    ".pmxml": FileFormat(_read_any_project),
    ".gan": FileFormat(_read_project_xml),
    ".pod": FileFormat(_read_any_project),
    ".csv": FileFormat(_read_csv, _write_csv),
    ".tsv": FileFormat(_read_csv),
    ".txt": FileFormat(_read_csv),
    ".xlsx": FileFormat(_read_xlsx, _write_xlsx),
    ".xlsm": FileFormat(_read_xlsx),
}

EXPORTED = (JSON_PLAN, *(ending for ending, each in FORMATS.items() if each.write), AGENDA)
"""The endings that `ppneo export` takes."""


def format_of(path: Path) -> FileFormat:
    """The file's entry in the table, or else one that neither reads nor writes."""
    return FORMATS.get(path.suffix.lower(), FileFormat())


def describe_exported() -> str:
    """The exported endings in words, as in `.json, .xml (MS Project) or .ics`."""
    hints = {ending: f" ({each.hint})" for ending, each in FORMATS.items() if each.hint}
    *others, last = (ending + hints.get(ending, "") for ending in EXPORTED)
    return f"{', '.join(others)} or {last}"
