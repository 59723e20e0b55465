"""Reads CSV in whatever dialect and encoding it was saved, and writes it in one that Excel opens rightly."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path

from ppneo.csv_cells import guarded, quoted_if_needed, unguarded
from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings
from ppneo.formats.limits import MOST_TASKS, check_tasks
from ppneo.formats.sheets.columns import find_header
from ppneo.formats.sheets.table import Grid
from ppneo.formats.text import NotUnicodeError, read_text

_SEPARATORS = ",;\t|"
_SAMPLE_CHARACTERS = 100_000
_NOT_WESTERN = re.compile(r"\ufffd|[^ -~]{4}|[A-Za-z][^\w -~\xa0\u2013\u2014\u2019\xb4\xb7][a-z]|[a-z][³¹ŽŠŸ]")
"""Signs that text was wrongly decoded as cp1252: an undefined byte, a run of accents, or a symbol inside a word."""
_LEAST_BYTES_TO_GUESS_FROM = 1000
_CODE_PAGES = [*(f"cp{n}" for n in (1250, 1251, 1252, 1253, 1255, 1256, 850, 932, 949, 950)), "gb18030", "mac_roman"]


def read_csv(path: Path, encoding: str | None, findings: Findings) -> Grid:
    """Read the cells. The separator is the one with which the header has the most known titles."""
    text = _decode(path, encoding, findings)
    separator = max(_SEPARATORS, key=lambda each: _columns_found(text[:_SAMPLE_CHARACTERS], each))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend([unguarded(cell) for cell in row] for row in islice(reader, MOST_TASKS + 1))
    except csv.Error as error:
        raise PpneoError(f"{path}, row {len(rows) + 1}: {error}; check its quotation marks.") from None
    check_tasks(path, len(rows))
    # Spreadsheets separate with semicolons in the countries that write a decimal comma.
    return Grid(rows, decimal_comma=separator == ";")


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


def _columns_found(sample: str, separator: str) -> int:
    header = find_header(list(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)))
    return len(header.places) if header else 0


def _decode(path: Path, encoding: str | None, findings: Findings) -> str:
    try:
        return read_text(path, encoding)
    except NotUnicodeError as error:
        if encoding or not (guess := _guess_code_page(path.read_bytes())):
            raise PpneoError(f"{error} Or name its encoding with --encoding.") from None
    findings.assumed.append(f"{path} is not UTF-8 and was read as {guess}; if names look wrong, add --encoding.")
    return read_text(path, guess)


def _guess_code_page(data: bytes) -> str | None:
    """The likely code page of a file that is not UTF-8, or None if there is no telling."""
    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb"[\s,;]+", data) if not word.isascii()]
    if 2 * sum(map(_is_utf8, words)) >= len(words):
        # It is damaged UTF-8, which any code page would garble.
        return None
    text = b" ".join(words)
    # Statistics mislead on a few accents among ASCII, so Western text that reads well is taken as it is.
    if not _NOT_WESTERN.search(text.decode("cp1252", "replace")):
        return "cp1252"
    repeats = 1 + _LEAST_BYTES_TO_GUESS_FROM // len(text)
    matches = from_bytes((text + b" ") * repeats, cp_isolation=_CODE_PAGES)
    best = matches.best()
    return best.encoding if best and (best.coherence or len(matches) == 1) else None


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode("utf-8", "replace")
