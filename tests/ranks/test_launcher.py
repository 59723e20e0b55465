"""Under other people's launchers, and what they leave in the environment. Each case is a process, as MPI may abort."""

import os
import socket
import subprocess
import sys

import pytest

from ppneo.ranks.installed import find_launcher
from ppneo.ranks.launched import launch
from ppneo.ranks.processes import off_the_network
from ppneo.server.configuration import free_port
from tests.ranks import tasks

PROGRAM = """
import sys
from ppneo.errors import PpneoError
from ppneo.ranks.joined import run_as_leader
try:
    run_as_leader(None, lambda ranks: print("alone" if ranks == 1 else f"{ranks.size} ranks"))
except PpneoError as error:
    print(error, file=sys.stderr)
    sys.exit(2)
"""
PMIX_STEP = "PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.7.0 PMIX_SERVER_URI4=pmix-server.1;tcp4://127.0.0.1:{port}"


def run_with(variables, *launcher):
    """Run `PROGRAM` with these words NAME=VALUE in its environment. `{port}` is a port where nobody listens."""
    added = dict(each.split("=") for each in variables.format(port=free_port()).split())
    environment = os.environ | off_the_network(sys.platform) | added
    command = [*launcher, sys.executable, "-c", PROGRAM]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    "variables",
    [
        "PMIX_RANK=0",
        PMIX_STEP,
        f"{PMIX_STEP} SLURM_STEP_NUM_TASKS=1",
        "PMI_RANK=0 PMI_SIZE=1 PMI_FD=99",
        "PMI_ID=0 PMI_PORT=127.0.0.1:{port}",
        "PMI_FD=none PMI_SIZE=",
        "OMPI_COMM_WORLD_SIZE=1 OMPI_COMM_WORLD_RANK=0 PMIX_RANK=0",
    ],
)
def test_the_only_task_of_a_launcher_runs_alone(variables):
    run = run_with(variables)
    assert (run.returncode, run.stdout, run.stderr) == (0, "alone\n", "")


@pytest.mark.parametrize(
    ("variables", "words"),
    [
        ("PMIX_RANK=1", "PMIX_RANK is set"),
        (f"{PMIX_STEP} SLURM_STEP_NUM_TASKS=2", "PMIX_NAMESPACE is set"),
        (f"{PMIX_STEP} OMPI_COMM_WORLD_SIZE=2", "PMIX_NAMESPACE is set"),
        ("PMI_RANK=0 PMI_SIZE=2 PMI_FD=99", "PMI_FD is set"),
        ("PMI_ID=1 PMI_PORT=127.0.0.1:{port}", "PMI_PORT is set"),
        ("PMI_SIZE=2", "different MPI libraries"),
        ("OMPI_COMM_WORLD_SIZE=2", "different MPI libraries"),
    ],
)
def test_one_of_several_tasks_that_cannot_join_the_others_says_so_in_a_line(variables, words):
    run = run_with(variables)
    assert (run.returncode, run.stdout) == (2, "")
    [line] = run.stderr.splitlines()
    assert words in line
    assert "pip install" in line


def test_mpiexec_works_inside_a_slurm_step():
    run = run_with(f"{PMIX_STEP} SLURM_STEP_NUM_TASKS=1", find_launcher(), "-n", "2")
    assert (run.returncode, run.stdout) == (0, "2 ranks\n")


def test_our_own_ranks_start_inside_a_slurm_step(monkeypatch):
    for name, value in {"PMIX_RANK": "0", "PMIX_NAMESPACE": "step", "OMPI_COMM_WORLD_SIZE": "1"}.items():
        monkeypatch.setenv(name, value)
    with launch(2) as team:
        assert team.run(tasks.send_to_all, [10, 20]) == [[10, 21]] * 2


def test_ranks_keep_to_the_loopback_interface_of_the_platform():
    assert off_the_network(sys.platform)["FI_TCP_IFACE"] in dict(socket.if_nameindex()).values()
    assert off_the_network("darwin") == {"UCX_TLS": "self,sm", "FI_TCP_IFACE": "lo0", "FI_SOCKETS_IFACE": "lo0"}
