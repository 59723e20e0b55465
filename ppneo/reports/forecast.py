"""A forecast as plain values, which `ppneo forecast --json` prints, and those as text."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta, tzinfo
from functools import cache
from typing import Any

import numpy as np

from ppneo.arrays import NONE
from ppneo.forecasting.forecast import Forecast
from ppneo.forecasting.history import ENOUGH_TO_LEARN
from ppneo.forecasting.spread import Z_90, Source
from ppneo.plan.plan import Plan
from ppneo.plan.properties import PERCENTILES
from ppneo.plan.times import HOUR, NEVER, to_datetime
from ppneo.plan.values import quote
from ppneo.reports.overview import span
from ppneo.reports.table import cell, table

_MOST_MESSAGES = 100
_MOST_LINES = 200
_OF_A_PROJECT = ("id", "name", "finish", *PERCENTILES, "deadline", "on_time_chance")

Row = Mapping[str, Any]


def forecast_data(plan: Plan, names: Sequence[object], forecast: Forecast, zone: tzinfo) -> dict[str, Any]:
    """`names` goes by job."""
    jobs = _job_rows(plan, names, forecast, zone)
    buffer, by_p80 = forecast.buffer, np.argsort(forecast.percentiles["finish_p80"], kind="stable")
    projects = [
        {name: jobs[job][name] for name in _OF_A_PROJECT}
        | {"buffer_hours": None if buffer[job] == NEVER else int(buffer[job]) / HOUR}
        for job in by_p80[forecast.is_project[by_p80]]
    ]
    problems = list(forecast.schedule["problem"].values())
    unused = np.flatnonzero(forecast.has_unused_range)
    return {
        "now": to_datetime(forecast.now, zone),
        "runs": forecast.runs,
        "seed": forecast.seed,
        "spread": {
            **{source.name.lower(): int((forecast.source == source).sum()) for source in Source},
            "finished": forecast.spread.finished,
            "project_deviation": round(forecast.spread.project_deviation, 3),
        },
        "projects": projects,
        "jobs": jobs,
        "problems": len(problems),
        "left_alone": 0,
        "messages": problems[:_MOST_MESSAGES],
        "attention": [
            f"Job {quote(plan.ids[job])} has a range but no hours left, so it takes no time; "
            "give it work_hours or remaining_hours."
            for job in unused
        ],
    }


def forecast_text(data: Row) -> str:
    """Projects, the soonest first. Then the jobs inside them, the most critical first. Then what was assumed."""
    if not any(job["finish"] for job in data["jobs"]):
        return "There is no open work to forecast."
    projects = {project["id"] for project in data["projects"]}
    inside = [job for job in data["jobs"] if job["finish"] and job["id"] not in projects]
    inside.sort(key=lambda job: (-job["criticality"], job["finish"].timestamp()))
    parts = [_project_table(data["projects"]), _buffer_table(data), _job_table(inside), "\n".join(_assumptions(data))]
    return "\n\n".join(filter(None, parts))


def _job_rows(plan: Plan, names: Sequence[object], forecast: Forecast, zone: tzinfo) -> list[dict[str, Any]]:
    @cache
    def moment(seconds: int | None) -> datetime | None:
        return None if seconds is None or seconds == NEVER else to_datetime(seconds, zone)

    columns: dict[str, list[Any]] = {
        "id": plan.ids,
        "name": [None if name is None else str(name) for name in names],
        "finish": forecast.schedule["finish"].tolist(),
        "deadline": plan.deadline.tolist(),
        **forecast.values(np.arange(len(plan))),
        "spread": [None if source == NONE else Source(source).name.lower() for source in forecast.source.tolist()],
    }
    for name in ("finish", "deadline", *PERCENTILES):
        columns[name] = list(map(moment, columns[name]))
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _project_table(projects: Sequence[Row]) -> str:
    header = ("project", "name", "scheduled", "p10", "p50", "p80", "p90", "buffer", "on time")
    rows = [
        (*_dates(project), _buffer(project["buffer_hours"]), _percent(project["on_time_chance"]))
        for project in projects[:_MOST_LINES]
    ]
    return _cut_table(header, rows, len(projects))


def _buffer_table(data: Row) -> str:
    """Only against a baseline. The projects whose buffer goes faster than their chain come first."""
    measured = [project for project in data["projects"] if project.get("baseline_buffer_hours") is not None]
    measured.sort(key=lambda project: (project["chain_done"] or 0) - (project["buffer_used"] or 0))
    rows = [
        (
            each["id"],
            _buffer(each["baseline_buffer_hours"]),
            _percent(each["buffer_used"]),
            _percent(each["chain_done"]),
        )
        for each in measured[:_MOST_LINES]
    ]
    return _cut_table(("project", f"buffer at {cell(data.get('baseline'))}", "used", "chain done"), rows, len(measured))


def _job_table(jobs: Sequence[Row]) -> str:
    header = ("job", "name", "scheduled", "p10", "p50", "p80", "p90", "critical", "on time", "spread")
    rows = [
        (*_dates(job), _percent(job["criticality"]), _percent(job["on_time_chance"]), job["spread"])
        for job in jobs[:_MOST_LINES]
    ]
    return _cut_table(header, rows, len(jobs))


def _cut_table(header: Sequence[str], rows: Sequence[Sequence[object]], total: int) -> str:
    more = f"\n... and {total - len(rows):,} more; --json has all." if total > len(rows) else ""
    return table(header, rows) + more if rows else ""


def _dates(job: Row) -> list[object]:
    """The first cells of its line. A percentile shows as its day, since the hour would promise too much."""
    days = [job[name].date() if job[name] else "never" for name in PERCENTILES]
    return [job["id"], job["name"], job["finish"], *days]


def _buffer(hours: float | None) -> str | None:
    return None if hours is None else "-" * (hours < 0) + span(timedelta(hours=abs(hours)))


def _percent(share: float | None) -> str | None:
    """Only what held in every run is 100%, and only what held in none is 0%."""
    if share is None:
        return None
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"


def _assumptions(data: Row) -> list[str]:
    spread = data["spread"]
    finished = f"{spread['finished']:,} finished"
    sources = {
        "own": "with their own low and high",
        "learnt": f"with a spread learnt from {finished}",
        "default": f"with the default of half to twice the estimate ({finished}; {ENOUGH_TO_LEARN} needed to learn)",
    }
    factor = math.exp(Z_90 * spread["project_deviation"])
    return [
        f"{data['runs']:,} runs from {cell(data['now'])}, seed {data['seed']}.",
        *(f"Activities {words}: {spread[name]:,}." for name, words in sources.items() if spread[name]),
        f"A project's activities miss together, one time in ten by a factor above {factor:.2f}.",
    ]
