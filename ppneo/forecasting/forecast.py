"""The whole way from a plan to its forecast. The same plan, now, runs and seed give the same answer."""

import math
import threading
from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import Any

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, compiled_loop
from ppneo.errors import PpneoError
from ppneo.forecasting.history import learn_spread
from ppneo.forecasting.sampling import has_range, sources
from ppneo.forecasting.simulation import Model, new_model
from ppneo.forecasting.spread import Spread
from ppneo.forecasting.tally import CountedRuns, KeptRuns, Tally, Watched, runs_to_keep
from ppneo.forecasting.workers import fill_on_ranks, fill_on_threads, sort_rows, threads_that_fit
from ppneo.plan.plan import Plan
from ppneo.plan.properties import PERCENTILES
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER
from ppneo.plan.values import Column, quote
from ppneo.ranks.assemble import assemble_team, count_ranks
from ppneo.ranks.team import Team
from ppneo.scheduling import engine
from ppneo.scheduling.compiled_problem import compile_problem
from ppneo.scheduling.network import nearest_above
from ppneo.scheduling.policy import most_urgent_first
from ppneo.scheduling.scheduler import run
from ppneo.threads import cores, progress

RUNS = 1000
MOST_RUNS = 10**7
_LARGEST_SEED = 2**63 - 1


@dataclass(frozen=True)
class Sampling:
    """How many runs to make, and who makes them. Only `runs` and `seed` change the answer."""

    runs: int = RUNS
    seed: int = 0
    ranks: int | Team = 1
    threads: int | None = None
    """For a single rank. None is one for each core."""

    def __post_init__(self) -> None:
        for name, least, most in (("runs", 1, MOST_RUNS), ("seed", 0, _LARGEST_SEED)):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
                raise PpneoError(f"{name} is given as {quote(value)}; use a whole number from {least} to {most:,}.")
        count_ranks(self.ranks)


@dataclass(frozen=True)
class Forecast:
    """Columns by job, in the plan's order. A job that is done or has a problem has NEVER, NaN or NONE in them."""

    now: int
    runs: int
    seed: int
    schedule: Schedule
    """The ordinary schedule, in which all work takes its estimate."""
    percentiles: dict[str, Ints]
    """By the names of `PERCENTILES`. It is NEVER also where too many runs end after a role's last day."""
    on_time_chance: Floats
    """Only of a job with a deadline of its own."""
    criticality: Floats
    project: Ints
    """The job that each is inside and that is inside nothing, or else itself."""
    source: Ints
    """The `Source` of each activity whose length was drawn."""
    has_unused_range: Flags
    """Open activities with a range, but without work left to apply it to."""
    spread: Spread

    @property
    def is_project(self) -> Flags:
        """Whether each job is a project that is still to finish."""
        is_project: Flags = (self.project == np.arange(len(self.project))) & (self.schedule["finish"] < NEVER)
        return is_project

    @property
    def buffer(self) -> Ints:
        """The elapsed seconds from each project's scheduled finish to its `finish_p80`, or NEVER."""
        safe_finish = self.percentiles["finish_p80"]
        return np.where(self.is_project & (safe_finish < NEVER), safe_finish - self.schedule["finish"], NEVER)

    def values(self, jobs: Ints) -> dict[str, list[Any]]:
        """What these jobs have under each of `FORECAST_NAMES`, as plain numbers or None."""
        times = {name: column[jobs].tolist() for name, column in self.percentiles.items()}
        shares = {"on_time_chance": self.on_time_chance[jobs].tolist(), "criticality": self.criticality[jobs].tolist()}
        return {
            **{name: [None if time == NEVER else time for time in column] for name, column in times.items()},
            **{name: [None if math.isnan(share) else share for share in column] for name, column in shares.items()},
        }


def forecast(
    plan: Plan,
    now: int,
    sampling: Sampling | None = None,
    *,
    preemption: bool = True,
    let_finish: int = 0,
    zone: tzinfo = UTC,
) -> Forecast:
    """The keywords are those of `engine.schedule`. A long forecast logs its progress."""
    sampling = sampling or Sampling()
    with progress("Scheduling the plan"):
        analysis = engine.analyse(plan, now)
        policy = most_urgent_first(analysis.net, analysis.urgency, preemption, let_finish)
        schedule = engine.results(analysis, run(compile_problem(analysis.net), policy), zone)
        plan, parent = analysis.plan, analysis.layout.parent_job
        project = nearest_above(parent, wanted=parent == NONE)
        spread = learn_spread(plan, project)
        model = new_model(analysis, policy, project, spread, sampling.seed)

    net, is_scheduled = model.net, schedule["finish"] < NEVER
    nodes = np.flatnonzero(~net.is_gate & is_scheduled[net.job])
    jobs = net.job[nodes]
    kept, counted = _make_runs(model, Watched(nodes, plan.deadline[jobs]), sampling)

    def by_job(values: Ints | Floats, absent: float) -> Column:
        column = np.full(len(plan), absent)
        column[jobs] = values
        return column

    percentiles = {name: by_job(counted.percentile(percent), NEVER) for name, percent in PERCENTILES.items()}
    if counted.runs:
        for column in percentiles.values():
            _end_with_contents(jobs, parent, is_scheduled, column)
    on_time_chance = by_job((kept.times_on_time + counted.times_on_time) / sampling.runs, np.nan)
    return Forecast(
        now=now,
        runs=sampling.runs,
        seed=sampling.seed,
        schedule=schedule,
        percentiles=percentiles,
        on_time_chance=np.where(plan.deadline < NEVER, on_time_chance, np.nan),
        criticality=by_job((kept.times_critical + counted.times_critical) / sampling.runs, np.nan),
        project=project,
        source=by_job(sources(plan, net, spread)[nodes], NONE),
        has_unused_range=has_range(plan) & (plan.duration == 0) & is_scheduled,
        spread=spread,
    )


def _make_runs(model: Model, watched: Watched, sampling: Sampling) -> tuple[KeptRuns, CountedRuns]:
    """First the runs that are kept whole, and then those that are counted against them."""
    threads = threads_that_fit(sampling.threads or cores(), model.net.graph.size)
    runs_done, counting = 0, threading.Lock()

    def on_progress(runs: int) -> None:
        nonlocal runs_done
        with counting:
            runs_done += runs
            set_stage(f"Forecasting: {runs_done:,} of {sampling.runs:,} runs")

    def fill(tally: Tally) -> None:
        if not len(watched.node):
            return
        if team.size > 1:
            fill_on_ranks(model, tally, team, on_progress)
        else:
            fill_on_threads(model, tally, threads, on_progress)

    first_counted = runs_to_keep(sampling.runs, len(watched.node))
    with progress("Forecasting") as set_stage, assemble_team(sampling.ranks, most=sampling.runs) as team:
        kept = KeptRuns(watched, range(first_counted))
        fill(kept)
        sort_rows(kept.finishes, threads)
        counted = CountedRuns(watched, range(first_counted, sampling.runs), kept.finishes)
        fill(counted)
    return kept, counted


@compiled_loop
def _end_with_contents(jobs: Ints, parent: Ints, is_scheduled: Flags, finish: Ints) -> None:
    """Percentiles that are rounded to kept finishes could put a deliverable before its contents, which come first."""
    for job in jobs:
        if parent[job] != NONE and is_scheduled[parent[job]]:
            finish[parent[job]] = max(finish[parent[job]], finish[job])
