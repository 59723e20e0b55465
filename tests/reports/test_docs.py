import re
import shlex
import shutil

import pytest

from ppneo.store.saved_queries import NAMES, SavedQuery
from tests.support.processes import ROOT


def shows(expected, output):
    """A line of three dots stands for any lines, and no lines at all for any output."""
    pattern = "".join("(?:.*\n)*" if line == "..." else f"{re.escape(line)}\n" for line in expected or ["..."])
    return re.fullmatch(pattern, output)


@pytest.mark.parametrize("page", ["tutorial.md", "week.md", "changes.md"])
def test_a_walk_through_does_what_it_says(graph, cli, monkeypatch, tmp_path, page):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples").parent)
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    assert {"console"} <= {language for language, _ in blocks} <= {"console", "cypher", "text"}
    for language, block in blocks:
        if language == "cypher":
            rows = graph.run(block)
        elif language == "text":
            assert [" | ".join(row) for row in rows] == block.splitlines()
        else:
            for command, *expected in map(str.splitlines, block.split("$ ppneo ")[1:]):
                answer = cli(*shlex.split(command))
                assert answer.code == 0, answer.err
                assert shows(expected, answer.out), answer.out


def test_the_manual_names_every_query_with_its_columns(graph):
    lines = [line.split("|")[1:-1] for line in (ROOT / "docs" / "queries.md").read_text().splitlines()]
    for name in set(NAMES) - {"status"}:
        [cells] = [cells for cells in lines if len(cells) == 4 and f"`{name}`" in cells[0]]
        values = {"job": "", "person": "", "timezone": "UTC", "from": None, "to": None, "baseline": None}
        columns = graph.driver.execute_query(SavedQuery(name).text, values).keys
        assert re.findall(r"`(\w+)`", cells[3]) == columns
