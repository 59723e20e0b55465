import io
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ppneo.cli import main
from ppneo.matching.algorithms import ALGORITHMS
from ppneo.ranks.installed import find_launcher
from tests.matching.graphs import counter_example

TWO_TRIANGLES = "6 7\n2 3\n1 3\n1 2 4\n3 5 6\n4 6\n4 5\n"
QUIET_MPI = {"UCX_TLS": "self,sm", "FI_TCP_IFACE": "lo", "MPIR_CVAR_ENABLE_HEAVY_YIELD": "1"}
"""Off the network, and without spinning while it waits."""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").touch()
    (tmp_path / "path").write_text("1 2 2\n2 3 3\n3 4 2\n")
    (tmp_path / "rungs").write_text("".join(f"+ {u} {v} {w}\n" for u, v, w in counter_example(4)))
    (tmp_path / "triangles").write_text(TWO_TRIANGLES)


def under_mpiexec(ranks, *arguments):
    return subprocess.run(
        [find_launcher(), "-n", str(ranks), sys.executable, *arguments],
        env=os.environ | QUIET_MPI | {"PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
        timeout=120,
    )


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("path", "# weight 3\n2 3\n"),
        ("path --algorithm optimal --json", '{"weight": 4.0, "pairs": [[1, 2], [3, 4]]}\n'),
        ("empty --updates rungs", "# weight 306\nv0 v1\nv2 v3\nv4 v5\n"),
        ("empty --ranks 64 --json", '{"weight": 0.0, "pairs": []}\n'),
    ],
)
def test_match(capfd, command, output):
    assert main(["match", *command.split()]) == 0
    assert capfd.readouterr().out == output


def test_a_stream_is_answered_a_line_at_a_time(monkeypatch):
    def pipe():
        reading, writing = os.pipe()
        return os.fdopen(reading), os.fdopen(writing, "w")

    (its_input, questions), (answers, its_output) = pipe(), pipe()
    monkeypatch.setattr(sys, "stdin", its_input)
    monkeypatch.setattr(sys, "stdout", its_output)

    def run():
        with its_input, its_output:
            return main(["match", "path", "--updates", "-", "--json"])

    with ThreadPoolExecutor() as pool, answers:
        status = pool.submit(run)
        with questions:
            assert json.loads(answers.readline()) == {"weight": 3, "removed": [], "added": [[2, 3, 3]]}
            print("- 3 2", file=questions, flush=True)
            assert json.loads(answers.readline()) == {"weight": 4, "removed": [[2, 3]], "added": [[1, 2, 2], [3, 4, 2]]}
            print("+ new 1 0.5", file=questions, flush=True)
            assert json.loads(answers.readline()) == {"weight": 4, "removed": [], "added": []}
        assert (status.result(), answers.read()) == (0, "")


def test_a_stream_stops_at_a_bad_line_after_answering_those_before(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"+ 3 2 5\n# nothing\n+ a 2 9\n+ a\n- a 2\n")))
    assert main(["match", "path", "--updates", "-"]) == 2
    out, err = capsys.readouterr()
    assert out == "+ 2 3 3\n# weight 3\n- 2 3\n+ 2 3 5\n# weight 5\n- 2 3\n+ 2 a 9\n+ 3 4 2\n# weight 11\n"
    assert "standard input, line 4: '+ a' is no update" in err


def test_help_names_every_algorithm(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    with pytest.raises(SystemExit):
        main(["match", "--help"])
    shown = capsys.readouterr().out
    assert [name for name in ALGORITHMS if name not in shown] == []


def test_partition_writes_a_part_a_line(capfd, tmp_path):
    assert main(["partition", "--parts", "2", "--graph", "triangles", "--out", "parts", "--json"]) == 0
    assert json.loads(capfd.readouterr().out) == {"cut": 1, "balance": 1, "moved": 0}
    assert (tmp_path / "parts").read_text() in ("0\n0\n0\n1\n1\n1\n", "1\n1\n1\n0\n0\n0\n")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("match absent", "absent does not exist"),
        ("match rungs", "rungs, line 1"),
        ("match path --updates - --ranks 2", "For several ranks, name a file"),
        ("match path --updates - --algorithm optimal", "optimal cannot take one update at a time"),
        ("partition --parts 2 --graph triangles --out no/folder", "no/folder cannot be written"),
    ],
)
def test_nothing_done(capfd, command, message):
    assert main(command.split()) == 2
    assert message in capfd.readouterr().err


def test_under_the_users_mpiexec_there_is_one_answer():
    run = under_mpiexec(3, "-m", "ppneo", "match", "empty", "--updates", "rungs", "--json")
    assert (run.returncode, json.loads(run.stdout)["weight"]) == (0, 306)


@pytest.mark.parametrize(
    ("command", "message"),
    [("rungs", "rungs, line 1"), ("path --ranks 3", "mpiexec started 2 ranks")],
)
def test_under_the_users_mpiexec_there_is_one_error(command, message):
    run = under_mpiexec(2, "-m", "ppneo", "match", *command.split())
    assert (run.returncode, run.stderr.count(message)) == (2, 1)


def test_under_another_librarys_mpiexec_the_message_says_which_to_use(monkeypatch):
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    run = under_mpiexec(1, "-m", "ppneo", "match", "path")
    assert (run.returncode, run.stdout) == (2, "")
    assert "different MPI libraries" in run.stderr


def test_under_the_users_mpiexec_a_failing_rank_ends_them_all():
    program = (
        "from ppneo.ranks.joined import run_as_leader; from tests.ranks.tasks import fail_on_rank_one;"
        "run_as_leader(None, lambda team: team.run(fail_on_rank_one, ['raise'] * 2))"
    )
    run = under_mpiexec(2, "-c", program)
    assert run.returncode != 0
    assert "rank 1 failed with MemoryError" in run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps shared memory in files")
def test_under_the_users_mpiexec_a_failing_rank_leaves_no_shared_memory():
    """A later run that got the same process id would find the file, and fail to start."""
    program = (
        "import psutil; from ppneo.ranks.joined import run_as_leader; from tests.ranks import tasks;"
        "run_as_leader(None, lambda team: ("
        "    print(*tasks.shared_memory_files(psutil.Process()), flush=True),"
        "    team.run(tasks.fail_on_rank_one, ['raise'] * 2)))"
    )
    files = under_mpiexec(2, "-c", program).stdout.split()
    assert any("mpich" in path for path in files)
    assert [path for path in files if Path(path).exists()] == []
