"""The processes of a launched team: starts the launcher, and makes sure that it and its ranks are gone afterwards."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from ppneo.threads import cores

LOG_NAME = "log"
_EXIT_SECONDS = 5
_OUTER_LAUNCHER_PREFIXES = ("PMI", "OMPI_COMM_WORLD_")
"""The variables of a launcher that started this process. Our own ranks must not take them for theirs."""
_SLEEP_WHILE_WAITING = {"MPIR_CVAR_ENABLE_HEAVY_YIELD": "1"}
"""A waiting rank of MPICH spins. That is quickest while each has a core, and else holds up the awaited one."""


@contextmanager
def running_launcher(command: list[str], folder: Path, ranks: int) -> Iterator[psutil.Popen]:
    """Run the launcher in the folder, with its output in the file `LOG_NAME`.

    If the block ends normally, the ranks get time to exit. Whatever is left is then killed.
    """
    with (folder / LOG_NAME).open("wb") as log:
        launcher = psutil.Popen(
            command,
            cwd=folder,
            env=_environment(ranks),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        yield launcher
        # Only the ranks are waited for, because the launcher may linger after them.
        with suppress(psutil.NoSuchProcess):
            psutil.wait_procs(launcher.children(), _EXIT_SECONDS)
    finally:
        _kill_with_ranks(launcher)


def off_the_network(platform: str) -> dict[str, str]:
    """The settings that keep MPI to shared memory and the loopback interface, on this `sys.platform`."""
    loopback = "lo" if platform == "linux" else "lo0"
    return {"UCX_TLS": "self,sm", "FI_TCP_IFACE": loopback, "FI_SOCKETS_IFACE": loopback}


def _environment(ranks: int) -> dict[str, str]:
    """The ranks' variables. The user's own settings for MPI win over ours, and the ranks import what we can import."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(_OUTER_LAUNCHER_PREFIXES)}
    import_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    waiting = _SLEEP_WHILE_WAITING if ranks > cores() else {}
    return off_the_network(sys.platform) | waiting | inherited | {"PYTHONPATH": import_path}


def _kill_with_ranks(launcher: psutil.Popen) -> None:
    with suppress(psutil.NoSuchProcess):
        ranks = launcher.children(recursive=True)
        for rank in ranks:
            with suppress(psutil.NoSuchProcess):
                rank.kill()
        psutil.wait_procs(ranks, _EXIT_SECONDS)
        launcher.kill()
    launcher.wait()
