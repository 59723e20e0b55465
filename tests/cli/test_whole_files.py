"""Every file that a command writes takes the place of the old one only once it is whole."""

import os
import signal

import pytest

from ppneo.replacing import replace_text, replacing
from ppneo.reports.browser import write_kit
from ppneo.store.saved_queries import NAMES, SavedQuery
from tests.support.plans import house


def press_ctrl_c(*_):
    signal.default_int_handler(signal.SIGINT, None)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_ctrl_c_leaves_the_earlier_file_of_each_command(graph, cli, monkeypatch, tmp_path):
    graph.load(house())
    graph.sync()
    (metis := tmp_path / "path.graph").write_text("4 3\n2\n1 3\n2 4\n3\n")
    (folder := tmp_path / "out").mkdir()
    commands = {
        "chart.html": ["gantt"],
        "parts.txt": ["partition", "--parts", 2, "--graph", metis, "--out"],
        "plan.json": ["generate", "--jobs", 5, "--out"],
        "agenda.ics": ["export", "--person", house()["roles"][0]["id"]],
    }
    for name in commands:
        (folder / name).write_text("earlier")
    with monkeypatch.context() as at_the_last_moment:
        at_the_last_moment.setattr("shutil.copymode", press_ctrl_c)
        assert [cli(*words, folder / name).code for name, words in commands.items()] == [130] * 4
    assert contents(folder) == dict.fromkeys(commands, b"earlier")

    assert [cli(*words, folder / name).code for name, words in commands.items()] == [0] * 4
    assert b"earlier" not in contents(folder).values()


def test_a_failure_leaves_the_earlier_favourites(tmp_path):
    queries = {name: SavedQuery(name).text for name in NAMES}
    write_kit(tmp_path, queries)
    before = contents(tmp_path)
    with pytest.raises(UnicodeEncodeError):
        write_kit(tmp_path, queries | {"unwritable": "\ud800"})
    assert contents(tmp_path) == before


def test_no_half_of_a_new_file_is_left(tmp_path):
    def write_half():
        with replacing(tmp_path / "new.txt") as new:
            new.write_text("half")
            press_ctrl_c()

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert contents(tmp_path) == {}


def test_a_new_file_has_the_usual_permissions_and_a_pipe_stays_one(tmp_path):
    (tmp_path / "usual.txt").write_text("")
    replace_text(tmp_path / "new.txt", "text")
    assert (tmp_path / "new.txt").stat().st_mode == (tmp_path / "usual.txt").stat().st_mode
    os.mkfifo(pipe := tmp_path / "pipe")
    with replacing(pipe) as new:
        assert new == pipe
