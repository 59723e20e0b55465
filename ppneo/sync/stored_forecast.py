"""`ppneo forecast` on the stored graph. It reads the whole plan, since all finished work tells about the rest."""

from typing import Any, NamedTuple

import numpy as np

from ppneo import settings
from ppneo.arrays import distinct, totals
from ppneo.comparing.buffers import BufferUse
from ppneo.errors import PpneoError
from ppneo.forecasting.forecast import Forecast, Sampling, forecast
from ppneo.formats.json_baselines import snapshot_of
from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan
from ppneo.plan.validation import validate
from ppneo.plan.values import quote
from ppneo.reports.forecast import forecast_data
from ppneo.store import fingerprints
from ppneo.store.baselines import Listed, find_baseline, list_baselines, read_baseline
from ppneo.store.database import Database
from ppneo.store.forecasts import ForecastWriter, Origin, read_names
from ppneo.store.graph_format import check_format
from ppneo.store.plans import read_draft, read_shared
from ppneo.store.schema import initialise
from ppneo.store.survey import Survey, survey
from ppneo.sync.grouping import group
from ppneo.sync.options import Options
from ppneo.threads import progress


class StoredForecast(NamedTuple):
    plan: Plan
    forecast: Forecast
    survey: Survey


def forecast_graph(
    database: Database, options: Options, sampling: Sampling, *, write: bool, baseline: str | bool = False
) -> dict[str, Any]:
    """What `ppneo forecast --json` prints. `baseline` is a name, or True for the newest that was saved, if any was."""
    compared_with = _baseline_for_buffers(database, baseline)
    plan, result, found = forecast_stored(database, options, sampling, settings.batch_size() if write else None)
    name_of = read_names(database.read, plan.handle)
    data = forecast_data(plan, [name_of.get(handle) for handle in plan.handle.tolist()], result, options.zone)
    if compared_with:
        then = snapshot_of(read_baseline(database, compared_with), options.zone)
        buffers = BufferUse(
            then, _forecast(then.plan, then.now, options, sampling).buffer, plan, result.schedule["finish"]
        )
        data["baseline"] = compared_with.name
        data["projects"] = [project | buffers.of(project["id"]) for project in data["projects"]]
    return data | {"left_alone": found.left_alone.count, "messages": found.left_alone.complaints() + data["messages"]}


def forecast_stored(
    database: Database, options: Options, sampling: Sampling, write_at_once: int | None
) -> StoredForecast:
    """`write_at_once` is the most jobs for one transaction. With None, nothing at all is written."""
    now = options.now()
    with progress("Reading the plan"):
        if write_at_once:
            initialise(database)
        else:
            check_format(database)
        nodes = database.read("forecast/read_handles")[0]
        draft = read_draft(database.read, distinct(nodes["handles"]))
        shared, found = read_shared(database.read, draft), survey(database.read)
        plan = validate(draft, options.zone, found.repeated, shared)

    result = _forecast(plan, now, options, sampling)
    if write_at_once:
        ids = draft.text_ids(draft.rows(plan.handle))
        origin = Origin(nodes["read_at"], _component_fingerprints(draft, shared, found, options))
        ForecastWriter(database, plan, ids, result, origin).write(write_at_once)
    return StoredForecast(plan, result, found)


def _forecast(plan: Plan, now: int, options: Options, sampling: Sampling) -> Forecast:
    return forecast(
        plan, now, sampling, preemption=options.preemption, let_finish=options.let_finish, zone=options.zone
    )


def _baseline_for_buffers(database: Database, wanted: str | bool) -> Listed | None:
    """A baseline's buffers come from forecasting its plan, which one from another tool's file does not have."""
    if isinstance(wanted, bool):
        saved = [each for each in list_baselines(database) if each.file_prefix is None] if wanted else []
        return saved[-1] if saved else None
    named = find_baseline(database, wanted)
    if named.file_prefix is not None:
        raise PpneoError(f"The baseline {quote(wanted)} has only dates, and so no buffers; name one that ppneo saved.")
    return named


def _component_fingerprints(draft: Draft, shared: Draft, found: Survey, options: Options) -> list[int]:
    """The service splits a component only some time after an edit has cut it, so both ways of grouping count."""
    of_nodes = fingerprints.of_plan(draft, shared, found.repeated)
    grouping = group(draft, shared, split=True)
    sums = [totals(part, of_nodes, part.max(initial=-1) + 1) for part in (grouping.component, grouping.write_group)]
    return list(np.unique(np.concatenate(sums) + options.fingerprint).tolist())
