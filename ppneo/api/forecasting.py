"""`ppneo.forecast`: a forecast with no database, and without loading its driver. `ppneo forecast FILE` uses it too."""

import os
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, Literal

from ppneo.api.offline import read_with_warnings
from ppneo.forecasting import forecast as forecasting
from ppneo.forecasting.forecast import RUNS, Sampling
from ppneo.formats.json_plan import parse_plan
from ppneo.formats.reading import ReadOptions
from ppneo.plan.draft import Draft
from ppneo.plan.validation import validate
from ppneo.reports.forecast import forecast_data
from ppneo.sync.options import Options
from ppneo.threads import progress


def forecast(
    plan: str | os.PathLike[str] | Mapping[str, Any],
    *,
    now: str | date | None = None,
    runs: int = RUNS,
    seed: int = 0,
    ranks: int = 1,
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
    """Forecast a plan file, or a JSON plan as a dict, with no database. Returns what `ppneo forecast --json` prints."""
    options, sampling = Options(now, preemption, let_finish), Sampling(runs, seed, ranks)
    if isinstance(plan, Mapping):
        return _forecast_draft(parse_plan(plan, "The plan"), options, sampling)
    reading = ReadOptions(prefix, ignore_roles, date_order, encoding, columns, hours_per_day, default_hours)
    return forecast_file(Path(plan), reading, options, sampling)


def forecast_file(path: Path, reading: ReadOptions, options: Options, sampling: Sampling) -> dict[str, Any]:
    """What the file holds and ppneo cannot use is logged as a warning."""
    with progress("Reading the file"):
        draft = read_with_warnings(path, reading, options).draft
    return _forecast_draft(draft, options, sampling)


def _forecast_draft(draft: Draft, options: Options, sampling: Sampling) -> dict[str, Any]:
    plan = validate(draft, options.zone)
    result = forecasting.forecast(
        plan, options.now(), sampling, preemption=options.preemption, let_finish=options.let_finish, zone=options.zone
    )
    return forecast_data(plan, draft.column("name")[draft.rows(plan.handle)].tolist(), result, options.zone)
