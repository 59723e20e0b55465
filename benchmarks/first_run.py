"""What a newcomer waits for, in this checkout's last commit and in an earlier revision.

    .venv/bin/python -m benchmarks.first_run --against REVISION

Each revision is cloned afresh and gets empty caches for pip, numba and Neo4j's jars, so this needs the network.
"""

import argparse
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.markdown import table

ROOT = Path(__file__).parents[1]
SCHEDULE = [".venv/bin/ppneo", "schedule", "examples/cafe.csv", "--now", "2027-01-04"]
LATER_RUNS = 5


@dataclass(frozen=True)
class Seconds:
    """How long each wait is, in one revision."""

    demo: float
    first_schedule: float
    later_schedule: float

    @property
    def first_over_later(self) -> float:
        return self.first_schedule / self.later_schedule


class FreshClone:
    """A revision in a folder of its own, on what looks to it like a machine that has never run ppneo."""

    def __init__(self, revision: str, folder: Path) -> None:
        self._checkout = folder / "ppneo"
        commit = subprocess.check_output(["git", "rev-parse", "--verify", revision], cwd=ROOT, text=True).strip()
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, self._checkout], check=True)
        subprocess.run(["git", "checkout", "--quiet", "--detach", commit], cwd=self._checkout, check=True)
        own_prefixes = ("NEO4J_", "PPNEO_", "NUMBA_", "PYTHONPATH")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(own_prefixes)}
        for name in ("PIP_CACHE_DIR", "NUMBA_CACHE_DIR", "PPNEO_CACHE", "PPNEO_HOME"):
            self.environment[name] = str(folder / name.lower())

    def timed(self, *command: str) -> tuple[float, str]:
        """The seconds that a command takes, and what it prints."""
        began = time.perf_counter()
        done = subprocess.run(command, cwd=self._checkout, env=self.environment, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"`{' '.join(command)}` failed:\n{done.stderr}")
        return time.perf_counter() - began, done.stdout

    def stop_server(self) -> None:
        if (self._checkout / ".venv" / "bin" / "ppneo").exists():
            self.timed(".venv/bin/ppneo", "server", "stop")


def measure(revision: str) -> Seconds:
    with tempfile.TemporaryDirectory() as folder:
        clone = FreshClone(revision, Path(folder))
        try:
            demo, _ = clone.timed("scripts/demo")
        finally:
            clone.stop_server()

        # The demo may have compiled the engine, so the first schedule gets an empty cache again.
        clone.environment["NUMBA_CACHE_DIR"] = str(Path(folder) / "second_numba_cache")
        first, first_output = clone.timed(*SCHEDULE)
        later = [clone.timed(*SCHEDULE) for _ in range(LATER_RUNS)]
    if any(output != first_output for _, output in later):
        raise SystemExit(f"In {revision}, the first schedule differs from a later one.")
    return Seconds(demo, first, median(seconds for seconds, _ in later))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--against", required=True, metavar="REVISION", help="the git revision to compare with")
    earlier_revision = parser.parse_args().against
    # This commit goes first, so that any cache that its downloads fill on their way favours the other.
    now, earlier = measure("HEAD"), measure(earlier_revision)

    rows = [
        ["`scripts/demo`, seconds", earlier.demo, now.demo],
        ["First `ppneo schedule examples/cafe.csv`, seconds", earlier.first_schedule, now.first_schedule],
        ["A later one, seconds", earlier.later_schedule, now.later_schedule],
        ["First over later", earlier.first_over_later, now.first_over_later],
    ]
    table("The first run", ["", earlier_revision, "this commit"], rows)


if __name__ == "__main__":
    main()
