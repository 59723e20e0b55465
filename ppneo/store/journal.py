"""The marks that edit statements leave for the service, and the history of runs that `ppneo status` shows."""

from collections.abc import Mapping
from dataclasses import dataclass

from ppneo.arrays import Ints, distinct
from ppneo.store.database import Run
from ppneo.store.lease import Lease

RUNS_KEPT = 100


@dataclass(frozen=True)
class Edits:
    """What some marks say, taken together."""

    marks: list[str]
    """Their element ids, to delete them by once the edits are scheduled."""
    keys: set[str]
    """The components that were edited."""
    handles: Ints
    """Every node whose properties or outgoing relationships the edits changed."""


def read_edits(run: Run, most: int) -> Edits:
    rows = run("sync/read_edits", most=most)
    return Edits(
        marks=[row["mark"] for row in rows],
        keys={key for row in rows for key in row["keys"] or () if isinstance(key, str)},
        handles=distinct([handle for row in rows for handle in row["handles"] or ()]),
    )


def record_run(lease: Lease, as_of: int, figures: Mapping[str, object], marks: list[str]) -> None:
    """Add a run to the history, and delete the marks that it took in."""
    lease.write(
        lambda run: run("sync/record_run", as_of=as_of, run=figures, marks=marks, kept=RUNS_KEPT), patience=None
    )
