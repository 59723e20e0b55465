"""Plans and schedules, written as JSON."""

import json
import math
from collections.abc import Iterator
from datetime import tzinfo
from functools import cache
from pathlib import Path
from typing import Any

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.formats.json_plan import FORMAT, LINKS, SECTIONS, ambiguous_ids
from ppneo.plan.draft import Draft
from ppneo.plan.model import ENDS, PROPERTIES, Kind, Link
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason, Schedule
from ppneo.plan.times import HOUR, NEVER, to_datetime
from ppneo.plan.values import quote
from ppneo.replacing import replace_text

_ALWAYS_A_LIST = ("roles", "depends_on")


def write_plan(draft: Draft, path: Path) -> None:
    """Write the plan flat, a line for each node, in the order of their ids."""
    for complaint in ambiguous_ids(draft):
        raise PpneoError(f"{complaint} Nothing was written.")
    items = _items(draft)
    sections = [f'  "format": {FORMAT}']
    for name, kind in SECTIONS.items():
        chosen = sorted((item for item, of in zip(items, draft.kind, strict=True) if of == kind.value), key=_id)
        if lines := ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in chosen):
            sections.append(f'  "{name}": [\n{lines}\n  ]')
    replace_text(path, "{\n" + ",\n".join(sections) + "\n}\n")


def _items(draft: Draft) -> list[dict[str, Any]]:
    kinds, ids = [Kind(kind) for kind in draft.kind.tolist()], draft.column("id")
    items = []
    for row, kind in enumerate(kinds):
        if kind not in PROPERTIES:
            raise PpneoError(f"{quote(ids[row])} has the labels {kind.label}; keep one. Nothing was written.")
        record = draft.record(row)
        items.append({name: _finite(record[name]) for name in PROPERTIES[kind] if name in record})

    targets: dict[tuple[int, str], list[Any]] = {}
    ends = zip(map(Link, draft.link.tolist()), draft.rows(draft.source), draft.rows(draft.target), strict=True)
    for at, (link, source, target) in enumerate(ends):
        if kinds[source] in ENDS[link][0] and kinds[target] in ENDS[link][1]:
            row, other = (target, source) if link is Link.OWNS else (source, target)
            key = next(key for key, each in LINKS[kinds[row]].items() if each is link)
            values = {name: _finite(value) for name, value in draft.link_record(at).items()}
            targets.setdefault((row, key), []).append({"id": ids[other], **values} if values else ids[other])
        elif not (kinds[source] | kinds[target]) & (Kind.PERSON | Kind.CALENDAR):
            raise PpneoError(
                f"The {link.name} link from {quote(ids[source])} to {quote(ids[target])} joins the wrong kinds "
                "of node; mend it. Nothing was written."
            )
    for (row, key), found in sorted(targets.items()):
        items[row][key] = sorted(found, key=str) if len(found) > 1 or key in _ALWAYS_A_LIST else found[0]
    return items


def _id(item: dict[str, Any]) -> str:
    return str(item["id"])


def _finite(value: object) -> object:
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def schedule_rows(draft: Draft, plan: Plan, schedule: Schedule, zone: tzinfo) -> Iterator[dict[str, Any]]:
    """A row for each job, with its results under the names that they have in the graph."""
    moment = cache(lambda seconds: None if seconds == NEVER else to_datetime(seconds, zone))
    ids, roles = [*plan.ids, None], [*plan.roles.ids, None]
    interrupted_by: dict[int, list[str]] = {}
    for job, interrupted in enumerate(schedule.interrupts.tolist()):
        interrupted_by.setdefault(interrupted, []).append(plan.ids[job])

    def amounts(column: Ints, unit: int = 1) -> list[float | None]:
        return [None if value == NEVER else value / unit if unit > 1 else value for value in column.tolist()]

    jobs = range(len(plan))
    columns: dict[str, list[Any]] = {
        "id": plan.ids,
        "name": [None if name is None else str(name) for name in draft.column("name")[draft.rows(plan.handle)]],
        "kind": ["Deliverable" if flag else "Activity" for flag in plan.is_deliverable.tolist()],
        "role": [roles[role] for role in plan.role.tolist()],
        **{
            name: list(map(moment, getattr(schedule, name).tolist()))
            for name in ("start", "finish", "due", "earliest_finish", "latest_finish")
        },
        "segments": [list(map(moment, schedule.segments.get(job, ()))) or None for job in jobs],
        "dependent_work_hours": amounts(schedule.dependent_work, HOUR),
        "dependent_roles": amounts(schedule.dependent_roles),
        "critical_path_via": [ids[job] for job in schedule.critical_path_via.tolist()],
        "waits_for": [ids[job] for job in schedule.waits_for.tolist()],
        "reason": [None if reason < 0 else Reason(reason).name.lower() for reason in schedule.reason.tolist()],
        "interrupted_by": [interrupted_by.get(job, []) for job in jobs],
        "critical": schedule.critical.tolist(),
        "late_hours": amounts(schedule.late, HOUR),
        "problem": [schedule.problems.get(job) for job in jobs],
    }
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
