"""`ppneo.schedule`: scheduling with no database, and without loading its driver. `ppneo schedule` uses it too."""

import logging
import os
from collections.abc import Mapping
from datetime import date, tzinfo
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ppneo.formats.json_plan import parse_plan
from ppneo.formats.reading import PlanFile, ReadOptions, read_file
from ppneo.formats.schedule_rows import schedule_rows
from ppneo.plan.draft import Draft
from ppneo.plan.schedule import Schedule
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.scheduler import simulate
from ppneo.sync.options import Options

log = logging.getLogger(__name__)


def schedule(
    plan: str | os.PathLike[str] | Mapping[str, Any],
    *,
    now: str | date | None = None,
    preemption: bool = True,
    let_finish: float = 0,
    prefix: str | None = None,
    ignore_roles: bool = False,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    encoding: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    hours_per_day: float | None = None,
    default_hours: float | None = None,
) -> list[dict[str, Any]]:
    """Schedule a plan file, or a JSON plan as a dict, with no database. Returns a row for each job."""
    options = Options(now, preemption, let_finish)
    if isinstance(plan, Mapping):
        return schedule_draft(parse_plan(plan, "The plan"), options).rows()
    reading = ReadOptions(prefix, ignore_roles, date_order, encoding, columns, hours_per_day, default_hours)
    return schedule_file(Path(plan), reading, options).rows()


class Scheduled(NamedTuple):
    """A plan with its schedule."""

    draft: Draft
    analysis: Analysis
    schedule: Schedule
    zone: tzinfo

    def rows(self) -> list[dict[str, Any]]:
        """A row for each job, in the plan's order."""
        return schedule_rows(self.draft, self.analysis.plan, self.schedule, self.zone)


def schedule_file(path: Path, reading: ReadOptions, options: Options) -> Scheduled:
    return schedule_draft(read_with_warnings(path, reading, options).draft, options)


def read_with_warnings(path: Path, reading: ReadOptions, options: Options) -> PlanFile:
    """The plan in a file. What the file holds and ppneo cannot use is logged as a warning."""
    file = read_file(path, reading, options.zone)
    for note in file.findings.notes():
        log.warning("%s", note)
    return file


def schedule_draft(draft: Draft, options: Options) -> Scheduled:
    plan = validate(draft, options.zone)
    analysis = engine.analyse(plan, options.now())
    timeline = simulate(analysis.net, analysis.urgency, options.preemption, options.let_finish)
    results = engine.results(analysis, timeline, options.zone)
    return Scheduled(draft, analysis, results, options.zone)
