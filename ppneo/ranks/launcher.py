"""What the environment says about the launcher that started this process, such as `mpiexec` or Slurm's `srun`.

MPI aborts the whole process if it is started under a launcher that it cannot talk to, and Python cannot catch that.
So this is found out first. Launchers speak PMI, over a socket or a port, or its successor PMIx.
"""

import os
import socket
import stat

from ppneo.errors import PpneoError
from ppneo.ranks.installed import speaks_pmix

_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")
_RANK_VARIABLES = ("PMI_RANK", "PMI_ID", "OMPI_COMM_WORLD_RANK", "PMIX_RANK")
_CONTACT_VARIABLES = ("PMI_FD", "PMI_PORT", "PMIX_NAMESPACE", "PMIX_RANK")
"""With any of these set, MPI tries to contact a launcher."""
_ADVICE = "Start ppneo once and use --ranks, or start it with the mpiexec that comes with: pip install mpi4py mpich"


def announced_sizes() -> list[int]:
    """How many ranks the launcher says that it started. There are several numbers if launchers are nested."""
    return _numbers_in_environment(*_SIZE_VARIABLES)


def has_ranks_to_join() -> bool:
    """Whether this process may be one of several ranks, and so should start MPI.

    Raises `PpneoError` if it is one of several, but MPI cannot talk to their launcher.
    """
    ranks = _numbers_in_environment(*_RANK_VARIABLES)
    contacts = [name for name in _CONTACT_VARIABLES if name in os.environ]
    if not (ranks or contacts or announced_sizes()):
        return False

    # PMIx has no variable for the size, but Slurm has one of its own.
    sizes = announced_sizes() or _numbers_in_environment("SLURM_STEP_NUM_TASKS")
    is_one_of_several = max(sizes) > 1 if sizes else any(rank > 0 for rank in ranks)
    if sizes and not is_one_of_several:
        return False
    if _can_reach_pmi():
        _hide_unusable_pmix()
        return True
    if _names_pmix_server() and speaks_pmix():
        return True
    if is_one_of_several and contacts:
        raise PpneoError(
            f"This process is one of several ({contacts[0]} is set), but MPI cannot talk to their launcher. {_ADVICE}"
        )
    # With no contact named, MPI has nothing to abort over, and some libraries find their launcher in another way.
    return is_one_of_several


def _numbers_in_environment(*names: str) -> list[int]:
    """The values of those of the variables that hold a whole number."""
    values = (os.environ.get(name, "") for name in names)
    return [int(value) for value in values if value.isdecimal()]


def _can_reach_pmi() -> bool:
    """Whether a PMI launcher is still there. Its variables can outlive it, in a shell or in a child process."""
    if "PMI_FD" in os.environ:
        return _is_open_socket(os.environ["PMI_FD"])
    return "PMI_PORT" in os.environ and _may_be_listening(os.environ["PMI_PORT"])


def _is_open_socket(descriptor: str) -> bool:
    try:
        return stat.S_ISSOCK(os.fstat(int(descriptor)).st_mode)
    except (OSError, ValueError, OverflowError):
        return False


def _may_be_listening(address: str) -> bool:
    """Whether a launcher may be listening at `host:port`.

    It would mistake a trial connection for a rank. So this tries to bind the port, which works only if nobody listens.
    """
    host, _, port = address.rpartition(":")
    try:
        with socket.socket() as trial:
            trial.bind((host, int(port)))
    except (ValueError, OverflowError, socket.gaierror):
        return False
    except OSError:
        return True
    return False


def _names_pmix_server() -> bool:
    return "PMIX_NAMESPACE" in os.environ and any(name.startswith("PMIX_SERVER_URI") for name in os.environ)


def _hide_unusable_pmix() -> None:
    """Remove the PMIx variables. Under an `mpiexec` inside a Slurm step, the step's would still make MPICH abort."""
    names = [name for name in os.environ if name.startswith("PMIX_")]
    if names and not speaks_pmix():
        for name in names:
            del os.environ[name]
