"""The Schedule node of each component."""

from collections.abc import Collection
from typing import NamedTuple

from ppneo.store.database import Run


class Header(NamedTuple):
    key: str
    as_of: int | None
    writing: bool
    plan: int | None
    """The fingerprint of the plan that was scheduled."""
    results: int | None
    """The fingerprint of the results that were written."""
    nodes: int
    in_pieces: bool
    """The key covers more than one connected component."""
    drift_hours: float | None
    """How invalid `--stable` has let it become; None if it is the true schedule."""


def read_headers(run: Run, keys: Collection[str] | None = None) -> dict[str, Header]:
    rows = run("sync/read_schedules", keys=None if keys is None else list(keys))[0]["rows"]
    return {row[0]: Header(*row) for row in rows}
