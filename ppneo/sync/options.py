"""What decides a schedule, besides the plan."""

import time
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from functools import cached_property

import xxhash

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.times import parse_time, to_seconds
from ppneo.plan.values import quote
from ppneo.scheduling import engine


@dataclass(frozen=True)
class Options:
    """What `sync`, `serve` and `schedule` are told, or take from the environment."""

    fixed_now: str | date | datetime | None = None
    preemption: bool = True
    zone: tzinfo = field(default_factory=settings.zone)
    step: int = field(default_factory=settings.now_step)

    def __post_init__(self) -> None:
        self.now()  # Refuses an unreadable time before any work is done.

    def now(self) -> int:
        """The moment to schedule from: the given one, or else the clock rounded down to a whole `step`."""
        if self.fixed_now is None:
            return int(time.time()) // self.step * self.step
        try:
            moment = self.fixed_now if isinstance(self.fixed_now, date) else parse_time(self.fixed_now)
        except ValueError as error:
            raise PpneoError(f"Now is given as {quote(self.fixed_now)}, which {error}.") from None
        return to_seconds(moment, self.zone)

    @cached_property
    def fingerprint(self) -> int:
        """Goes into every plan's fingerprint, so that other options or another engine reschedule it."""
        return xxhash.xxh32_intdigest(repr((self.preemption, str(self.zone), engine.REVISION)).encode())
