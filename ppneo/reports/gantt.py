"""The schedule as one web page, for `ppneo gantt`. The page's scripts and style are in `chart/`."""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from string import Template
from typing import Any

from ppneo.reports.overview import lateness, span
from ppneo.reports.why import describe_lag

_CHART = Path(__file__).parent / "chart"
_SCRIPTS = ("plan.js", "draw.js", "details.js", "controls.js")
"""They are joined into one script in this order, and share their names."""
_COPIED_FIELDS = (
    *("id", "name", "is_activity", "whole", "role", "role_name", "start", "finish", "segments", "deadline"),
    *("fixed_start", "waits_for", "reason", "interrupted_by", "critical", "problem", "calendars"),
)


def gantt_page(jobs: Sequence[Mapping[str, Any]], time_off: Mapping[str, list[datetime]], zone: tzinfo) -> str:
    """The page's HTML. `time_off` has, for each calendar, the start, stop, start, stop, ... of its closed times."""
    now = max(job["as_of"] for job in jobs if job["as_of"])
    schedule = {
        "now": now,
        "zone": str(zone),
        "time_off": list(time_off.items()),
        "jobs": [_for_page(job) for job in jobs],
    }
    data = json.dumps(schedule, default=_local_timestamp, separators=(",", ":"))
    return Template(_read("page.html")).substitute(
        style=_read("chart.css"),
        script="\n".join(map(_read, _SCRIPTS)),
        # With no `<` in it, a name cannot end the script element that holds the data.
        data=data.replace("<", "\\u003c"),
    )


def _for_page(job: Mapping[str, Any]) -> dict[str, Any]:
    """A job as the scripts read it. Empty fields are left out to keep the page small."""
    has_slack = job["finish"] and job["latest_finish"]
    shown = {name: job[name] for name in _COPIED_FIELDS} | {
        "late": lateness(job["late_hours"]),
        "slack": has_slack and span(job["latest_finish"].astimezone(UTC) - job["finish"]),
        "links": [[link["id"], link["type"] + describe_lag(link)] for link in job["links"]],
        "unsynced": job["as_of"] is None,
    }
    return {name: value for name, value in shown.items() if value}


def _local_timestamp(time: datetime) -> float:
    """Local time as if it were UTC, so that every reader sees the same hours, wherever they are."""
    return time.replace(tzinfo=UTC).timestamp()


def _read(name: str) -> str:
    return (_CHART / name).read_text(encoding="utf-8")
