"""Text in a CSV file that no spreadsheet runs as a formula. `export` and `query --csv` both write through here.

A spreadsheet may split lines on semicolons or tabs, whatever the file uses. Quotation marks do not stop it, because
they count only at the start of a field as it sees them: `1,"Roof;=1+1;x"` gives it the field `=1+1`. So a mark goes
at the start of a cell that looks like a formula, and also after each separator in a cell where one could begin.
"""

import re

APOSTROPHE, TAB = "'", "\t"

_SIGN = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"
_SEPARATOR = r"[;\t\r\n]"
# A spreadsheet may drop spaces, quotation marks and control characters that come before the sign. Apostrophes are
# passed over too: text that already has one gets another, so that taking one away always gives the text back.
_PADDING = r"""[\s'"\x00-\x1f]"""
_FORMULA = rf"{_PADDING}*{_SIGN}"
_FORMULA_IN_THIS_FIELD = rf"(?:(?!{_SEPARATOR}){_PADDING})*{_SIGN}"

_LEADING_FORMULA = re.compile(_FORMULA)
_BEFORE_INNER_FORMULA = re.compile(rf"(?<={_SEPARATOR})(?={_FORMULA_IN_THIS_FIELD})")
_ADDED_APOSTROPHE = re.compile(rf"^'(?={_FORMULA})|(?<={_SEPARATOR})'(?={_FORMULA_IN_THIS_FIELD})")
_NEEDS_QUOTES = re.compile(rf'[,"]|{_SEPARATOR}')


def guarded(text: str, mark: str = APOSTROPHE) -> str:
    """The text with `mark` in front if it looks like a formula, and an apostrophe before each formula inside it.

    A tab as the mark does not show, but is a separator itself. So where a later separator could cut a whole formula
    out of the cell, an apostrophe follows the tab.
    """
    inside = _BEFORE_INNER_FORMULA.sub(APOSTROPHE, text)
    if not _LEADING_FORMULA.match(text):
        return inside
    if mark == TAB and re.search(_SEPARATOR, text):
        return TAB + APOSTROPHE + inside
    return mark + inside


def unguarded(cell: str) -> str:
    """Undo `guarded`: remove the apostrophes that it added."""
    return _ADDED_APOSTROPHE.sub("", cell) if APOSTROPHE in cell else cell


def quoted_if_needed(cell: str) -> str:
    """As `csv.writer` quotes, and also for semicolons and tabs: a spreadsheet may split on those beside commas."""
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
