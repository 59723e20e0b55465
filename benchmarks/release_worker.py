"""Runs inside a checkout for `against_release.py`: reads calls from its input, and writes their answers, as pickles.

It must work with the release too, so it uses only what both have.
"""

import pickle
import sys
import time
from datetime import UTC
from pathlib import Path
from typing import Any

import numba  # noqa: F401 (Importing it is no part of compiling, so it is done before the clock starts.)

from benchmarks.scale.plans import Case
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.draft import Draft
from ppneo.plan.generator import START
from ppneo.plan.times import to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine

NOW = to_seconds(START, UTC)
RESULTS = (
    *("start", "finish", "segments", "due", "dependent_work_hours", "dependent_roles", "earliest_finish"),
    *("critical_path_via", "latest_finish", "Critical", "late_hours", "problem", "waits_for", "reason"),
)
NAME_IN_FIRST_RELEASE = {
    "dependent_work_hours": "dependent_work",
    "Critical": "critical",
    "late_hours": "late",
    "problem": "problems",
}


class Worker:
    """Each method is a call that can be asked for."""

    def source(self) -> Path:
        return Path(engine.__file__).resolve()

    def compile_everything(self) -> float:
        """The CPU seconds for a first schedule that needs every loop, and for an analysis after an edit."""
        draft = self.generated(40_000, True, True)
        began = time.process_time()
        plan = validate(draft, UTC)
        engine.schedule(plan, NOW)
        engine.analyse(plan, NOW, engine.analyse(plan, NOW))
        return time.process_time() - began

    def prepare(self, jobs: int, giant: bool, calendars: bool) -> str:
        """Make a plan for `time_prepared`, with its compiled code loaded, and say what it is."""
        case = Case(jobs, giant, calendars)
        self._plan = validate(case.draft(), UTC)
        engine.schedule(validate(self.generated(40_000, giant, calendars), UTC), NOW)
        return case.shape

    def time_prepared(self) -> float:
        began = time.process_time()
        engine.schedule(self._plan, NOW)
        return time.process_time() - began

    def results(self, maker: str, arguments: tuple[Any, ...], preemption: bool) -> dict[str, Any]:
        """Every result of a plan, as lists and dicts."""
        plan = validate(getattr(self, maker)(*arguments), UTC)
        schedule = engine.schedule(plan, NOW, preemption=preemption)
        columns = vars(schedule) | getattr(schedule, "columns", {})
        found = {name: columns[name if name in columns else NAME_IN_FIRST_RELEASE[name]] for name in RESULTS}
        plain = {name: column if isinstance(column, dict) else column.tolist() for name, column in found.items()}
        if "interrupts" in columns:
            interruptions = [(job, by) for by, job in enumerate(schedule.interrupts.tolist()) if job >= 0]
        else:
            interruptions = list(zip(*(column.tolist() for column in schedule.interruptions), strict=True))
        return plain | {"ids": plan.ids, "interruptions": sorted(interruptions)}

    def generated(self, jobs: int, giant: bool, calendars: bool) -> Draft:
        return Case(jobs, giant, calendars).draft()

    def parsed(self, document: dict[str, Any]) -> Draft:
        return parse_plan(document, "plan")

    def copied(self, fields: dict[str, Any]) -> Draft:
        return Draft(**fields)


def main() -> None:
    worker = Worker()
    while sys.stdin.buffer.peek(1):
        function, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(getattr(worker, function)(*arguments), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
