"""What the chart draws, on the page and in the file of `ppneo gantt`. `page/chart/outline.js` reads it."""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, tzinfo
from typing import Any

from ppneo.plan.calendars import WEEK
from ppneo.reports.overview import lateness, span
from ppneo.reports.why import contacts, describe_lag, shares, story, verdict
from ppneo.store import pages
from ppneo.store.baselines import find_baseline, list_baselines
from ppneo.store.causes import causes
from ppneo.store.database import Database
from ppneo.store.facts import Job, facts
from ppneo.store.time_off import time_off

MOST_JOBS = 20_000
_MOST_OUTSIDE = 1_000
_SHADED_MARGIN, _MOST_SHADED_PAST = 5 * WEEK, 52 * WEEK
_FROM_FACTS = (
    *("id", "name", "is_activity", "whole", "start", "finish", "segments", "deadline", "fixed_start"),
    *("waits_for", "reason", "interrupted_by", "critical", "problem", "clash", "calendars"),
)
_FROM_INPUTS = ("done", "actual_start", "actual_finish", "hours_done", "remaining_hours", "priority")


def chart(
    database: Database,
    zone: tzinfo,
    ids: Sequence[str],
    baseline: str | None = None,
    forecasts: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """These jobs, siblings in order. By default the baseline is the newest, and the forecast the stored one."""
    # Reading is nearly all of a large chart's time, and Neo4j gives a statement only one core.
    with ThreadPoolExecutor(1) as beside:
        reading = beside.submit(pages.inputs, database.read, zone, ids)
        results, inputs = facts(database, zone, ids), reading.result()
    jobs = [job for job in results.values() if job["id"] in inputs]
    jobs.sort(key=lambda job: _place(job, inputs))
    now = max((job["as_of"] for job in jobs if job["as_of"]), default=None)

    baselines = list_baselines(database)
    beneath = find_baseline(database, baseline) if baselines else None
    were = pages.baseline_dates(database, zone, beneath.token, ids) if beneath else {}

    def shown(job: Job) -> dict[str, Any]:
        own = inputs[job["id"]]
        forecast = own["forecast"] if forecasts is None else forecasts.get(job["id"])
        fields = _fields(job, own) | {"baseline": were.get(job["id"]), "forecast": job["finish"] and forecast}
        # Leaving out what is empty halves the size of a large chart.
        return {name: value for name, value in fields.items() if value}

    drawn = list(map(shown, jobs))
    return {
        "now": now,
        "zone": str(zone),
        "jobs": drawn,
        "closed": list(_closed(database, zone, drawn, now).items()) if now else [],
        "baseline": beneath and beneath.name,
        "baselines": [each.name for each in baselines],
    }


def outside(database: Database, zone: tzinfo, jobs: Collection[Job]) -> list[Job]:
    """The jobs that the chains of a chart go through and that it does not hold, such as another project's."""
    inside = {job["id"] for job in jobs}
    named = {other for job in jobs for other in (job.get("waits_for"), *job.get("interrupted_by", ())) if other}
    ids = set(pages.awaited(database, sorted(named - inside), _MOST_OUTSIDE)) - inside
    names = ("id", "name", "is_activity", "start", "finish", "waits_for", "reason", "interrupted_by")
    return [{name: job[name] for name in names} for job in facts(database, zone, sorted(ids)).values()]


def why(database: Database, zone: tzinfo, id: str) -> dict[str, list[str]] | None:
    """The sentences of `ppneo why`, or None for a job without dates."""
    _, explanation = causes(database, zone, id)
    if explanation is None:
        return None
    return {
        "verdict": verdict(explanation.job, shares(explanation)),
        "waits": list(story(explanation)),
        "contacts": [contacts(explanation.busy)] if explanation.busy else [],
    }


def _fields(job: Job, own: Job) -> dict[str, Any]:
    has_slack = job["finish"] and job["latest_finish"]
    people = [name for role in own["roles"] for name in sorted(role["people"]) or [role["name"] or ""]]
    return {
        **{name: job[name] for name in _FROM_FACTS},
        **{name: own[name] for name in _FROM_INPUTS},
        "people": list(dict.fromkeys(people)),
        "in_sequence": not job["is_activity"] and own["sequential"],
        "late": lateness(job["late_hours"]),
        "slack": has_slack and span(job["latest_finish"].astimezone(UTC) - job["finish"]),
        "links": list(map(_link, job["links"])),
        "unsynced": job["as_of"] is None,
    }


def _link(link: Mapping[str, Any]) -> dict[str, Any]:
    lag = {"lag_hours": link["lag_hours"]} if link["lag_hours"] else {}
    return {"on": link["id"], "type": link["type"], "lag": describe_lag(link), **lag}


def _place(job: Job, inputs: Mapping[str, Job]) -> tuple[bool, float, float, str]:
    """As in `ppneo show`: a deliverable's parts, and then its sequence. Done work keeps its place in time."""
    own, whole = inputs[job["id"]], inputs.get(job["whole"])
    in_sequence = bool(job["is_activity"] and whole and whole["sequential"])
    began = own["actual_start"] or job["start"]
    start = 0 if in_sequence or began is None else began.timestamp()
    return in_sequence, float("inf") if own["position"] is None else own["position"], start, job["id"]


def _closed(database: Database, zone: tzinfo, jobs: Collection[Job], now: datetime) -> dict[str, list[Any]]:
    """Around all that is drawn. Forecasts and deadlines widen the chart by as much again as its bars, at most."""
    first = min([now, *(job["actual_start"] for job in jobs if "actual_start" in job)]).timestamp()
    last = max([now, *(job["finish"] for job in jobs if "finish" in job)]).timestamp()
    start = max(first - _SHADED_MARGIN, now.timestamp() - _MOST_SHADED_PAST)
    stop = last + (last - first) + _SHADED_MARGIN
    return time_off(database, zone, (id for job in jobs for id in job.get("calendars", ())), int(start), int(stop))
