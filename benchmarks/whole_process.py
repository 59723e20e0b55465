"""Times `ppneo schedule --json` as a user waits for it: from the start of Python until the last byte is in a file."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import NOW

HERE = Path(__file__).parents[1]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float


class Program(NamedTuple):
    """The ppneo of one checkout. Its first run fills the caches of bytecode and machine code, and should not count."""

    checkout: Path
    python: Path
    scratch: Path

    @classmethod
    def this(cls, scratch: Path) -> "Program":
        return cls(HERE, Path(sys.executable), scratch)

    @classmethod
    def of_checkout(cls, checkout: Path, scratch: Path) -> "Program":
        python = checkout.resolve() / ".venv" / "bin" / "python"
        if not python.exists():
            sys.exit(f"{checkout} has no .venv; run scripts/install there.")
        return cls(checkout.resolve(), python, scratch)

    def schedule(self, plan: Path, output: Path) -> Cost:
        command = [self.python, "-P", "-m", "ppneo", "schedule", plan, "--now", NOW, "--json"]
        with output.open("wb") as file:
            began, cpu_before = time.perf_counter(), _cpu_seconds_of_children()
            done = subprocess.run(command, env=self._environment(), stdout=file, stderr=subprocess.PIPE, text=True)
            cost = Cost(time.perf_counter() - began, _cpu_seconds_of_children() - cpu_before)
        if done.returncode:
            sys.exit(f"The ppneo of {self.checkout} failed:\n{done.stderr}")
        return cost

    def _environment(self) -> dict[str, str]:
        """Bytecode is kept, as for an installed program. Nothing is written inside another checkout."""
        return os.environ | {
            "PYTHONPATH": str(self.checkout),
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPYCACHEPREFIX": str(self.scratch / "bytecode"),
            "NUMBA_CACHE_DIR": os.environ.get("NUMBA_CACHE_DIR", str(HERE / ".numba_cache")),
        }


def _cpu_seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
