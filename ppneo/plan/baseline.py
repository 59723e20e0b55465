"""A baseline: a plan and its dates as they once were. It has one form in the graph, in a JSON plan and in between."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

RESULT_TIMES = ("as_of", "start", "finish", "segments")
KEPT_RESULTS = (*RESULT_TIMES, "waits_for", "reason", "interrupted_by", "critical", "problem", "chosen_role")


@dataclass(frozen=True)
class Baseline:
    name: str
    saved_at: datetime
    records: list[dict[str, Any]]
    """For each node its object of a JSON plan, with its label as `kind` and any `KEPT_RESULTS`. Times are ISO text."""
    is_periodic: bool = False
    """Whether the service saved it, and may drop it."""
    file_prefix: str | None = None
    """Set if it came from another tool's file. It then has dates but no inputs, and covers the ids that start so."""
