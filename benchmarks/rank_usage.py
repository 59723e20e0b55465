"""Runs a `ppneo` command as a process of its own, and measures its time and the memory of each of its ranks (Linux)."""

import hashlib
import re
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

import psutil

from benchmarks.bench import PPNEO
from ppneo.threads import every

_SAMPLE_SECONDS = 0.25


class Usage(NamedTuple):
    seconds: float
    caller_megabytes: float
    """The peak resident memory of the command's own process."""
    rank_megabytes: float
    """That of the largest rank that it launched, or 0."""
    output_digest: str


def measure_ppneo(*arguments: object) -> Usage:
    peaks: dict[int, float] = {}

    def sample() -> None:
        with suppress(psutil.Error, OSError):
            for process in [command, *command.children(recursive=True)]:
                if peak := re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{process.pid}/status").read_text()):
                    peaks[process.pid] = int(peak[1]) / 1024

    with TemporaryFile() as output:
        began = time.perf_counter()
        command = psutil.Popen([*PPNEO, *map(str, arguments)], stdout=output, stderr=subprocess.PIPE, text=True)
        with every(_SAMPLE_SECONDS, sample):
            _, errors = command.communicate()
            seconds = time.perf_counter() - began
        if command.returncode:
            raise RuntimeError(errors)
        output.seek(0)
        digest = hashlib.file_digest(output, "sha256").hexdigest()
    return Usage(seconds, peaks.pop(command.pid, 0.0), max(peaks.values(), default=0.0), digest)
