"""The Schedule node of each component, which says what was last written for it."""

from collections.abc import Collection
from typing import NamedTuple

from ppneo.store.database import Run


class ScheduleNode(NamedTuple):
    key: str
    as_of: int | None
    """The now that the component was scheduled from."""
    writing: bool
    plan_fingerprint: int | None
    """Of the plan that was scheduled, and of the options that it was scheduled with."""
    results_fingerprint: int | None
    """Of the results that were written."""
    nodes: int
    is_disconnected: bool
    """The key covers more than one connected component, so it could be split."""
    drift_hours: float | None
    """How invalid `--stable` has let it become; None if it is the true schedule."""

    def is_for(self, plan_fingerprint: int) -> bool:
        """Whether a whole schedule is stored for the plan with this fingerprint."""
        return not self.writing and self.plan_fingerprint == plan_fingerprint


def read_schedules(run: Run, keys: Collection[str] | None = None) -> dict[str, ScheduleNode]:
    """By key: those of these components, or of all."""
    rows = run("sync/read_schedules", keys=None if keys is None else list(keys))[0]["rows"]
    return {row["key"]: ScheduleNode(**row) for row in rows}
