"""No command lets a name act on the terminal, and what is meant for programs stays exact."""

import csv
import io
import json
import os
import subprocess
import sys
import unicodedata

import pytest

from ppneo.cli import main
from ppneo.terminal import one_line
from tests.support.plans import activity, plan, role

NAME = "a\x1b[2J\x00\x07\x9b\u202eb"
SHOWN = r"a\x1b[2J\x00\x07\x9b\u202eb"


def is_harmless(text):
    return text.replace("\n", "").replace("\t", "").isprintable()


def test_exactly_the_characters_that_act_become_escapes():
    reordering = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
    characters = list(map(chr, range(0x10000)))
    acting = [
        character
        for character in characters
        if unicodedata.category(character) in ("Cc", "Zl", "Zp") or unicodedata.bidirectional(character) in reordering
    ]
    assert [character for character in characters if one_line(character) != character] == acting


def test_an_answer_is_guarded_and_json_is_exact(cli, tmp_path):
    (edges := tmp_path / "edges.txt").write_text("a\x1b[2J b\x07 1\n")
    assert cli("match", edges).out.splitlines()[1] == r"a\x1b[2J b\x07"
    assert cli("match", edges, "--json").json["pairs"] == [["a\x1b[2J", "b\x07"]]


def test_errors_and_logged_notes_are_guarded(cli, capsys, tmp_path):
    sheet = tmp_path / "a\x1b[2J.csv"
    assert r"a\x1b[2J.csv does not exist" in cli("schedule", sheet).err
    sheet.write_bytes("Name,Duration\nCafé,1d\n".encode("cp1252"))
    assert r"a\x1b[2J.csv is not UTF-8" in cli("schedule", sheet).err
    with pytest.raises(SystemExit):
        main(["sync", NAME])
    assert SHOWN in capsys.readouterr().err


def test_a_traceback_is_guarded(tmp_path):
    command = [sys.executable, "-m", "ppneo", "match", tmp_path / "a\x1b[2J.txt", "--traceback"]
    told = subprocess.run(command, capture_output=True, text=True).stderr
    assert "Traceback" in told
    assert r"a\x1b[2J.txt" in told
    assert is_harmless(told)


def test_no_command_prints_a_stored_name_raw(graph, cli, tmp_path):
    jobs = activity(NAME, 1, NAME, name=NAME), activity(f"{NAME}2", 1, NAME, depends_on=[f"{NAME}2"])
    graph.load(plan(*jobs, roles=[role(NAME)]))
    commands = [["sync"], ["show"], ["why", NAME], ["query", "problems"], ["export", tmp_path / "out.csv"]]
    results = [cli(*words) for words in commands]
    graph.run("MATCH (job:Activity) REMOVE job.finish")
    results.append(cli("check"))
    for result in results:
        assert SHOWN in result.out + result.err
        assert is_harmless(result.out + result.err)


def test_csv_is_exact_in_a_file_and_guarded_on_a_terminal(graph, cli, monkeypatch):
    graph.load(plan(activity("a", name=NAME)))
    graph.sync()
    assert next(csv.DictReader(io.StringIO(cli("query", "projects", "--csv").out)))["name"] == NAME
    assert json.loads(cli("query", "projects", "--json").out)["rows"][0]["name"] == NAME

    screen, device = os.openpty()
    with os.fdopen(screen) as shown, os.fdopen(device, "w") as terminal, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", terminal)
        assert main(["query", "projects", "--csv"]) == 0
        _header, row = shown.readline(), shown.readline()
    assert SHOWN in row
