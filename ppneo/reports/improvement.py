"""What `improve` found as plain values, which `ppneo improve --json` prints, and those as text."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

import numpy as np

from ppneo.arrays import NONE
from ppneo.improving.figures import Totals
from ppneo.improving.improve import Improvement
from ppneo.plan.times import HOUR, NEVER, to_datetime
from ppneo.reports.overview import span
from ppneo.reports.table import cell, table

_MOST_MESSAGES = 100
_MOST_LINES = 50

Row = Mapping[str, Any]


def improvement_data(found: Improvement, names: Sequence[object], zone: tzinfo, *, applied: bool) -> dict[str, Any]:
    """`names` goes by job."""
    plan, yardstick = found.plan, found.yardstick

    def moment(seconds: int) -> datetime | None:
        return to_datetime(int(seconds), zone) if abs(seconds) < NEVER else None

    def figures(totals: Totals, group: int) -> dict[str, Any]:
        return {
            "finish": moment(totals.last_finish[group]),
            "missed": int(totals.missed[group]),
            "lateness_hours": float(totals.lateness[group]) / HOUR,
        }

    before, after = (yardstick.totals(each, yardstick.project, len(plan)) for each in (found.before, found.after))
    bounds = np.minimum(yardstick.bounds(yardstick.project, len(plan)), after.last_finish)
    projects = [
        {"id": plan.ids[job], "name": names[job], "deadline": moment(plan.deadline[job]), "bound": moment(bounds[job])}
        | figures(after, job)
        | {f"was_{name}": value for name, value in figures(before, job).items()}
        for job in np.argsort(after.last_finish, kind="stable").tolist()
        if yardstick.is_project[job]
    ]

    everything = np.where(yardstick.counts, 0, NONE)
    before, after = (yardstick.totals(each, everything, 1) for each in (found.before, found.after))
    problems = list(found.after["problem"].values())
    outdated = f"{found.outdated:,} of the components changed during the search, and kept their order; improve again."
    return {
        "now": moment(yardstick.now),
        **figures(after, 0),
        **{f"was_{name}": value for name, value in figures(before, 0).items()},
        "bound": moment(min(yardstick.bounds(everything, 1)[0], after.last_finish[0])),
        "projects": projects,
        "improved_components": int(found.is_improved.sum()),
        "applied": applied and bool(found.is_improved.any()),
        "interrupted": found.was_interrupted,
        "problems": len(problems),
        "left_alone": 0,
        "messages": ([outdated] if found.outdated else []) + problems[:_MOST_MESSAGES],
    }


def improvement_text(data: Row) -> str:
    """The projects that finish last, and then the whole plan."""
    if not data["projects"]:
        return "There is no open work to improve."
    shown, hidden = data["projects"][-_MOST_LINES:], len(data["projects"]) - _MOST_LINES
    header = ("project", "name", "deadline", "before", "after", "change", "at best", "missed")
    lines = [table(header, map(_project_row, shown))]
    if hidden > 0:
        lines.append(f"... and {hidden:,} that finish sooner; --json lists all.")
    return "\n".join([*lines, "", summary(data)])


def summary(data: Row) -> str:
    soonest = f"No order can end before {cell(data['bound'])}."
    if not data["improved_components"]:
        return f"No better order was found. All work ends on {cell(data['finish'])}. {soonest}"
    sentences = [f"All work ends on {cell(data['finish'])} ({_change(data) or 'as before'}). {soonest}"]
    if data["was_missed"]:
        sentences.append(
            f"Missed dates: {data['missed']:,} (was {data['was_missed']:,}). "
            f"Weighted lateness: {data['lateness_hours']:,.0f} h (was {data['was_lateness_hours']:,.0f} h)."
        )
    return " ".join(sentences)


def _project_row(project: Row) -> Sequence[object]:
    missed = f"{project['missed']} (was {project['was_missed']})" if project["missed"] or project["was_missed"] else ""
    dates = (project[name] for name in ("deadline", "was_finish", "finish"))
    return project["id"], project["name"], *dates, _change(project), project["bound"], missed


def _change(row: Row) -> str:
    later = row["finish"].astimezone(UTC) - row["was_finish"].astimezone(UTC)
    return f"{span(abs(later))} {'later' if later > timedelta() else 'sooner'}" if later else ""
