"""Ranks of our own on this machine. The caller is none of them, so it survives whatever befalls them.

Each rank takes its orders over a socket in a private folder. A rank's death closes that socket, which
tells more than the launcher does: gforker exits with 0 after a rank was killed.
"""

import socket
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing.connection import Connection, wait
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import psutil

from ppneo.errors import PpneoError
from ppneo.ranks.installed import WRONG_MPI, find_launcher
from ppneo.ranks.processes import running, shared_memory
from ppneo.ranks.team import Input, Result, Team, heed
from ppneo.ranks.world import World

_POLL_SECONDS, _START_SECONDS = 0.05, 120


@contextmanager
def launch(size: int, stop: Event | None = None) -> Iterator[Team]:
    if not hasattr(socket, "AF_UNIX"):
        raise PpneoError("Launching ranks needs Linux or macOS. Leave --ranks out.")
    command = [find_launcher(), "-n", str(size), sys.executable, "-m", "ppneo.ranks.worker"]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="ppneo-")))
        door = stack.enter_context(socket.socket(socket.AF_UNIX))
        door.bind(str(folder / "door"))
        door.listen(size)
        litter = stack.enter_context(ExitStack())
        launcher = stack.enter_context(running([*command, "door"], folder))
        team = _Launched(size, launcher, folder / "log", stop)
        stack.callback(team.dismiss)
        team.admit(door)
        for path in shared_memory(launcher):
            litter.callback(path.unlink, missing_ok=True)
        yield team


class _Launched:
    def __init__(self, size: int, launcher: psutil.Popen, log: Path, stop: Event | None) -> None:
        self.size = size
        self._launcher, self._log, self._stop = launcher, log, stop
        self._lines: list[Connection] = []

    def admit(self, door: socket.socket) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while len(self._lines) < self.size:
            if self._ready([door]):
                self._lines.append(Connection(door.accept()[0].detach()))
            elif time.monotonic() > deadline:
                raise self._failure("The ranks did not start. Check that mpiexec works, or use one rank.")
        ranks = self._answers()
        if sorted(ranks) != list(range(self.size)):
            raise PpneoError(WRONG_MPI)
        self._lines = [self._lines[ranks.index(rank)] for rank in range(self.size)]

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        for line, each in zip(self._lines, inputs, strict=True):
            heed(self._stop)
            with self._alive():
                line.send((task, each))
        return self._answers()

    def dismiss(self) -> None:
        for line in self._lines:
            line.close()

    def _answers(self) -> list[Any]:
        answers: dict[Connection, Any] = {}
        while waiting := [line for line in self._lines if line not in answers]:
            for line in self._ready(waiting):
                with self._alive():
                    answers[line] = line.recv()
                if isinstance(answers[line], PpneoError):
                    raise answers[line]
        return [answers[line] for line in self._lines]

    def _ready(self, sources: list[Any]) -> list[Any]:
        heed(self._stop)
        ready = wait(sources, _POLL_SECONDS)
        if not ready and self._launcher.poll() is not None:
            raise self._failure("mpiexec ended early. Check that it works, or use one rank.")
        return ready

    @contextmanager
    def _alive(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError):
            raise self._failure("A rank died. If memory ran out, use fewer ranks.") from None

    def _failure(self, what: str) -> PpneoError:
        last_lines = self._log.read_text(errors="replace").strip().splitlines()[-3:]
        return PpneoError("\n".join([what, *last_lines]))
