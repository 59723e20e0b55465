"""What `ppneo improve` gains: on public instances beside OR-Tools' CP-SAT, on the example firm, and on a large plan.

An instance goes through the public API as a JSON plan. The plan that comes out is scheduled anew, and that schedule is
verified against the instance itself.
"""

import argparse
import csv
import json
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from operator import itemgetter
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import ppneo
from benchmarks import firm, jobshop, teams
from benchmarks.bench import DATA
from benchmarks.markdown import table, verdict
from benchmarks.scale.plans import Case
from benchmarks.teams import START, Instance, Mode, Run
from ppneo.formats.json_output import write_plan
from ppneo.threads import cores

CURVE_SECONDS = (0.05, 0.2, 1, 5)


class InstanceSet(NamedTuple):
    folder: str
    prefix: str
    aim: float


SETS = {
    "taillard": InstanceSet("jobshop", "ta", 0.04),
    "j30": InstanceSet("rcpsp", "j30_", 0.002),
    "j120": InstanceSet("rcpsp", "j120_", 0.03),
    "flexible": InstanceSet("flexible", "mk", 0.04),
}


def read_job_shop(file: Path) -> Instance:
    instance = Instance({}, [], [])
    for steps in jobshop.read(file):
        for place, (machine, hours) in enumerate(steps):
            instance.capacities[machine] = 1
            if place:
                instance.precedences.append((len(instance.modes) - 1, len(instance.modes)))
            instance.modes.append([Mode(hours, {machine: 1})])
    return instance


READERS = {"jobshop": read_job_shop, "rcpsp": teams.read_project, "flexible": teams.read_flexible_shop}


def instances(data: Path, name: str, every: int) -> Iterator[tuple[Instance, int]]:
    """Every so many of a set, each with its best known makespan."""
    folder, prefix, _ = SETS[name]
    rows = csv.DictReader((data / folder / "bounds.csv").read_text().splitlines())
    for row in [row for row in rows if row["instance"].startswith(prefix)][::every]:
        yield READERS[folder](next((data / folder).glob(f"{row['instance']}.*"))), int(row["upper_bound"])


def verified_makespan(instance: Instance, runs: list[Run]) -> int:
    if violation := next(teams.violations(instance, runs), None):
        raise AssertionError(f"The schedule is infeasible: {violation}.")
    return max(run.finish for run in runs)


def by_ppneo(instance: Instance, **effort: Any) -> int:
    with TemporaryDirectory() as folder:
        out = Path(folder, "plan.json")
        ppneo.improve(teams.as_plan(instance), out=out, now=START, preemption=False, **effort)
        return verified_makespan(instance, teams.schedule(instance, json.loads(out.read_text())))


def by_cp_sat(instance: Instance, seconds: float) -> int | None:
    """The usual model, of intervals. None if it finds no schedule in the time."""
    from ortools.sat.python import cp_model

    model, horizon = cp_model.CpModel(), sum(max(mode.hours for mode in modes) for modes in instance.modes)
    starts, ends, is_chosen = [], [], []
    uses: dict[int, list[tuple[Any, int]]] = {resource: [] for resource in instance.capacities}
    for modes in instance.modes:
        start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
        choices = [model.new_bool_var("") for _ in modes]
        model.add_exactly_one(choices)
        model.add(end == start + sum(mode.hours * choice for mode, choice in zip(modes, choices, strict=True)))
        for mode, choice in zip(modes, choices, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, mode.hours, choice, "")
            for resource, units in mode.demands.items():
                uses[resource].append((interval, units))
        starts.append(start)
        ends.append(end)
        is_chosen.append(choices)
    for before, after in instance.precedences:
        model.add(ends[before] <= starts[after])
    for resource, capacity in instance.capacities.items():
        intervals, demands = [interval for interval, _ in uses[resource]], [units for _, units in uses[resource]]
        model.add_no_overlap(intervals) if capacity == 1 else model.add_cumulative(intervals, demands, capacity)
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, ends)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, cores()
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    runs = [
        Run(solver.value(start), solver.value(end), modes[list(map(solver.value, choices)).index(1)])
        for start, end, modes, choices in zip(starts, ends, instance.modes, is_chosen, strict=True)
    ]
    return verified_makespan(instance, runs)


def print_sets(data: Path, names: list[str], every: int, seconds: float) -> None:
    """Where CP-SAT finds no schedule, it is credited with the one that ppneo has without any search."""

    def rows() -> Iterator[list[object]]:
        for name in names:
            gaps = []
            for instance, best in instances(data, name, every):
                by_rule = verified_makespan(instance, teams.schedule(instance))
                makespans = by_rule, by_ppneo(instance, seconds=seconds), by_cp_sat(instance, seconds) or by_rule
                gaps.append([makespan / best - 1 for makespan in makespans])
            by_rule, ours, theirs = map(mean, zip(*gaps, strict=True))
            worst, aim = max(gap for _, gap, _ in gaps), SETS[name].aim
            shares = (f"{share:.2%}" for share in (by_rule, ours, worst, aim, theirs))
            yield [name, len(gaps), *shares, verdict(ours <= aim and ours <= theirs)]

    header = ("set", "instances", "no search", "ppneo", "its worst", "aim", "CP-SAT", "met")
    table(f"Over the best known makespan, after {seconds:g} s on {cores()} cores", header, rows())


def plot_curve(data: Path, names: list[str], every: int, file: Path) -> None:
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(6, 3.5), layout="constrained")
    rows = []
    for name in names:
        chosen = list(instances(data, name, every))
        gaps = [100 * mean(by_ppneo(each, seconds=s) / best - 1 for each, best in chosen) for s in CURVE_SECONDS]
        axes.plot(CURVE_SECONDS, gaps, marker="o", label=f"{name} ({len(chosen)})")
        rows.append([name, len(chosen), *(f"{gap:.2f}%" for gap in gaps)])
    axes.set(xscale="log", xlabel="seconds of search", ylabel="% over the best known", ylim=(0, None))
    axes.set_xticks(CURVE_SECONDS, list(map(str, CURVE_SECONDS)))
    axes.grid(alpha=0.3)
    axes.legend(title="set (instances)")
    figure.savefig(file, dpi=100)
    table("Over the best known makespan, by seconds", ("set", "instances", *map(str, CURVE_SECONDS)), rows)


def mean_days_sooner(before: list[datetime], after: list[datetime]) -> float:
    return mean((old - new) / timedelta(days=1) for old, new in zip(before, after, strict=True))


def print_plans(firm_file: Path, jobs: int, seconds: float) -> None:
    """Plans with calendars and deadlines. A forecast shows how much of the gain outlasts wrong estimates."""

    def row(name: str, plan: Path, now: datetime, seconds: float, preemption: bool) -> list[object]:
        def median_finishes(file: Path) -> list[datetime]:
            projects = ppneo.forecast(file, now=now, runs=200, preemption=preemption)["projects"]
            return [project["finish_p50"] for project in sorted(projects, key=itemgetter("id"))]

        began, out = time.perf_counter(), plan.with_name("improved.json")
        found = ppneo.improve(plan, out=out, now=now, seconds=seconds, preemption=preemption)
        elapsed = time.perf_counter() - began
        return [
            name if preemption else f"{name}, no preemption",
            elapsed,
            f"{found['was_missed']} to {found['missed']}",
            f"{found['was_lateness_hours']:,.0f} to {found['lateness_hours']:,.0f}",
            mean_days_sooner([found["was_finish"]], [found["finish"]]),
            mean_days_sooner(*([each[key] for each in found["projects"]] for key in ("was_finish", "finish"))),
            mean_days_sooner(median_finishes(plan), median_finishes(out)),
        ]

    def rows(folder: Path) -> Iterator[list[object]]:
        (folder / "firm.json").write_text(json.dumps(firm.rewritten(json.loads(firm_file.read_text()))))
        for preemption in (True, False):
            yield row("The example firm", folder / "firm.json", firm.START, seconds, preemption)
        for name, giant in (("in one component", True), ("in components of 100", False)):
            write_plan(Case(jobs, giant=giant, calendars=True).draft(), folder / "plan.json")
            yield row(f"{jobs:,} jobs {name}", folder / "plan.json", START, 10 * seconds, preemption=True)

    days_sooner = ("days sooner: all work", "the mean project", "its median in a forecast")
    header = ("plan", "seconds", "missed", "weighted hours late", *days_sooner)
    with TemporaryDirectory() as folder:
        table("Plans with calendars and deadlines", header, rows(Path(folder)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("sets", "curve", "plans"))
    parser.add_argument("--data", type=Path, default=DATA, help="holds jobshop/, rcpsp/ and flexible/")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth instance of a set")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--jobs", type=int, default=10_000, help="of the large plan")
    parser.add_argument("--plot", type=Path, default=Path("docs/improve.png"))
    arguments = parser.parse_args()
    if arguments.part == "sets":
        print_sets(arguments.data, arguments.sets, arguments.every, arguments.seconds)
    elif arguments.part == "curve":
        plot_curve(arguments.data, arguments.sets, arguments.every, arguments.plot)
    else:
        print_plans(arguments.data.parent / "cases" / "firm.json", arguments.jobs, arguments.seconds)


if __name__ == "__main__":
    main()
