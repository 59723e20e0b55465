"""Scheduling with no database, and without loading its driver."""

import logging
import os
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, Literal

from ppneo.formats.json_output import schedule_rows
from ppneo.formats.json_plan import parse_plan
from ppneo.formats.reading import ReadOptions, read_file
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.sync.options import Options

log = logging.getLogger(__name__)


def schedule(
    plan: str | os.PathLike[str] | Mapping[str, Any],
    *,
    now: str | date | None = None,
    preemption: bool = True,
    prefix: str | None = None,
    ignore_roles: bool = False,
    date_order: Literal["dmy", "mdy"] | None = None,
    encoding: str | None = None,
) -> list[dict[str, Any]]:
    """Schedule a plan file, or a JSON plan as a dict, with no database. Returns a row for each job."""
    options = Options(now, preemption)
    if isinstance(plan, Mapping):
        draft = parse_plan(plan, "The plan")
    else:
        file = read_file(Path(plan), ReadOptions(prefix, ignore_roles, date_order, encoding), options.zone)
        draft = file.draft
        for note in file.findings.notes():
            log.warning("%s", note)
    valid = validate(draft, options.zone)
    results = engine.schedule(valid, options.now(), preemption=preemption, zone=options.zone)
    return list(schedule_rows(draft, valid, results, options.zone))
