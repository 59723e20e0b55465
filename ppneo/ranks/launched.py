"""A team that ppneo launches on this machine. The caller is not one of its ranks, so it survives if they crash.

Each rank runs `worker.py`, and gets its tasks over a Unix socket in a private folder. A rank's death closes its
connection, which tells more than the launcher does: gforker exits with 0 after a rank was killed.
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
from ppneo.ranks.processes import LOG_NAME, running_launcher
from ppneo.ranks.team import Assignment, Input, Result, Team, raise_if_stopped
from ppneo.ranks.world import World

_POLL_SECONDS = 0.05
_START_SECONDS = 120
_SOCKET_NAME = "sock"
_LOG_LINES_IN_ERROR = 3


@contextmanager
def launch(size: int, stop: Event | None = None) -> Iterator[Team]:
    """A team of this many ranks. However the block ends, no process or file of theirs is left."""
    if not hasattr(socket, "AF_UNIX"):
        raise PpneoError("Launching ranks needs Linux or macOS. Leave --ranks out.")
    command = [find_launcher(), "-n", str(size), sys.executable, "-m", "ppneo.ranks.worker", _SOCKET_NAME]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="ppneo-")))
        listener = stack.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(str(folder / _SOCKET_NAME))
        listener.listen(size)

        # The stack unwinds in reverse: the ranks are dismissed, and then killed if need be.
        launcher = stack.enter_context(running_launcher(command, folder, size))
        team = _LaunchedTeam(size, launcher, folder / LOG_NAME, stop)
        stack.callback(team.dismiss)
        team.accept_ranks(listener)
        yield team


class _LaunchedTeam:
    """The caller's connections to the ranks. Every wait also watches the stop event and the launcher."""

    def __init__(self, size: int, launcher: psutil.Popen, log: Path, stop: Event | None) -> None:
        self.size = size
        self._launcher = launcher
        self._log = log
        self._stop = stop
        self._connections: list[Connection] = []

    def accept_ranks(self, listener: socket.socket) -> None:
        """Wait until every rank has connected and sent its number, and put the connections in that order."""
        deadline = time.monotonic() + _START_SECONDS
        while len(self._connections) < self.size:
            if self._poll([listener]):
                accepted, _ = listener.accept()
                self._connections.append(Connection(accepted.detach()))
            elif time.monotonic() > deadline:
                raise self._error_with_log("The ranks did not start. Check that mpiexec works, or use one rank.")

        # Under another MPI library's launcher, each process takes itself for rank 0 of a world of its own.
        ranks = self._receive_from_all()
        if sorted(ranks) != list(range(self.size)):
            raise PpneoError(WRONG_MPI)
        self._connections = [self._connections[ranks.index(rank)] for rank in range(self.size)]

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        for connection, task_input in zip(self._connections, inputs, strict=True):
            raise_if_stopped(self._stop)
            with self._reporting_dead_rank():
                connection.send(Assignment(task, task_input))
        return self._receive_from_all()

    def dismiss(self) -> None:
        """A rank exits when its connection closes."""
        for connection in self._connections:
            connection.close()

    def _receive_from_all(self) -> list[Any]:
        """One answer from each rank. A rank that fails answers with its error, which is raised at once."""
        answers: dict[Connection, Any] = {}
        while unanswered := [connection for connection in self._connections if connection not in answers]:
            for connection in self._poll(unanswered):
                with self._reporting_dead_rank():
                    answer = connection.recv()
                if isinstance(answer, PpneoError):
                    raise answer
                answers[connection] = answer
        return [answers[connection] for connection in self._connections]

    def _poll(self, sources: list[Any]) -> list[Any]:
        """The sockets or connections that can be read after a short wait, which may be none."""
        raise_if_stopped(self._stop)
        readable = wait(sources, _POLL_SECONDS)
        if not readable and self._launcher.poll() is not None:
            raise self._error_with_log("mpiexec ended early. Check that it works, or use one rank.")
        return readable

    @contextmanager
    def _reporting_dead_rank(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError):
            raise self._error_with_log("A rank died. If memory ran out, use fewer ranks.") from None

    def _error_with_log(self, message: str) -> PpneoError:
        log_lines = self._log.read_text(errors="replace").strip().splitlines()
        return PpneoError("\n".join([message, *log_lines[-_LOG_LINES_IN_ERROR:]]))
