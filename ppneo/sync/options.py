"""What decides a schedule, besides the plan."""

import time
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from functools import cached_property

import xxhash

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.times import HOUR, parse_time, to_seconds
from ppneo.plan.values import parse_within_limits, quote
from ppneo.scheduling import engine


@dataclass(frozen=True)
class Options:
    """What `sync`, `serve` and `schedule` are told, or take from the environment."""

    fixed_now: str | date | datetime | None = None
    preemption: bool = True
    let_finish_hours: float = 0
    zone: tzinfo = field(default_factory=settings.zone)
    step: int = field(default_factory=settings.now_step)

    def __post_init__(self) -> None:
        self.now()  # Refuses an unreadable time before any work is done.
        try:
            parse_within_limits("work_hours", self.let_finish_hours)
        except ValueError as error:
            raise PpneoError(f"let_finish is given as {quote(self.let_finish_hours)}, which {error}.") from None

    @property
    def let_finish(self) -> int:
        """In seconds."""
        return round(float(self.let_finish_hours) * HOUR)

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
        return xxhash.xxh32_intdigest(
            repr((self.preemption, self.let_finish, str(self.zone), engine.REVISION)).encode()
        )
