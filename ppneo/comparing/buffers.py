"""How much of a project's buffer is used, beside how much of its chain is done: the critical-chain method's measure.

A project is in trouble when the first runs ahead of the second.
"""

from typing import Any

import numpy as np

from ppneo.arrays import Ints
from ppneo.comparing.snapshot import Snapshot
from ppneo.plan.plan import Plan
from ppneo.plan.times import HOUR, NEVER

NO_BASELINE = dict.fromkeys(("baseline_buffer_hours", "buffer_used", "chain_done"))


class BufferUse:
    """`buffer` is by job of the baseline's plan, in seconds or NEVER, and `finish` by job of today's."""

    def __init__(self, baseline: Snapshot, buffer: Ints, plan: Plan, finish: Ints) -> None:
        self._baseline, self._buffer, self._finish = baseline, buffer, finish
        self._place = {id: job for job, id in enumerate(plan.ids)}
        has_taken_place = plan.is_appointment & (finish == NEVER)
        self._left = np.where(plan.done | has_taken_place, 0, plan.remaining)

    def of(self, project: str) -> dict[str, Any]:
        """Shares, of which the buffer's is negative for a project that is ahead, and None if it had no buffer."""
        dated = self._baseline.dates.get(project)
        if dated is None or dated.finish is None or self._buffer[self._baseline.place[project]] == NEVER:
            return dict(NO_BASELINE)
        buffer = int(self._buffer[self._baseline.place[project]])
        slip = int(self._finish[self._place[project]]) - dated.finish
        return {
            "baseline_buffer_hours": buffer / HOUR,
            "buffer_used": round(slip / buffer, 4) if buffer > 0 else None,
            "chain_done": self._chain_done(project),
        }

    def _chain_done(self, project: str) -> float | None:
        """Of the time that the baseline's chain had to take. Work that is gone counts as done."""
        then, whole, done = self._baseline.plan, 0, 0.0
        for id in self._baseline.chain(project):
            job = self._baseline.place[id]
            if duration := int(then.duration[job]):
                left = self._left[self._place[id]] if id in self._place else 0
                whole, done = whole + duration, done + duration * max(1 - left / then.remaining[job], 0)
        return round(float(done / whole), 4) if whole else None
