"""`ppneo schedule --json` on a large JSON plan, as a whole process, beside a release.

    python -m benchmarks.file_to_json ../ppneo-release [--jobs 300000] [--turns 2]

The release is a checkout with a .venv. The exit code is 1 if its results differ from ours, or if the aim is missed.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from benchmarks.markdown import table, verdict
from benchmarks.whole_process import Program
from ppneo.formats.json_output import write_plan
from ppneo.plan.generator import generate

MOST_RATIO = 1 / 3
WARM_UP_JOBS = 30_000
"""Enough that every loop runs compiled, so that the timed runs find it in numba's cache."""


def same_results(theirs: Path, ours: Path) -> bool:
    """Whether the jobs come in the same order, and agree in every key that the release prints."""
    their_jobs, our_jobs = (json.loads(file.read_bytes())["jobs"] for file in (theirs, ours))
    return len(their_jobs) == len(our_jobs) and all(
        their_job.items() <= our_job.items() for their_job, our_job in zip(their_jobs, our_jobs, strict=True)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("release", type=Path, help="a checkout with a .venv")
    parser.add_argument("--jobs", type=int, default=300_000)
    parser.add_argument("--turns", type=int, default=2, help="the best of these counts")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, large = folder / "small.json", folder / "large.json"
        write_plan(generate(WARM_UP_JOBS), small)
        write_plan(generate(arguments.jobs), large)
        programs = {
            folder / "theirs.json": Program.of_checkout(arguments.release, scratch=folder),
            folder / "ours.json": Program.this(scratch=folder),
        }
        for output, program in programs.items():
            program.schedule(small, output)
        turns = [[each.schedule(large, output) for output, each in programs.items()] for _ in range(arguments.turns)]
        is_same = same_results(*programs)

    theirs, ours = (min(costs) for costs in zip(*turns, strict=True))
    ratio = ours.seconds / theirs.seconds
    rows = [
        ["Seconds", theirs.seconds, ours.seconds, ratio],
        ["Processor seconds", theirs.cpu_seconds, ours.cpu_seconds, ours.cpu_seconds / theirs.cpu_seconds],
    ]
    table(f"{arguments.jobs:,} jobs from a JSON file to --json", ["", "the release", "today", "ratio"], rows)
    print(f"\nAt most a third of the time: {verdict(ratio <= MOST_RATIO)}. The same results: {verdict(is_same)}.")
    sys.exit(0 if is_same and ratio <= MOST_RATIO else 1)


if __name__ == "__main__":
    main()
