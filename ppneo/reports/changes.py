"""A diff and a piece of advice, for the terminal."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from ppneo.reports.overview import span
from ppneo.reports.table import cell, table

Row = Mapping[str, Any]


def diff_text(changes: Row, most: int) -> str:
    """Projects first. Each list has the largest moves first, and at most this many."""
    project_ids = {project["id"] for project in changes["projects"]}
    projects = [project for project in changes["projects"] if project["finish"] != project["was_finish"]]
    jobs = [job for job in changes["moved"] if job["id"] not in project_ids]
    lists = [_ids(name.title(), changes[name], most) for name in ("added", "removed", "finished") if changes[name]]

    parts = [f"Since the baseline {cell(changes['baseline'])}:"] if "baseline" in changes else []
    parts.append(_moves("project", projects, most) if projects else "No project's finish moves.")
    if jobs:
        parts.append(_moves("job", jobs, most))
    return "\n\n".join([*parts, "\n".join(lists)] if lists else parts)


def advice_text(advice: Row) -> str:
    opening = f"{cell(advice['job'])} finishes on {cell(advice['finish'])}."
    if not advice["moves"]:
        tried = f"None of the {advice['tried']} obvious moves" if advice["tried"] else "No obvious move"
        return f"{opening} {tried} makes that sooner; `ppneo why` says what holds it."
    parts = [f"{opening} Of {advice['tried']} moves, these make that sooner:"]
    for number, move in enumerate(advice["moves"], 1):
        lines = [
            f"{number}. {cell(move['move'])}",
            f"   Gains {_days(move['days_gained'])}, to {cell(move['finish'])}. {_costs(move['costs'])}",
            *(f"   ppneo edit {cell(words)}" for words in move["edits"]),
        ]
        parts.append("\n".join(lines))
    return "\n\n".join(parts)


def _moves(noun: str, jobs: Sequence[Row], most: int) -> str:
    largest_first = sorted(jobs, key=lambda job: -abs(_shift(job) or timedelta()))
    rows = [
        [job["name"], job["was_finish"], job["finish"], _signed(job), job["because"]] for job in largest_first[:most]
    ]
    more = [f"... and {len(jobs) - most:,} more; --limit or --json lists them."] if len(jobs) > most else []
    return "\n".join([table([noun, "was", "finish", "by", "because"], rows), *more])


def _shift(job: Row) -> timedelta | None:
    finish: datetime | None = job["finish"]
    was: datetime | None = job["was_finish"]
    return finish.astimezone(UTC) - was.astimezone(UTC) if finish and was else None


def _signed(job: Row) -> str | None:
    shift = _shift(job)
    if shift is None:
        return None
    return f"{'+' if shift > timedelta() else '-'}{span(abs(shift))}" if shift else "0"


def _ids(title: str, ids: Sequence[str], most: int) -> str:
    more = f", and {len(ids) - most:,} more" if len(ids) > most else ""
    return f"{title}: {cell(', '.join(ids[:most]))}{more}"


def _days(days: float) -> str:
    return span(timedelta(hours=max(round(days * 24), 1)))


def _costs(costs: Sequence[Row], most: int = 3) -> str:
    if not costs:
        return "No other project loses any."
    named = [
        f"{cell(each['id'])} {_days(each['days'])}{' and its deadline' * each['becomes_late']}" for each in costs[:most]
    ]
    more = f", and {len(costs) - most:,} more projects some" if len(costs) > most else ""
    return f"Others lose: {', '.join(named)}{more}."
