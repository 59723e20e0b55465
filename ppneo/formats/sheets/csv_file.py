"""Reads CSV in whatever dialect and encoding it was saved, and writes it in one that Excel opens rightly."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path

from ppneo.csv_cells import guarded, quoted_if_needed, unguarded
from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings
from ppneo.formats.limits import MOST_TASKS, check_tasks
from ppneo.formats.sheets.columns import MOST_TITLE_ROWS, Pairs, Renamed, find_header, parse_renamed
from ppneo.formats.sheets.layout import Grid
from ppneo.formats.sheets.words import folded, languages
from ppneo.formats.text import NotUnicodeError, read_text

_SEPARATORS = ",;\t|"
_SAMPLE_CHARACTERS = 100_000
_NOT_WESTERN = re.compile(r"\ufffd|[^ -~]{4}|[A-Za-z][^\w -~\xa0\u2013\u2014\u2019\xb4\xb7][a-z]|[a-z][³¹ŽŠŸ]")
"""Signs that text was wrongly decoded as cp1252: an undefined byte, a run of accents, or a symbol inside a word."""
_LEAST_BYTES_TO_GUESS_FROM = 1000
_BYTES_WITH_TITLES = 2000
_CODE_PAGES = [*(f"cp{n}" for n in (1250, 1251, 1252, 1253, 1255, 1256, 850, 932, 949, 950)), "gb18030", "mac_roman"]


def read_csv(path: Path, encoding: str | None, findings: Findings, columns: Pairs = None) -> Grid:
    """Read the cells. The separator is the one with which the header has the most known titles."""
    renamed = parse_renamed(columns)
    text = _decode(path, encoding, renamed, findings)
    separator = max(_SEPARATORS, key=lambda each: _fit(text[:_SAMPLE_CHARACTERS], each, renamed))
    rows: list[list[str]] = []
    try:
        rows.extend([unguarded(cell) for cell in row] for row in islice(_cells(text, separator), MOST_TASKS + 1))
    except csv.Error as error:
        raise PpneoError(f"{path}, row {len(rows) + 1}: {error}; check its quotation marks.") from None
    check_tasks(path, len(rows))
    # Spreadsheets separate with semicolons in the countries that write a decimal comma.
    return Grid(rows, decimal_comma=separator == ";")


def _cells(text: str, separator: str) -> Iterator[list[str]]:
    """The rows. Spaces before a cell stay, as an indent, except in a row where they come before a quotation mark."""
    without_spaces = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    lines = io.StringIO(text)
    lines_read = 0
    for row in without_spaces:
        own_lines = list(islice(lines, without_spaces.line_num - lines_read))
        lines_read = without_spaces.line_num
        as_typed = next(csv.reader(own_lines, delimiter=separator), [])
        is_same = [cell.lstrip(" ") for cell in as_typed] == [cell.lstrip(" ") for cell in row]
        yield as_typed if is_same else row


def write_csv(rows: Iterable[Sequence[object]], path: Path) -> None:
    """Write UTF-8 with a byte-order mark, without which Excel would assume a code page."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        file.writelines(",".join(map(_written, row)) + "\r\n" for row in rows)


def _written(cell: object) -> str:
    if isinstance(cell, str):
        return quoted_if_needed(guarded(cell))
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    return "" if cell is None else str(cell)


def _fit(sample: str, separator: str, renamed: Renamed) -> tuple[int, int]:
    """How many known titles the header has with this separator, and how many cells the longest row."""
    reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    rows = list(islice(reader, MOST_TITLE_ROWS))
    header = find_header(rows, renamed)
    return (len(header.places), 0) if header else (0, max(map(len, rows), default=0))


def _decode(path: Path, encoding: str | None, renamed: Renamed, findings: Findings) -> str:
    try:
        return read_text(path, encoding)
    except NotUnicodeError as error:
        if encoding or not (guess := _guess_code_page(path.read_bytes(), renamed)):
            raise PpneoError(f"{error} Or name its encoding with --encoding.") from None
    findings.assumed.append(f"{path} is not UTF-8 and was read as {guess}; if names look wrong, add --encoding.")
    return read_text(path, guess)


def _guess_code_page(data: bytes, renamed: Renamed) -> str | None:
    """The likely code page of a file that is not UTF-8, or None if there is no telling."""
    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb"[\s,;]+", data) if not word.isascii()]
    if 2 * sum(map(_is_utf8, words)) >= len(words):
        # It is damaged UTF-8, which any code page would garble.
        return None
    code_pages = _code_pages_of_titles(data, renamed)
    if len(code_pages) == 1:
        return code_pages[0]
    if len(code_pages) < len(_CODE_PAGES) and "cp1252" in code_pages:
        return "cp1252"
    text = b" ".join(words)
    # Statistics mislead on a few accents among ASCII, so Western text that reads well is taken as it is.
    if "cp1252" in code_pages and not _NOT_WESTERN.search(text.decode("cp1252", "replace")):
        return "cp1252"
    repeats = 1 + _LEAST_BYTES_TO_GUESS_FROM // len(text)
    matches = from_bytes((text + b" ") * repeats, cp_isolation=code_pages)
    best = matches.best()
    return best.encoding if best and (best.coherence or len(matches) == 1) else None


def _code_pages_of_titles(data: bytes, renamed: Renamed) -> list[str]:
    """The code pages in which the top of the file has the most known titles. With titles in ASCII, that is all."""
    titles = [language.table("titles") for language in languages().values()]

    def known_titles(code_page: str) -> int:
        cells = re.split(rf"[{_SEPARATORS}\r\n]", data[:_BYTES_WITH_TITLES].decode(code_page, "replace"))
        # A wrong code page turns an accent into a symbol, which folding would drop.
        foreign = {folded(cell) for cell in cells if any(not each.isascii() and each.isalpha() for each in cell)}
        return sum(1 for title in foreign if title in renamed or any(title in known for known in titles))

    counts = {code_page: known_titles(code_page) for code_page in _CODE_PAGES}
    return [code_page for code_page, count in counts.items() if count == max(counts.values())]


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode("utf-8", "replace")
