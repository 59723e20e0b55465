"""Finds the MPI library and its launcher, or says what to install. MPI is an optional extra, so it is imported late."""

import shutil
import sysconfig
import warnings
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

from ppneo.errors import PpneoError
from ppneo.ranks.shared_memory import unlink_shared_memory

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

NO_MPI = "More than one rank needs MPI. Install it with: pip install mpi4py mpich"
WRONG_MPI = "mpiexec and mpi4py belong to different MPI libraries. Use the mpiexec that comes with: pip install mpich"


def find_launcher() -> str:
    """The path of the program that starts ranks.

    MPICH's gforker is preferred, because it opens no port. The usual launcher listens on every address.
    """
    for name in ("mpiexec.gforker", "mpiexec"):
        launcher = shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)
        if launcher and find_spec("mpi4py"):
            return launcher
    raise PpneoError(NO_MPI)


def load_mpi() -> "Intracomm":
    """Start MPI in this process, and return the communicator of all ranks."""
    mpi = _import_mpi()
    if not mpi.Is_initialized():
        # mpi4py warns of another library's launcher, for which we have an error of our own.
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            mpi.Init_thread()
        unlink_shared_memory(mpi.COMM_WORLD)
    world: Intracomm = mpi.COMM_WORLD
    return world


def speaks_pmix() -> bool:
    """Whether MPI is installed and can talk to a PMIx launcher. MPICH can only if built for it; its wheel is not."""
    try:
        mpi = _import_mpi()
    except PpneoError:
        return False
    build = mpi.Get_library_version().lower()
    return not build.startswith("mpich") or "pmix" in build


def _import_mpi() -> ModuleType:
    """mpi4py's `MPI`, loaded but not started."""
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        raise PpneoError(NO_MPI) from None
    return MPI
