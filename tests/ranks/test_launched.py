"""Teams that ppneo launches: they work, and leave nothing behind however they end."""

import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from ppneo import PpneoError
from ppneo.ranks.launched import launch
from ppneo.ranks.team import StoppedError
from tests.ranks import tasks


def survivors(process_ids):
    """Those of the processes that are still running after a short wait."""
    processes = [psutil.Process(process_id) for process_id in process_ids if psutil.pid_exists(process_id)]
    _, alive = psutil.wait_procs(processes, timeout=2)
    return [process for process in alive if process.status() != psutil.STATUS_ZOMBIE]


def test_ranks_talk_to_each_other_without_a_port_and_then_go():
    with launch(3) as team:
        assert team.run(tasks.send_to_all, [10, 20, 30]) == [[10, 21, 32]] * 3
        ids = team.run(tasks.process_id, [None] * 3)
        processes = [*map(psutil.Process, ids), psutil.Process(ids[0]).parent()]
        assert [port for process in processes for port in process.net_connections("inet")] == []
    assert len(set(ids)) == 3
    assert survivors(ids) == []


@pytest.mark.parametrize(
    ("how", "message"), [("raise", "MemoryError.'too much'"), ("exit", "rank died"), ("kill", "rank died")]
)
def test_a_rank_that_dies_ends_the_run(how, message):
    with pytest.raises(PpneoError, match=message), launch(2) as team:
        ids = team.run(tasks.process_id, [None] * 2)
        team.run(tasks.fail_on_rank_one, [how] * 2)
    assert survivors(ids) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps shared memory in files")
def test_killed_ranks_leave_no_shared_memory():
    with pytest.raises(KeyboardInterrupt), launch(2) as team:
        rank = psutil.Process(team.run(tasks.process_id, [None] * 2)[0])
        files = tasks.shared_memory_files(rank)
        assert files
        rank.kill()
        raise KeyboardInterrupt
    assert [path for path in files if Path(path).exists()] == []


def test_a_run_on_another_thread_can_be_stopped():
    stop, ids = threading.Event(), []

    def run():
        with launch(2, stop) as team:
            ids.extend(team.run(tasks.process_id, [None] * 2))
            threading.Timer(0.2, stop.set).start()
            team.run(tasks.never_end, [None] * 2)

    with ThreadPoolExecutor() as pool, pytest.raises(StoppedError):
        pool.submit(run).result()
    assert survivors(ids) == []


def test_ranks_that_cannot_start_end_the_run(monkeypatch):
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    with pytest.raises(PpneoError, match="mpiexec ended early"), launch(2):
        pass


def test_without_mpi_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    with pytest.raises(PpneoError, match="pip install mpi4py mpich"), launch(2):
        pass
