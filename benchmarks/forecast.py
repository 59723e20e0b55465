"""What a forecast costs, beside as many passes of the scheduling loop shared perfectly among the cores.

A pass is `scheduler.run` on a problem that is compiled already, with durations that were drawn beforehand. A forecast
is all from the validated plan to its columns. Memory is that of NumPy's arrays, at its peak.
"""

import argparse
import math
import time
import tracemalloc
from collections.abc import Callable
from datetime import UTC
from itertools import cycle, islice

import numpy as np

from benchmarks.markdown import table, verdict
from benchmarks.scale.plans import Case
from benchmarks.timing import best_seconds
from ppneo.forecasting.forecast import RUNS, Sampling, forecast
from ppneo.plan.generator import START
from ppneo.plan.plan import Plan
from ppneo.plan.times import to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.compiled_problem import compile_problem
from ppneo.scheduling.policy import most_urgent_first
from ppneo.scheduling.scheduler import run
from ppneo.threads import cores

NOW = to_seconds(START, UTC)
MOST_RATIO = 1.2
ROUNDS = 3
DIFFERENT_PASSES = 20
"""With the same durations every time, the processor would learn the loop's branches by heart."""
SHAPES = [
    {"giant": False, "calendars": False},
    {"giant": True, "calendars": False},
    {"giant": True, "calendars": True, "teams": True},
]


def passes(plan: Plan, count: int) -> Callable[[], None]:
    """A function that makes so many."""
    analysis = engine.analyse(plan, NOW)
    problem, policy = compile_problem(analysis.net), most_urgent_first(analysis.net, analysis.urgency, True)
    ratios = np.random.default_rng(0).lognormal(0, 0.5, (DIFFERENT_PASSES, len(problem.duration)))
    problems = [problem.with_durations(np.ceil(problem.duration * ratio).astype(np.int64)) for ratio in ratios]

    def make_passes() -> None:
        for each in islice(cycle(problems), count):
            run(each, policy)

    return make_passes


def speed_row(case: Case, runs: int, in_cpu_time: bool) -> list[object]:
    plan = validate(case.draft(), UTC)
    clock, shared_by = (time.process_time, 1) if in_cpu_time else (time.perf_counter, cores())
    make_passes, seconds, one_pass = passes(plan, runs), math.inf, math.inf
    # The two take turns, so that a slow spell of the machine meets both.
    for _ in range(ROUNDS):
        one_pass = min(one_pass, best_seconds(make_passes, runs=1, clock=clock) / runs)
        seconds = min(seconds, best_seconds(lambda: forecast(plan, NOW, Sampling(runs)), runs=1, clock=clock))
    ratio = seconds / (runs * one_pass / shared_by)
    return [case.jobs, case.shape, 1000 * one_pass, seconds, ratio, verdict(ratio <= MOST_RATIO)]


def peak_megabytes(plan: Plan, runs: int) -> float:
    tracemalloc.start()
    forecast(plan, NOW, Sampling(runs))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[100, 2000, 10_000])
    parser.add_argument("--runs", type=int, default=RUNS)
    parser.add_argument("--cpu", action="store_true", help="compare CPU time, as on a busy machine")
    parser.add_argument("--no-memory", action="store_true", help="measure only the speed")
    arguments = parser.parse_args()

    # This compiles every loop.
    forecast(validate(Case(30_000, **SHAPES[-1]).draft(), UTC), NOW, Sampling(100))
    cases = [Case(jobs, **shape) for jobs in arguments.jobs for shape in SHAPES]
    table(
        f"{arguments.runs:,} runs on {cores()} cores{', in CPU time' * arguments.cpu}",
        ["jobs", "shape", "a pass, ms", "forecast, s", "over passes", f"at most {MOST_RATIO}"],
        (speed_row(case, arguments.runs, arguments.cpu) for case in cases),
    )
    if not arguments.no_memory:
        plan = validate(Case(max(arguments.jobs), **SHAPES[0]).draft(), UTC)
        counts = (arguments.runs // 4, arguments.runs, 2 * arguments.runs)
        table(f"Memory for {len(plan):,} jobs", ["runs", "MB"], ([runs, peak_megabytes(plan, runs)] for runs in counts))


if __name__ == "__main__":
    main()
