"""What a user must hear about a file: all that is wrong with it, and all that does not carry over."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ppneo.errors import PpneoError


@dataclass
class Findings:
    path: Path
    errors: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    assumed: list[str] = field(default_factory=list)

    def error(self, where: str, complaint: str) -> None:
        self.errors.append(f"{self.path}, {where}: {complaint}.")

    @contextmanager
    def at(self, where: str) -> Iterator[None]:
        """Keep a ValueError as an error of this place, and go on after the block."""
        try:
            yield
        except (ValueError, OverflowError) as error:
            self.error(where, str(error))

    def leave_out(self, what: str, count: int = 1) -> None:
        if count:
            self.left_out[what] += count

    def refuse_errors(self) -> None:
        if self.errors:
            raise PpneoError("\n".join(dict.fromkeys(self.errors)))

    def notes(self) -> list[str]:
        return [*self.assumed, *(f"Not carried over: {what}: {count:,}" for what, count in self.left_out.items())]
