"""What a user must hear about a file: all that is wrong with it, and all that does not carry over.

Readers and writers add to one `Findings` and go on, so that a single run reports every mistake in the file.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

from ppneo.errors import PpneoError

_MOST_COLUMNS_NAMED = 5
_CELLS_OF = "cells of the "


class Harm(Enum):
    """What it does to a schedule that something is left out. The notes come in this order."""

    LOSES_WORK = auto()
    """Work or links are missing."""
    MOVES_DATES = auto()
    UNKNOWN = auto()
    """That of a column that was not understood."""
    NONE = auto()


@dataclass
class Findings:
    """The errors and notes about one file. Errors stop the import or export; notes are only printed."""

    path: Path
    errors: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    """How many of each thing have no counterpart, by a plural such as "task notes"."""
    assumed: list[str] = field(default_factory=list)
    """Whole sentences, each about a choice that the reader made for the user."""
    length_advice: str = "Looked for one in each task's Duration and Work; fill those in."
    """Where the reader looked for the tasks' lengths, for the error if it found none."""
    _harm: dict[str, Harm] = field(default_factory=dict, init=False)

    def error(self, where: str, complaint: str) -> None:
        """Note an error at a place such as "row 7". The complaint names the mend, and has no full stop."""
        self.errors.append(f"{self.path}, {where}: {complaint}.")

    @contextmanager
    def at(self, where: str) -> Iterator[None]:
        """Keep a ValueError as an error of this place, and go on after the block."""
        try:
            yield
        except (ValueError, OverflowError) as error:
            self.error(where, str(error))

    def leave_out(self, what: str, count: int = 1, harm: Harm = Harm.MOVES_DATES) -> None:
        """Count things that do not carry over. A count of 0 is not listed."""
        if count:
            self.left_out[what] += count
            self._harm[what] = harm

    def leave_out_column(self, title: str, filled_cells: int) -> None:
        self.leave_out(f"{_CELLS_OF}column {title}", filled_cells, Harm.UNKNOWN)

    def merge(self, other: "Findings") -> None:
        """Take over all that another step found about the same file."""
        self.errors += other.errors
        self.assumed += other.assumed
        self.left_out += other.left_out
        self._harm |= other._harm

    def refuse_errors(self) -> None:
        """Raise the errors so far, if there are any, each of them once."""
        if self.errors:
            raise PpneoError("\n".join(dict.fromkeys(self.errors)))

    def notes(self) -> list[str]:
        """The lines for standard error: the assumptions, and then at most one line for each kind of harm."""
        counts: dict[Harm, list[str]] = {harm: [] for harm in Harm}
        for what, count in self.left_out.most_common():
            counts[self._harm.get(what, Harm.MOVES_DATES)].append(f"{what}: {count:,}")
        return [*dict.fromkeys(self.assumed), *(_line(harm, entries) for harm, entries in counts.items() if entries)]


def _line(harm: Harm, entries: list[str]) -> str:
    if harm is Harm.UNKNOWN:
        named = "; ".join(entry.removeprefix(_CELLS_OF) for entry in entries[:_MOST_COLUMNS_NAMED])
        more = len(entries) - _MOST_COLUMNS_NAMED
        return f"Not read, unless --columns says what they are: {named}" + (f"; and {more:,} more" if more > 0 else "")
    return f"Not carried over{', with no effect on dates' if harm is Harm.NONE else ''}: {'; '.join(entries)}"
