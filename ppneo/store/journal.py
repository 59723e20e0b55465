"""The marks that edits leave for the service, and the history of runs that `ppneo status` shows."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ppneo.arrays import Ints, distinct
from ppneo.store.database import Run
from ppneo.store.lease import Lease

RUNS_KEPT = 100
UNSYNCED = "unsynced"
"""What a saved edit's mark has in place of the key of a node that has none yet."""


class Mark(NamedTuple):
    """What a saved edit, or the listener, says of one commit."""

    id: str
    """Its element id, to delete it by once the edit is scheduled."""
    keys: set[str]
    """The components that were edited."""
    handles: Ints
    """Every node whose properties or outgoing relationships the edit changed."""


def read_marks(run: Run, most: int, known: Collection[str] = ()) -> list[Mark]:
    """The marks that are waiting, but for those whose ids are known."""
    return [
        Mark(row["mark"], {key for key in row["keys"] or () if isinstance(key, str)}, distinct(row["handles"] or []))
        for row in run("sync/read_edits", most=most, known=list(known))
    ]


def record_run(lease: Lease, as_of: int, figures: Mapping[str, object], marks: list[str]) -> None:
    """Add a run to the history, and delete the marks that it took in."""
    lease.write(
        lambda run: run("sync/record_run", as_of=as_of, run=figures, marks=marks, kept=RUNS_KEPT), patience=None
    )
