"""Starts the launcher, and makes sure that it and its ranks are gone afterwards."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_EXIT_SECONDS = 5
# What the launcher of this process told it, which the ranks of our own launcher must not take for theirs.
_OUTER_LAUNCHER = ("PMI", "OMPI_COMM_WORLD_")


@contextmanager
def running(command: list[str], folder: Path) -> Iterator[psutil.Popen]:
    with (folder / "log").open("wb") as log:
        launcher = psutil.Popen(
            command,
            cwd=folder,
            env=_environment(),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        yield launcher
        with suppress(psutil.NoSuchProcess):
            psutil.wait_procs(launcher.children(), _EXIT_SECONDS)  # The launcher itself may linger.
    finally:
        _kill(launcher)


def off_the_network(platform: str) -> dict[str, str]:
    """The settings that keep MPI to shared memory and the loopback interface, on this `sys.platform`."""
    loopback = "lo" if platform == "linux" else "lo0"
    return {"UCX_TLS": "self,sm", "FI_TCP_IFACE": loopback, "FI_SOCKETS_IFACE": loopback}


def _environment() -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(_OUTER_LAUNCHER)}
    import_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    return off_the_network(sys.platform) | inherited | {"PYTHONPATH": import_path}


def _kill(launcher: psutil.Popen) -> None:
    with suppress(psutil.NoSuchProcess):
        ranks = launcher.children(recursive=True)
        for rank in ranks:
            with suppress(psutil.NoSuchProcess):
                rank.kill()
        psutil.wait_procs(ranks, _EXIT_SECONDS)
        launcher.kill()
    launcher.wait()


def shared_memory(launcher: psutil.Popen) -> set[Path]:
    """The files that MPICH leaves behind if its ranks are killed."""
    with suppress(psutil.Error):
        if sys.platform == "linux":
            mapped = {Path(each.path) for rank in launcher.children(True) for each in rank.memory_maps()}
            return {path for path in mapped if path.match("/dev/shm/mpich_*")}
    return set()
