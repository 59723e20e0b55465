"""The schedule and the service's status as text."""

import math
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from ppneo.reports.table import cell, table

_RUNS_SHOWN = 5


def by_start(jobs: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Problems first, then by start, then done work: the order of `ppneo show`."""

    def place(job: Mapping[str, Any]) -> tuple[object, ...]:
        times = [job[name].timestamp() for name in ("start", "finish")] if job["start"] else [math.inf]
        return job["problem"] is None, times, job["id"]

    return sorted(jobs, key=place)


def job_table(jobs: Iterable[Mapping[str, Any]]) -> str:
    rows = (
        (job["id"], job["name"], job["role"], job["start"], job["finish"], _slack(job), _notes(job)) for job in jobs
    )
    return table(("id", "name", "role", "start", "finish", "slack", "notes"), rows)


def status_text(status: Mapping[str, Any]) -> str:
    backlog = (
        f"{status['edits_waiting']:,} edits; of {status['components']:,} components "
        f"{status['components_behind']:,} behind and {status['components_stalled']:,} stalled by a lock"
    )
    lines = [
        f"Writer     {cell(status['writer'] or 'none')}",
        f"Last sync  {cell(status['last_sync'])}, as of {cell(status['as_of'])}"
        if status["runs"]
        else "Last sync  never",
        f"Backlog    {backlog}",
        f"Problems   {status['problems']:,}",
        f"Drift      {span(timedelta(hours=status['drift_hours']))} at most",
    ]
    columns = ("at", "jobs", "written", "moved", "problems", "seconds")
    runs = [[run[name] for name in columns] for run in status["runs"][:_RUNS_SHOWN]]
    return "\n".join([*lines, "", table(columns, runs)] if runs else lines)


def span(length: timedelta) -> str:
    """Elapsed time in its two largest units."""
    hours, minutes = divmod(-(-length // timedelta(minutes=1)), 60)
    days, hours = divmod(hours, 24)
    parts = [(days, "d"), (hours, "h")] if days else [(hours, "h"), (minutes, "m")]
    return " ".join(f"{amount}{unit}" for amount, unit in parts if amount) or "0"


def _slack(job: Mapping[str, Any]) -> str | None:
    return span(job["latest_finish"] - job["finish"]) if job["finish"] and job["latest_finish"] else None


def _notes(job: Mapping[str, Any]) -> str:
    late = job["late_hours"] and f"{span(timedelta(hours=job['late_hours']))} late"
    return ", ".join(filter(None, (job["critical"] and "critical", late, job["problem"])))
