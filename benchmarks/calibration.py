"""Whether forecasts come true as often as they say: each project is forecast from the others' finished work.

The band from `finish_p10` to `finish_p90` should hold the real finish 80% of the time, and half of the projects should
end before `finish_p50`. The real finish is the schedule of the hours that were logged.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.bench import DATA
from benchmarks.markdown import table
from ppneo.forecasting.forecast import Sampling, forecast
from ppneo.plan.draft import Draft, objects
from ppneo.plan.model import Kind, Link
from ppneo.plan.plan import Plan
from ppneo.plan.validation import validate
from ppneo.scheduling import engine

ESTIMATES = DATA / "estimates" / "sip.csv"
NOW = 0
COLUMNS = ["forecasts", "band holds", "before p50", "p90 over p10", "width that 80% needs"]


class Task(NamedTuple):
    project: str
    person: str
    estimate: float
    actual: float


class Trial(NamedTuple):
    """A project's forecast and its real finish, in seconds from its start."""

    low: int
    median: int
    high: int
    actual: int


class Score(NamedTuple):
    forecasts: int
    held: float
    """The share of real finishes within the band."""
    before_median: float
    width: float
    """The median of p90 over p10."""
    needed_width: float
    """The same, if all bands were stretched or shrunk alike until they hold just 80%."""


class Company(NamedTuple):
    """How a made-up company misses its estimates. The deviations are of logarithms."""

    name: str
    bias: float
    own_deviation: float
    project_deviation: float
    size_effect: float = 0
    """The power of the estimate with which the ratio grows."""
    tail_freedom: float = 1000
    """Of Student's t. Few degrees give long tails."""
    projects: int = 20


COMPANIES = [
    Company("accurate", bias=1, own_deviation=0.15, project_deviation=0.05),
    Company("twice too hopeful", bias=2, own_deviation=0.5, project_deviation=0.3),
    Company("pads its estimates", bias=0.7, own_deviation=0.4, project_deviation=0.15),
    Company("projects all alike", bias=1.2, own_deviation=0.8, project_deviation=0),
    Company("projects far apart", bias=1, own_deviation=0.3, project_deviation=0.6),
    Company("long tails, large work overestimated", 1.3, 0.5, 0.25, size_effect=-0.2, tail_freedom=4),
    Company("only five projects", bias=1.3, own_deviation=0.6, project_deviation=0.25, projects=5),
]


def read_tasks(file: Path) -> list[Task]:
    with file.open(encoding="utf-8") as lines:
        rows = csv.DictReader(lines)
        return [Task(r["project"], r["person"], float(r["estimate_hours"]), float(r["actual_hours"])) for r in rows]


def made_up_tasks(company: Company, seed: int) -> list[Task]:
    random, tasks = np.random.default_rng(seed), []
    for project in range(company.projects):
        estimate = np.ceil(random.lognormal(1.5, 1, random.integers(10, 80)))
        factor = company.bias * random.lognormal(0, company.project_deviation)
        ratio = np.exp(company.own_deviation * random.standard_t(company.tail_freedom, len(estimate)))
        actual = estimate ** (1 + company.size_effect) * factor * ratio
        tasks += [Task(f"project {project}", "all", *hours) for hours in zip(estimate, actual, strict=True)]
    return tasks


def trials(tasks: Sequence[Task], runs: int, *, by_person: bool = False, done_share: float = 0) -> Iterator[Trial]:
    """One for each project, of which the first `done_share` is finished. One role does it all, unless `by_person`."""
    if not by_person:
        tasks = [task._replace(person="all") for task in tasks]
    by_project = defaultdict(list)
    for task in tasks:
        by_project[task.project].append(task)
    for project, own in by_project.items():
        finished = round(done_share * len(own))
        history = [task for task in tasks if task.project != project] + own[:finished]
        yield _trial(project, history, own[finished:], runs)


def trials_of_pieces(tasks: Sequence[Task], size: int, runs: int) -> Iterator[Trial]:
    """Up to five stretches of each project, each of `size` tasks in a row, as projects of their own."""
    tasks = [task._replace(person="all") for task in tasks]
    for project in dict.fromkeys(task.project for task in tasks):
        own, history = ([task for task in tasks if (task.project == project) is side] for side in (True, False))
        starts = range(0, len(own) - size + 1, max(size, len(own) // 5))
        yield from (_trial(project, history, own[start : start + size], runs) for start in starts)


def score(all_trials: Sequence[Trial]) -> Score:
    low, median, high, actual = np.log(np.array(all_trials, float)).T
    to_edge = np.where(actual > median, high - median, median - low)
    stretch = np.quantile(np.abs(actual - median) / to_edge, 0.8)
    width = np.median(high - low)
    held = np.mean((low <= actual) & (actual <= high))
    return Score(len(actual), *map(float, (held, np.mean(actual < median), np.exp(width), np.exp(stretch * width))))


def _trial(project: str, history: list[Task], open_tasks: list[Task], runs: int) -> Trial:
    plan = _plan(history, open_tasks)
    percentiles = forecast(plan, NOW, Sampling(runs)).percentiles
    low, median, high = (
        percentiles[name][plan.ids.index(project)] for name in ("finish_p10", "finish_p50", "finish_p90")
    )
    as_it_went = _plan([], [task._replace(estimate=task.actual) for task in open_tasks])
    return Trial(low, median, high, engine.schedule(as_it_went, NOW)["finish"][as_it_went.ids.index(project)])


def _plan(history: list[Task], open_tasks: list[Task]) -> Plan:
    """A deliverable for each project, whose tasks may be done in any order, and a role for each person."""
    tasks = history + open_tasks
    projects, project = np.unique([task.project for task in tasks], return_inverse=True)
    people, person = np.unique([task.person for task in tasks], return_inverse=True)
    nodes = [
        *((Kind.ACTIVITY, {"work_hours": task.estimate, "spent_hours": task.actual, "done": True}) for task in history),
        *((Kind.ACTIVITY, {"work_hours": task.estimate}) for task in open_tasks),
        *[(Kind.DELIVERABLE, {"sequential": False})] * len(projects),
        *[(Kind.ROLE, {})] * len(people),
    ]
    draft = Draft.of(nodes, [])
    ids = [*(f"task {number}" for number in range(len(tasks))), *projects.tolist(), *people.tolist()]
    draft = replace(
        draft,
        values=draft.values | {"id": objects(ids)},
        link=np.repeat([Link.PRODUCES, Link.ASSIGNED_TO], len(tasks)),
        source=np.tile(np.arange(len(tasks)), 2),
        target=len(tasks) + np.append(project, len(projects) + person),
    )
    return validate(draft, UTC)


def _row(name: str, all_trials: Iterator[Trial]) -> list[object]:
    result = score(list(all_trials))
    shares = (f"{share:.0%}" for share in (result.held, result.before_median))
    return [name, result.forecasts, *shares, result.width, result.needed_width]


def _real_rows(tasks: list[Task], runs: int) -> Iterator[list[object]]:
    yield _row("Whole projects, one role", trials(tasks, runs))
    yield _row("Whole projects, a role for each person", trials(tasks, runs, by_person=True))
    yield _row("Second halves, the first finished", trials(tasks, runs, done_share=0.5))
    for size in (10, 30):
        yield _row(f"Stretches of {size} tasks", trials_of_pieces(tasks, size, runs))


def _made_up_rows(runs: int, forecasts: int) -> Iterator[list[object]]:
    for company in COMPANIES:
        samples = (made_up_tasks(company, seed) for seed in range(forecasts // company.projects))
        yield _row(company.name, (trial for tasks in samples for trial in trials(tasks, runs)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", default=ESTIMATES, help="a CSV with the columns of sip.csv")
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--forecasts", type=int, default=200, help="for each made-up company")
    arguments = parser.parse_args()
    table(arguments.file.name, ["what is forecast", *COLUMNS], _real_rows(read_tasks(arguments.file), arguments.runs))
    if arguments.forecasts:
        table("Made-up companies", ["company", *COLUMNS], _made_up_rows(arguments.runs, arguments.forecasts))


if __name__ == "__main__":
    main()
