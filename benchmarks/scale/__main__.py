"""The engine and the syncs up to a million jobs, beside other tools and a sync's floor. Needs `tj3` and GNU `time`."""

import argparse
import itertools
import math
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.bench import PPNEO
from benchmarks.markdown import table
from benchmarks.scale import engine, stored, taskjuggler
from benchmarks.scale.plans import Case, Figures
from benchmarks.scale.plot import plot
from benchmarks.timing import best_seconds

SECTIONS = ("engine", "teams", "shapes", "taskjuggler", "help", "stored")
ENGINE_COLUMNS = ["engine", "critical paths", "rustworkx", "networkx"]
STORED_COLUMNS = [
    *("first", "first floor", "read", "compute", "write", "unchanged", "unchanged floor", "full", "megabytes"),
    *("marked", "new job", "service megabytes"),
]

Ratio = tuple[str, float]
"""What is compared, and the quotient."""


def measure_cases(
    title: str, cases: list[Case], columns: list[str], measure: Callable[[Case], dict[str, float]]
) -> Figures:
    """Print a row for each case as soon as it is measured, and return them all."""
    figures = {}

    def rows() -> Iterator[list[object]]:
        for case in cases:
            figures[case] = measure(case)
            yield [case.shape, case.jobs, *(figures[case].get(name, "") for name in columns)]

    table(title, ["plan", "jobs", *columns], rows())
    return figures


def engine_ratios(figures: Figures, sizes: list[int]) -> Iterator[Ratio]:
    """At the largest size. The libraries know no calendars, so their times are those of the plan without any."""
    for case, ours in figures.items():
        if case.jobs != sizes[-1]:
            continue
        libraries = figures[Case(case.jobs, case.giant, calendars=False)]
        yield f"{case.shape}: rustworkx / critical paths", libraries["rustworkx"] / ours["critical paths"]
        yield f"{case.shape}: networkx / engine", libraries["networkx"] / ours["engine"]
        smaller = Case(sizes[-2], case.giant, case.calendars)
        growth = ours["engine"] / figures[smaller]["engine"]
        yield f"{case.shape}: growth exponent", math.log(growth, case.jobs / smaller.jobs)


def stored_ratios(figures: Figures, sizes: list[int]) -> Iterator[Ratio]:
    """At the largest size."""
    for case, seconds in figures.items():
        if case.jobs != sizes[-1]:
            continue
        yield f"{case.shape}: first sync / floor", seconds["first"] / seconds["first floor"]
        yield f"{case.shape}: unchanged sync / floor", seconds["unchanged"] / seconds["unchanged floor"]
        if case.giant:
            yield f"{case.shape}: marked edit / sync --full", seconds["marked"] / seconds["full"]
            yield f"{case.shape}: marked edit / first sync", seconds["marked"] / seconds["first"]
        else:
            smallest = figures[Case(sizes[0], case.giant, case.calendars)]
            yield f"{case.shape}: marked edit / the same among {sizes[0]:,}", seconds["marked"] / smallest["marked"]


def print_shapes(sizes: list[int]) -> None:
    two_largest = sizes[-2:]
    table(
        "Awkward shapes, seconds", ["shape", *(f"{jobs:,}" for jobs in two_largest)], engine.awkward_rows(two_largest)
    )
    huge = Case(5 * sizes[-1], giant=True, calendars=False)
    table("Five times the largest size, one run", ["jobs", "seconds"], [[huge.jobs, engine.seconds_of_one_run(huge)]])


def print_teams(sizes: list[int]) -> None:
    smaller, largest = sizes[-2:]

    def rows() -> Iterator[list[object]]:
        for calendars, giant in itertools.product((False, True), repeat=2):
            plain = Case(largest, giant, calendars)
            with_teams = replace(plain, teams=True)
            without, small, large = engine.seconds_in_turns([plain, replace(with_teams, jobs=smaller), with_teams])
            yield [plain.shape, without, large, large / without, small, large / small]

    columns = [f"{largest:,}", "with teams", "ratio", f"{smaller:,} with teams", "growth"]
    table("A tenth of the activities by teams or pools, seconds", ["plan", *columns], rows())


def taskjuggler_ratio() -> Ratio:
    figures = taskjuggler.measure()
    table("ppneo schedule beside TaskJuggler", list(figures), [figures.values()])
    return "TaskJuggler / ppneo schedule", figures["their seconds"] / figures["seconds"]


def help_ratio() -> Ratio:
    def seconds_of(*command: str) -> float:
        return best_seconds(lambda: subprocess.run(command, capture_output=True), runs=9)

    return "ppneo --help / import numpy", seconds_of(*PPNEO, "--help") / seconds_of(
        sys.executable, "-c", "import numpy"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--sizes", nargs="+", type=int, default=[10_000, 100_000, 1_000_000], help="two or more")
    parser.add_argument("--no-stored-calendars", action="store_true", help="halves the time spent in Neo4j")
    parser.add_argument("--plot", type=Path, metavar="PNG")
    arguments = parser.parse_args()
    sizes = sorted(arguments.sizes)
    cases = [
        Case(jobs, giant, calendars)
        for calendars, giant, jobs in itertools.product((False, True), (False, True), sizes)
    ]

    engine_figures: Figures = {}
    stored_figures: Figures = {}
    ratios: list[Ratio] = []
    if "engine" in arguments.only:
        engine_figures = measure_cases(
            "The engine, seconds",
            cases,
            ENGINE_COLUMNS,
            lambda case: engine.measure(case, with_libraries=case.jobs == sizes[-1]),
        )
        ratios += engine_ratios(engine_figures, sizes)
    if "teams" in arguments.only:
        print_teams(sizes)
    if "shapes" in arguments.only:
        print_shapes(sizes)
    if "taskjuggler" in arguments.only:
        ratios.append(taskjuggler_ratio())
    if "help" in arguments.only:
        ratios.append(help_ratio())
    if "stored" in arguments.only:
        stored_cases = [case for case in cases if not (case.calendars and arguments.no_stored_calendars)]
        stored_figures = measure_cases("In Neo4j, seconds", stored_cases, STORED_COLUMNS, stored.measure)
        ratios += stored_ratios(stored_figures, sizes)

    if ratios:
        table("Ratios", ["figure", "measured"], ratios)
    if arguments.plot and (engine_figures or stored_figures):
        plot(engine_figures, stored_figures, arguments.plot)


main()
