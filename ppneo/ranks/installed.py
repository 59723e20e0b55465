"""Finds MPI, or says what to install."""

import shutil
import sysconfig
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

NO_MPI = "More than one rank needs MPI. Install it with: pip install mpi4py mpich"
WRONG_MPI = "mpiexec and mpi4py belong to different MPI libraries. Use the mpiexec that comes with: pip install mpich"


def find_launcher() -> str:
    """MPICH's gforker if it is there: it opens no port, where the usual launcher listens on every address."""
    for name in ("mpiexec.gforker", "mpiexec"):
        launcher = shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)
        if launcher and find_spec("mpi4py"):
            return launcher
    raise PpneoError(NO_MPI)


def load_mpi() -> "Intracomm":
    """Start MPI in this process."""
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        raise PpneoError(NO_MPI) from None
    return MPI.COMM_WORLD
