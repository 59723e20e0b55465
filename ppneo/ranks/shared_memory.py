"""Keeps MPICH's shared memory from outliving its ranks.

MPICH names the file after the launcher's process id, and removes it only at an orderly end. A later run whose launcher
got the same id would open what an aborted run left, read the old messages in it, and fail to start.
"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import psutil

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

_MPICH_FILES = "/dev/shm/mpich_*"


def unlink_shared_memory(world: "Intracomm") -> None:
    """Remove the files once every rank has mapped them. The memory itself lasts until the last rank ends."""
    world.Barrier()
    if sys.platform == "linux":
        for mapping in psutil.Process().memory_maps():
            path = Path(mapping.path)
            if path.match(_MPICH_FILES):
                path.unlink(missing_ok=True)
