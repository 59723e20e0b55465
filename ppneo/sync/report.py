"""What a pass did."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

MOST_MESSAGES = 100


@dataclass
class Report:
    """The figures of one sync or one pass. Its fields are what `ppneo sync --json` prints."""

    jobs: int = 0
    components: int = 0
    written: int = 0
    """Jobs of which any result changed."""
    moved: int = 0
    """Jobs whose start, finish or segments changed."""
    problems: int = 0
    stalled: int = 0
    """Components that somebody's open transaction kept from being written."""
    left_alone: int = 0
    """Jobs and roles that hold results which ppneo did not write."""
    adopted: int = 0
    messages: list[str] = field(default_factory=list)
    clashes: list[str] = field(default_factory=list)
    """What appointments clash with. They are no problems."""
    seconds: dict[str, float] = field(default_factory=lambda: {"read": 0.0, "compute": 0.0, "write": 0.0})

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[phase] = round(self.seconds[phase] + time.perf_counter() - started, 4)

    def complain(self, messages: list[str]) -> None:
        """Keep the first messages, with the causes before the jobs that merely wait for one."""
        self.messages = sorted({*self.messages, *messages}, key=lambda text: (text.startswith("Waits"), text))
        del self.messages[MOST_MESSAGES:]

    def mention(self, clashes: list[str]) -> None:
        self.clashes = sorted({*self.clashes, *clashes})[:MOST_MESSAGES]

    def add(self, other: "Report", seconds: float) -> None:
        """Take in work that overlapped with other work, and divide the seconds that it added among its phases."""
        for name, value in other._counts().items():
            setattr(self, name, getattr(self, name) + value)
        total = sum(other.seconds.values()) or 1
        for phase, spent in other.seconds.items():
            self.seconds[phase] = round(self.seconds[phase] + seconds * spent / total, 4)
        self.complain(other.messages)
        self.mention(other.clashes)

    def _counts(self) -> dict[str, int]:
        return {name: value for name, value in vars(self).items() if isinstance(value, int)}

    def figures(self) -> dict[str, float]:
        """What the history of runs keeps."""
        return {**self._counts(), "seconds": round(sum(self.seconds.values()), 3)}

    def __str__(self) -> str:
        unusual = {"stalled by a lock": self.stalled, "left alone": self.left_alone, "adopted": self.adopted}
        remarks = "".join(f", {number:,} {what}" for what, number in unusual.items() if number)
        return (
            f"{count(self.jobs, 'job')} in {count(self.components, 'component')}: "
            f"{self.written:,} written, {count(self.problems, 'problem')}{remarks}"
        )


def count(number: int, noun: str) -> str:
    """Such as "1 job" or "2,000 jobs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
