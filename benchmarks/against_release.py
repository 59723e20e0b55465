"""This checkout's engine against that of a release: the same results, no slower to run, and no slower to compile.

    python -m benchmarks.against_release ../ppneo-release [--results] [--speed] [--compiling]

The release is a checkout with a .venv. Both engines run in processes of their own, in turns, and are timed in CPU
seconds, which a busy machine disturbs least. The exit code is 1 if a result differs or a limit is missed.
"""

import argparse
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import jobshop
from benchmarks.bench import DATA
from benchmarks.markdown import table, verdict
from ppneo.errors import PpneoError
from ppneo.formats.reading import ReadOptions, read_file
from ppneo.plan.draft import Draft, is_set
from ppneo.plan.model import Link
from ppneo.settings import zone
from tests.support.plans import random_plan, with_calendars_and_links

HERE = Path(__file__).parents[1]
MOST_SLOWDOWN = 1.10
MOST_COMPILING_SLOWDOWN = 1.0
NEW_NAMES = ("capacity", "duration_hours", "remaining_hours", "actual_start", "actual_finish", "tie_break")
SECTIONS = ("results", "speed", "compiling")


class Checkout(NamedTuple):
    folder: Path
    python: Path
    numba_cache: Path


class Engine:
    """The engine of one checkout, in a process that does what `release_worker.py` offers."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self._process = process

    def ask(self, function: str, *arguments: object) -> Any:
        pickle.dump((function, arguments), self._process.stdin)
        self._process.stdin.flush()
        try:
            return pickle.load(self._process.stdout)
        except EOFError:
            sys.exit(f"An engine stopped during `{function}`; its error is above.")


@contextmanager
def engines(checkouts: list[Checkout]) -> Iterator[list[Engine]]:
    """A new process for each checkout. Nothing is written inside the checkouts."""

    def start(checkout: Checkout) -> subprocess.Popen[bytes]:
        environment = {"PYTHONPATH": str(checkout.folder), "NUMBA_CACHE_DIR": str(checkout.numba_cache)}
        command = [checkout.python, "-B", "-P", HERE / "benchmarks" / "release_worker.py"]
        return subprocess.Popen(command, env=os.environ | environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    with ExitStack() as stack:
        started = [Engine(stack.enter_context(start(checkout))) for checkout in checkouts]
        for engine, checkout in zip(started, checkouts, strict=True):
            if not engine.ask("source").is_relative_to(checkout.folder):
                sys.exit(f"{checkout.python} does not import the ppneo of {checkout.folder}.")
        yield started


def compare_compiling(checkouts: list[Checkout]) -> bool:
    """The checkouts' caches must be empty."""
    with engines(checkouts) as both:
        release, ours = (engine.ask("compile_everything") for engine in both)
    is_met = ours <= MOST_COMPILING_SLOWDOWN * release
    columns = ("release, CPU s", "this checkout, CPU s", "ratio", f"at most {MOST_COMPILING_SLOWDOWN}")
    table("Compiling from an empty cache", columns, [[release, ours, ours / release, verdict(is_met)]])
    return is_met


def compare_speed(checkouts: list[Checkout], jobs: int, turns: int) -> bool:
    ratios = []

    def rows(both: list[Engine]) -> Iterator[list[object]]:
        for giant, calendars in ((False, False), (False, True), (True, False), (True, True)):
            shape, _ = (engine.ask("prepare", jobs, giant, calendars) for engine in both)
            seconds = [[engine.ask("time_prepared") for engine in both] for _ in range(turns)]
            release, ours = map(min, zip(*seconds, strict=True))
            ratios.append(ours / release)
            yield [shape, release, ours, ratios[-1], verdict(ratios[-1] <= MOST_SLOWDOWN)]

    columns = ("plan", "release, CPU s", "this checkout, CPU s", "ratio", f"at most {MOST_SLOWDOWN}")
    with engines(checkouts) as both:
        table(f"The engine at {jobs:,} jobs, the best of {turns} turns", columns, rows(both))
    return max(ratios) <= MOST_SLOWDOWN


class Source(NamedTuple):
    """A plan, as the worker's function that makes its draft, and that function's arguments."""

    name: str
    maker: str
    arguments: tuple[object, ...]


def generated_plans() -> Iterator[Source]:
    """The last size is large enough for dependents to be estimated, and for a second thread."""
    for jobs in (300, 5_000, 60_000):
        for giant in (False, True):
            for calendars in (False, True):
                yield Source(f"{jobs} jobs, {giant=}, {calendars=}", "generated", (jobs, giant, calendars))


def random_plans(seeds: int) -> Iterator[Source]:
    """No activity has both a role and a calendar of its own: the release kept the role through its closed hours."""
    for seed in range(seeds):
        document = random_plan(seed, size=(8, 16, 60)[seed % 3])
        if seed % 4:
            document = with_calendars_and_links(document, seed)
            owned = {each["id"] for each in document["deliverables"] if "owner" in each}
            for activity in document["activities"]:
                if "assigned_to" in activity or activity["produces"] in owned:
                    activity.pop("calendar", None)
        yield Source(f"seed {seed}", "parsed", (document,))


def job_shops(folder: Path) -> Iterator[Source]:
    for file in sorted(folder.glob("*[0-9][0-9].txt")):
        yield Source(file.name, "parsed", (jobshop.as_plan(jobshop.read(file)),))


def plan_files(folder: Path) -> Iterator[Source]:
    """Those that this checkout can read. It reads for both, so that a mended reader is not taken for another engine."""
    for file in sorted(folder.glob("*.*")):
        try:
            draft = read_file(file, ReadOptions(), zone()).draft
        except PpneoError:
            continue
        yield Source(file.name, "copied", (_as_plain_data(_without_new_names(draft)),))


def _without_new_names(draft: Draft) -> Draft:
    """The release knows no teams and no past. An activity keeps its first role, and then has no calendar of its own."""
    values = {name: column for name, column in draft.values.items() if name not in NEW_NAMES}
    if "duration_hours" in draft.values:
        duration = draft.values["duration_hours"]
        values["work_hours"] = np.where(is_set(duration), duration, draft.column("work_hours"))
    assignments = np.flatnonzero(draft.link == Link.ASSIGNED_TO)
    assigned, first = np.unique(draft.source[assignments], return_index=True)
    keep = (draft.link != Link.ASSIGNED_TO) & ~((draft.link == Link.FOLLOWS) & np.isin(draft.source, assigned))
    keep[assignments[first]] = True
    link_values = {name: column[keep] for name, column in draft.link_values.items() if name != "units"}
    return Draft(
        draft.handle, draft.kind, values, draft.link[keep], draft.source[keep], draft.target[keep], link_values
    )


def _as_plain_data(draft: Draft) -> dict[str, Any]:
    names = ("handle", "kind", "values", "link", "source", "target", "link_values")
    return {name: getattr(draft, name) for name in names}


def compare_results(checkouts: list[Checkout], groups: dict[str, Iterator[Source]]) -> bool:
    differences, rows = [], []
    with engines(checkouts) as both:
        for group, sources in groups.items():
            plans, jobs, known = 0, 0, len(differences)
            for source in sources:
                for preemption in (True, False):
                    release, ours = (
                        engine.ask("results", source.maker, source.arguments, preemption) for engine in both
                    )
                    if differing := [name for name in release if release[name] != ours[name]]:
                        differences.append(f"{group}, {source.name}, {preemption=}: {', '.join(differing)}")
                plans, jobs = plans + 1, jobs + len(release["ids"])
            rows.append([group, plans, jobs, len(differences) - known if plans else "no plans found"])
    table("Results, with and without preemption", ("plans", "how many", "jobs", "schedules that differ"), rows)
    for difference in differences[:20]:
        print(difference)
    return not differences


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("release", type=Path, help="a checkout with a .venv")
    for section in SECTIONS:
        parser.add_argument(f"--{section}", action="store_true", help="run this section; without any, all run")
    parser.add_argument("--jobs", type=int, default=1_000_000, help="the size of the plans that are timed")
    parser.add_argument("--turns", type=int, default=5, help="how often each is timed")
    parser.add_argument("--seeds", type=int, default=2000, help="how many random plans are compared")
    parser.add_argument("--data", type=Path, default=DATA, help="holds msproject/ and jobshop/, with cases/ beside it")
    parser.add_argument("--cache", type=Path, help="keep compiled code here, for --results and --speed to use again")
    arguments = parser.parse_args()
    sections = [section for section in SECTIONS if getattr(arguments, section)] or SECTIONS
    release = arguments.release.resolve()
    if not (release / ".venv" / "bin" / "python").exists():
        parser.error(f"{release} has no .venv; run scripts/install there.")

    def checkouts(cache: Path) -> list[Checkout]:
        return [
            Checkout(release, release / ".venv" / "bin" / "python", cache / "release"),
            Checkout(HERE.resolve(), Path(sys.executable), cache / "ours"),
        ]

    met = []
    with tempfile.TemporaryDirectory() as scratch:
        if "compiling" in sections:
            met.append(compare_compiling(checkouts(Path(scratch))))
        both = checkouts(arguments.cache or Path(scratch))
        if "results" in sections:
            groups = {
                "generated": generated_plans(),
                "random, most with calendars and links": random_plans(arguments.seeds),
                "job shops": job_shops(arguments.data / "jobshop"),
                "MS Project files": plan_files(arguments.data / "msproject"),
                "cases": plan_files(arguments.data.parent / "cases"),
            }
            met.append(compare_results(both, groups))
        if "speed" in sections:
            met.append(compare_speed(both, arguments.jobs, arguments.turns))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
