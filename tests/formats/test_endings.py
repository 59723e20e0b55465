"""The table of formats is the one place that lists them, so the manual and every writer are held to it."""

import re
from datetime import UTC
from pathlib import Path

import pytest

from ppneo.bundled import EXAMPLES
from ppneo.formats.endings import EXPORTED, FORMATS, JSON_PLAN
from ppneo.formats.reading import ReadOptions, read_file
from ppneo.formats.writing import write_outline

MANUAL = Path(__file__).parents[2] / "docs" / "files.md"
BOTH_WAYS = [ending for ending, each in FORMATS.items() if each.read and each.write]


def test_the_manual_lists_every_ending():
    first_table = re.search(r"(^\|.*\n)+", MANUAL.read_text(encoding="utf-8"), re.MULTILINE)[0]
    read, written = set(), set()
    for line in first_table.splitlines():
        _, read_cell, written_cell = line.strip("|").split("|")
        read.update(re.findall(r"`(\.\w+)`", read_cell))
        written.update(re.findall(r"`(\.\w+)`", written_cell))
    assert read == {JSON_PLAN, *(ending for ending, each in FORMATS.items() if each.read)}
    assert written == set(EXPORTED)


@pytest.mark.parametrize("ending", BOTH_WAYS)
def test_what_is_written_reads_back_with_its_activities(ending, tmp_path, read):
    def work_by_name(path):
        activities = [node for node in read(path).nodes.values() if node["label"] == "Activity"]
        return {node["name"]: (node.get("work_hours"), node.get("duration_hours")) for node in activities}

    original, copy = EXAMPLES / "cafe.csv", tmp_path / f"copy{ending.upper()}"
    write_outline(read_file(original, ReadOptions(), UTC).draft, {}, copy, UTC)
    assert work_by_name(copy) == work_by_name(original) != {}
