"""What a user must hear about a file: all that is wrong with it, and all that does not carry over.

Readers and writers add to one `Findings` and go on, so that a single run reports every mistake in the file.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ppneo.errors import PpneoError


@dataclass
class Findings:
    """The errors and notes about one file. Errors stop the import or export; notes are only printed."""

    path: Path
    errors: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    """How many of each thing have no counterpart, by a plural such as "task notes"."""
    assumed: list[str] = field(default_factory=list)
    """Whole sentences, each about a choice that the reader made for the user."""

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

    def leave_out(self, what: str, count: int = 1) -> None:
        """Count things that do not carry over. A count of 0 is not listed."""
        if count:
            self.left_out[what] += count

    def refuse_errors(self) -> None:
        """Raise the errors so far, if there are any, each of them once."""
        if self.errors:
            raise PpneoError("\n".join(dict.fromkeys(self.errors)))

    def notes(self) -> list[str]:
        """The lines for standard error."""
        return [*self.assumed, *(f"Not carried over: {what}: {count:,}" for what, count in self.left_out.items())]
