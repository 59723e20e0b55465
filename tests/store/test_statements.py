import re

import pytest

from ppneo.bundled import CYPHER
from ppneo.store.schema import initialise
from ppneo.store.statements import statement


def operators(graph, text):
    parameters = dict.fromkeys(re.findall(r"\$(\w+)", text))
    steps = [graph.driver.execute_query(f"EXPLAIN {text}", parameters).summary.plan]
    for step in steps:
        steps += step.get("children", [])
    # Marks of edits are few, and only looked through for a job that has just been added.
    return [step["operatorType"] for step in steps if "mark:PpneoEdit" not in step["args"].get("Details", "")]


@pytest.mark.usefixtures("graph_without_schema")
def test_no_statement_scans_for_each_row_while_the_statistics_are_lopsided(graph):
    """Halfway through a first import, some labels are large and the indexes of others look empty."""
    initialise(graph.database)
    graph.run("UNWIND range(1, 2000) AS n CREATE (:Deliverable {id: 'd' + n})")
    files = [
        file
        for folder in ("sync", "transfer", "partition", "ownership", "baselines")
        for file in (CYPHER / folder).glob("*.cypher")
    ]
    names = [f"{file.parent.name}/{file.stem}" for file in files]
    batched = [
        name
        for name in names
        if "UNWIND" in statement(name) and name not in ("sync/record_run", "sync/write_calendar_hours")
    ]
    assert len(batched) > 20
    assert [name for name in batched if "Scan" in " ".join(operators(graph, statement(name)))] == []
