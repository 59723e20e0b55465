"""The baselines of another tool's file. They have each task's dates, and none of its inputs."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, tzinfo
from typing import Any

from ppneo.formats.outline.hours import moment_of
from ppneo.formats.outline.model import Outline, Task
from ppneo.formats.outline.working_time import WorkingTime
from ppneo.plan.baseline import Baseline
from ppneo.plan.model import Kind
from ppneo.plan.times import to_datetime, to_seconds

FIRST = "baseline"
"""The name of a file's only baseline, or of its first."""


def baselines_of(outline: Outline, stored_id: Mapping[str, str], prefix: str, zone: tzinfo) -> list[Baseline]:
    """`stored_id` goes by a task's key. No file says when one was saved, so its start counts as that."""
    time, summaries = WorkingTime(outline), outline.summaries()
    records: dict[str, list[dict[str, Any]]] = {}
    for task in outline.tasks:
        kind = Kind.DELIVERABLE if task.key in summaries or task.is_deliverable else Kind.ACTIVITY
        for name, dates in task.baselines.items():
            start, finish = (to_datetime(to_seconds(each, zone)) for each in _as_moments(task, *dates, time))
            record = {
                "kind": kind.label,
                "id": stored_id[task.key],
                "name": task.name,
                "start": start,
                "finish": finish,
            }
            records.setdefault(name, []).append(record)
    return [_baseline(prefix, name, of_one) for name, of_one in records.items()]


def _as_moments(task: Task, start: date, finish: date, time: WorkingTime) -> tuple[datetime, datetime]:
    """A day begins when the task's hours open, and ends when they close."""
    hours = time.hours_of_task(task)
    first = start if isinstance(start, datetime) else hours.opening(moment_of(start))
    if isinstance(finish, datetime):
        return first, finish
    is_milestone = start == finish and not task.hours
    return first, first if is_milestone else hours.shift(first, hours.between(first, moment_of(finish, ends_day=True)))


def _baseline(prefix: str, name: str, records: list[dict[str, Any]]) -> Baseline:
    begins = min(record["start"] for record in records)
    for record in records:
        times = {"as_of": begins, "start": record["start"], "finish": max(record["start"], record["finish"])}
        record |= {key: time.isoformat() for key, time in times.items()}
        if record["name"] is None:
            del record["name"]
    return Baseline(prefix + name, min(begins, datetime.now(UTC)), records, file_prefix=prefix)
