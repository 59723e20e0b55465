"""The marks that edits leave, and the history of runs."""

from collections.abc import Mapping
from dataclasses import dataclass

from ppneo.arrays import Ints
from ppneo.store.database import Run
from ppneo.store.lease import Lease
from ppneo.store.plans import distinct

RUNS_KEPT = 100


@dataclass(frozen=True)
class Edits:
    marks: list[str]
    keys: set[str]
    handles: Ints
    """Every node whose properties or outgoing relationships the edits changed."""


def read_edits(run: Run, most: int) -> Edits:
    rows = run("sync/read_edits", most=most)
    return Edits(
        [row["mark"] for row in rows],
        {key for row in rows for key in row["keys"] or () if isinstance(key, str)},
        distinct([handle for row in rows for handle in row["handles"] or ()]),
    )


def record_run(lease: Lease, as_of: int, figures: Mapping[str, object], marks: list[str]) -> None:
    lease.write(
        lambda run: run("sync/record_run", as_of=as_of, run=figures, marks=marks, kept=RUNS_KEPT), patience=None
    )
