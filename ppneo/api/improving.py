"""`ppneo.improve`: a search with no database, and without loading its driver. `ppneo improve FILE` uses it too."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ppneo.api.offline import read_with_warnings
from ppneo.arrays import Flags
from ppneo.errors import PpneoError
from ppneo.formats.endings import JSON_PLAN
from ppneo.formats.json_output import write_plan
from ppneo.formats.json_plan import parse_plan
from ppneo.formats.reading import ReadOptions
from ppneo.improving import improve as improving
from ppneo.improving.finder import Effort
from ppneo.improving.improve import Rules, without_turns
from ppneo.plan.baseline import Baseline
from ppneo.plan.draft import Draft, is_set
from ppneo.plan.model import JOB, SCHEDULED
from ppneo.plan.people import keeps_own_time
from ppneo.plan.validation import validate
from ppneo.plan.values import quote
from ppneo.reports.improvement import improvement_data
from ppneo.sync.grouping import connected_pieces
from ppneo.sync.options import Options
from ppneo.threads import progress


def improve(
    plan: str | os.PathLike[str] | Mapping[str, Any],
    *,
    out: str | os.PathLike[str] | None = None,
    now: str | date | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    only: str | None = None,
    preemption: bool = True,
    let_finish: float = 0,
    prefix: str | None = None,
    ignore_roles: bool = False,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    encoding: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    hours_per_day: float | None = None,
    default_hours: float | None = None,
) -> dict[str, Any]:
    """Search for a better order of a plan file, or of a JSON plan as a dict, and write the plan with it to `out`.

    Returns what `ppneo improve --json` prints.
    """
    options, effort = Options(now, preemption, let_finish), Effort(seconds, iterations, seed)
    target = json_path(out)
    if isinstance(plan, Mapping):
        return FileOrder(parse_plan(plan, "The plan"), (), options, only).improve(effort, target)
    reading = ReadOptions(prefix, ignore_roles, date_order, encoding, columns, hours_per_day, default_hours)
    return FileOrder.read(Path(plan), reading, options, only).improve(effort, target)


def json_path(out: str | os.PathLike[str] | None) -> Path | None:
    """Refuses before the search what could not be written after it."""
    if out is None:
        return None
    path = Path(out)
    if path.suffix.lower() != JSON_PLAN:
        raise PpneoError(f"The new order is written as a JSON plan; end the name of {path} in {JSON_PLAN}.")
    if not path.parent.is_dir():
        raise PpneoError(f"There is no folder {path.parent} to write {path.name} in; make it first.")
    return path


class FileOrder:
    """A plan that is not stored. With `only`, all but that job's component stays as it is."""

    def __init__(self, draft: Draft, baselines: Sequence[Baseline], options: Options, only: str | None) -> None:
        self._draft, self._baselines, self._options = draft, baselines, options
        self._is_chosen = np.ones(len(draft), np.bool_) if only is None else _component_of(draft, only)

    @classmethod
    def read(cls, path: Path, reading: ReadOptions, options: Options, only: str | None) -> "FileOrder":
        with progress("Reading the file"):
            file = read_with_warnings(path, reading, options)
        return cls(file.draft, file.baselines, options, only)

    def improve(self, effort: Effort, out: Path | None) -> dict[str, Any]:
        options, whole = self._options, self._draft
        check = partial(validate, zone=options.zone, shared=whole)
        rules = Rules(check, options.now(), options.preemption, options.let_finish)
        found = improving.improve(whole.select(self._is_chosen), rules, effort)
        if out:
            write_plan(whole.with_values_of(found.draft), out, self._baselines)
        names = whole.column("name")[whole.rows(found.plan.handle)].tolist()
        return improvement_data(found, names, options.zone, applied=False)

    def clear(self, out: Path) -> int:
        """Write the plan without the turns. Returns how many activities had one."""
        chosen = self._draft.select(self._is_chosen)
        write_plan(self._draft.with_values_of(without_turns(chosen)), out, self._baselines)
        return int(is_set(chosen.column("turn")).sum())


def _component_of(draft: Draft, job: str) -> Flags:
    is_named = draft.having(JOB) & (draft.column("id") == job)
    if not is_named.any():
        raise PpneoError(f"There is no job {quote(job)}; `ppneo schedule` lists the ids.")
    scheduled = draft.select(draft.having(SCHEDULED))
    piece = connected_pieces(scheduled, draft.select(keeps_own_time(draft)))
    is_joined = np.isin(piece, piece[is_named[draft.having(SCHEDULED)]])
    return np.isin(draft.handle, scheduled.handle[is_joined])
