"""The schedule and the service's status as text."""

from collections.abc import Mapping, Sequence
from datetime import UTC, timedelta
from typing import Any

from ppneo.reports.outline import Line
from ppneo.reports.table import cell, table

_RUNS_SHOWN = 5
_DEEPEST_INDENT = 12


def job_table(lines: Sequence[Line]) -> str:
    """The table of `ppneo show`, `ppneo schedule` and the demo."""
    rows = (
        (job["id"], _indented(job, depth), job["role_name"], job["start"], job["finish"], _slack(job), _notes(job))
        for job, depth in lines
    )
    return table(("id", "name", "role", "start", "finish", "slack", "notes"), rows)


def status_text(status: Mapping[str, Any]) -> str:
    """What `ppneo status` prints, from the answer to `cypher/queries/status.cypher`."""
    backlog = (
        f"{status['edits_waiting']:,} edits; of {status['components']:,} components "
        f"{status['components_behind']:,} behind and {status['components_stalled']:,} stalled by a lock"
    )
    last_sync = f"{cell(status['last_sync'])}, as of {cell(status['as_of'])}" if status["runs"] else "never"
    lines = [
        f"Writer     {cell(status['writer'] or 'none')}",
        f"Plugin     {plugin_text(status['plugin'])}",
        f"Last sync  {last_sync}",
        f"Backlog    {backlog}",
        f"Problems   {status['problems']:,}",
        f"Attention  {_attention(status['attention'])}",
    ]
    if status["left_alone"]:
        lines.append(f"Left alone {status['left_alone']:,}; `ppneo init` names them")
    lines.append(f"Drift      {span(timedelta(hours=status['drift_hours']))} at most")
    columns = ("at", "jobs", "written", "moved", "problems", "seconds")
    runs = [[run[name] for name in columns] for run in status["runs"][:_RUNS_SHOWN]]
    return "\n".join([*lines, "", table(columns, runs)] if runs else lines)


def plugin_text(plugin: Mapping[str, Any]) -> str:
    """Whether the listener is in the server, and what that means for edits in plain Cypher."""
    if not plugin["loaded"]:
        cycles = ", and no commit is refused for a cycle" if plugin["refuse_cycles"] else ""
        return f"not loaded, so plain edits are found by sweeps{cycles}"
    loaded = "loaded, and refusing cycles" if plugin["refuse_cycles"] else "loaded"
    if plugin["up_to_date"]:
        return loaded
    return f"{loaded}, but built by another ppneo, so the service sweeps; build it anew and restart Neo4j"


def span(length: timedelta) -> str:
    """Elapsed time in its two largest units, such as `2d 17h`. A part of a minute counts as a whole one."""
    minutes, rest = divmod(length, timedelta(minutes=1))
    if rest:
        minutes += 1
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    parts = [(days, "d"), (hours, "h")] if days else [(hours, "h"), (minutes, "m")]
    return " ".join(f"{amount}{unit}" for amount, unit in parts if amount) or "0"


def lateness(hours: float | None) -> str | None:
    """A job's `late_hours` as people read it."""
    return span(timedelta(hours=hours)) if hours else None


def _attention(found: int | None) -> str:
    if found is None:
        return "not counted in a plan this large; run `ppneo query attention`"
    return f"{found:,}; `ppneo query attention` lists them" if found else "0"


def _indented(job: Mapping[str, Any], depth: int | None) -> str:
    name = job["name"] or job["id"] or "(no name)"
    if depth is None:
        return f"... {name}"
    # Every row is as wide as the widest, so past some depth a number stands in for more spaces.
    level = f"[{depth}] " if depth > _DEEPEST_INDENT else ""
    return f"{'  ' * min(depth, _DEEPEST_INDENT)}{level}{name}"


def _slack(job: Mapping[str, Any]) -> str | None:
    """How much later the job could finish. Times in one zone subtract by the wall clock, so these go to UTC first."""
    if job["finish"] and job["latest_finish"]:
        return span(job["latest_finish"].astimezone(UTC) - job["finish"].astimezone(UTC))
    return None


def _notes(job: Mapping[str, Any]) -> str:
    if job["done"] and not job["problem"]:
        return "done"
    if not job["finish"] and not job["problem"]:
        return "not scheduled yet"
    late = job["late_hours"] and f"{lateness(job['late_hours'])} late"
    return ", ".join(filter(None, (job["critical"] and "critical", late, job["clash"] and "clashes", job["problem"])))
