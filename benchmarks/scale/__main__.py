"""Everything that has to hold at a million jobs, beside the peers and the floor. Needs `tj3` and GNU `time`."""

import argparse
import itertools
import math
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import PPNEO
from benchmarks.markdown import table, verdict
from benchmarks.scale import engine, stored, taskjuggler
from benchmarks.scale.plans import Case
from benchmarks.scale.plot import Figures, plot

SECTIONS = ("engine", "shapes", "taskjuggler", "help", "stored")
STORED = [
    *("first", "first floor", "read", "compute", "write", "unchanged", "unchanged floor", "full", "megabytes"),
    *("marked", "new job", "service megabytes"),
]


def figures_table(title: str, cases: list[Case], columns: list[str], measure, into: dict) -> None:
    def rows() -> Iterator[list[object]]:
        for case in cases:
            into[case] = measure(case)
            yield [case.shape, case.jobs, *(into[case].get(name, "") for name in columns)]

    table(title, ["plan", "jobs", *columns], rows())


def at_least(what: str, value: float, target: float) -> list[object]:
    return [what, value, f"at least {target:g}", verdict(value >= target)]


def at_most(what: str, value: float, target: float) -> list[object]:
    return [what, value, f"at most {target:g}", verdict(value <= target)]


def targets(engines: Figures, stores: Figures, sizes: list[int]) -> Iterator[list[object]]:
    for case, found in engines.items():
        if case.jobs == sizes[-1]:
            plain, smaller = (
                engines[Case(case.jobs, case.giant, False)],
                engines[Case(sizes[-2], case.giant, case.calendars)],
            )
            yield at_least(f"{case.shape}: rustworkx / critical paths", plain["rustworkx"] / found["critical paths"], 3)
            yield at_least(f"{case.shape}: networkx / engine", plain["networkx"] / found["engine"], 2)
            yield at_most(
                f"{case.shape}: growth exponent",
                math.log(found["engine"] / smaller["engine"], sizes[-1] / sizes[-2]),
                1.15,
            )
    for case, found in stores.items():
        if case.jobs == sizes[-1]:
            yield at_most(f"{case.shape}: first sync / floor", found["first"] / found["first floor"], 1.3)
            yield at_most(f"{case.shape}: unchanged sync / floor", found["unchanged"] / found["unchanged floor"], 1.5)
            yield at_most(f"{case.shape}: peak megabytes", found["megabytes"], 1500)
            if case.giant:
                yield at_most(f"{case.shape}: marked edit / sync --full", found["marked"] / found["full"], 0.1)
                yield at_most(f"{case.shape}: marked edit / first sync", found["marked"] / found["first"], 0.1)
            else:
                ratio = found["marked"] / stores[Case(sizes[0], False, case.calendars)]["marked"]
                yield at_most(f"{case.shape}: marked edit / the same among {sizes[0]:,}", ratio, 1.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--sizes", nargs="+", type=int, default=[10_000, 100_000, 1_000_000], help="two or more")
    parser.add_argument("--no-stored-calendars", action="store_true", help="halves the time spent in Neo4j")
    parser.add_argument("--plot", type=Path, metavar="PNG")
    arguments = parser.parse_args()
    sizes, engines, stores, rows = sorted(arguments.sizes), {}, {}, []
    cases = [
        Case(jobs, giant, calendars)
        for calendars, giant, jobs in itertools.product((False, True), (False, True), sizes)
    ]

    if "engine" in arguments.only:
        columns = ["engine", "critical paths", "rustworkx", "networkx"]
        figures_table(
            "The engine, seconds", cases, columns, lambda case: engine.measure(case, case.jobs == sizes[-1]), engines
        )
    if "shapes" in arguments.only:
        table(
            "Awkward shapes, seconds", ["shape", *(f"{jobs:,}" for jobs in sizes[-2:])], engine.awkward_rows(sizes[-2:])
        )
        table(
            "Five times the most", ["jobs", "seconds"], [[5 * sizes[-1], engine.once(Case(5 * sizes[-1], True, False))]]
        )
    if "taskjuggler" in arguments.only:
        found = taskjuggler.measure()
        table("ppneo schedule beside TaskJuggler", list(found), [found.values()])
        rows.append(at_least("TaskJuggler / ppneo schedule", found["their seconds"] / found["seconds"], 50))
    if "help" in arguments.only:
        commands = [*PPNEO, "--help"], [sys.executable, "-c", "import numpy"]
        ours, numpy = (engine.best(lambda each=each: subprocess.run(each, capture_output=True), 9) for each in commands)
        rows.append(at_most("ppneo --help / import numpy", ours / numpy, 2))
    if "stored" in arguments.only:
        chosen = [case for case in cases if not (case.calendars and arguments.no_stored_calendars)]
        figures_table("In Neo4j, seconds", chosen, STORED, stored.measure, stores)
    table("Targets", ["figure", "measured", "target", ""], [*targets(engines, stores, sizes), *rows])
    if arguments.plot and (engines or stores):
        plot(engines, stores, arguments.plot)


main()
