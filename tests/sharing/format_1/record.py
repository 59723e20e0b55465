"""Makes the files in this folder, by having the release of format 1 write to a real Neo4j.

    NEO4J_URI=... NEO4J_PASSWORD=... python -m tests.sharing.format_1.record CHECKOUT

CHECKOUT is commit da2730c with its `.venv` installed. The database must be new.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import neo4j

from tests.support.plans import NOW

HERE = Path(__file__).parent
BY_HAND = """
CREATE (:Person {id: 'chef', name: 'Chef'})-[:HAS_ROLE]->(cook:Role {id: 'cook'}),
       (cook)-[:FOLLOWS]->(:Calendar {id: 'kitchen'}),
       (:Activity {id: 'fry', work_hours: 2, colour: 'red'})-[:ASSIGNED_TO]->(cook),
       (:Activity {id: 'eaten', done: true}), (:Role {id: 'idle'}),
       (hen:Activity {id: 'hen'})-[:DEPENDS_ON]->(:Activity {id: 'egg'})-[:DEPENDS_ON]->(hen)
"""


def record(checkout, driver):
    def ppneo(*arguments):
        done = subprocess.run([checkout / ".venv/bin/ppneo", *arguments], cwd=checkout)
        assert done.returncode in (0, 1), arguments

    for example in ("house.json", "shops.json", "cafe.csv"):
        ppneo("import", f"examples/{example}")
    driver.execute_query(BY_HAND)
    ppneo("sync", "--now", NOW)
    ppneo("partition", "--parts", "2")
    # These edits still wait for a sync: one has a borrowed component key, and one left a placeholder Schedule.
    ppneo("edit", "add_activity", "wash", "role=cook", "work_hours=1")
    ppneo("edit", "add_activity", "shop", "work_hours=1")
    ppneo("edit", "add_dependency", "fry", "on=shop")
    ppneo("export", HERE.resolve() / "exported.json")
    (HERE / "graph.cypher").write_text(";\n".join([*_schema(driver), _data(driver)]) + "\n", encoding="utf-8")
    shutil.copytree(checkout / "cypher" / "edits", HERE / "edits", dirs_exist_ok=True)


def _schema(driver):
    constraints = "SHOW CONSTRAINTS YIELD createStatement"
    indexes = "SHOW RANGE INDEXES YIELD createStatement, owningConstraint WHERE owningConstraint IS NULL"
    return [row["createStatement"] for query in (constraints, indexes) for row in driver.execute_query(query).records]


def _data(driver):
    nodes = driver.execute_query("MATCH (n) RETURN id(n), labels(n), properties(n)").records
    links = driver.execute_query("MATCH (a)-[r]->(b) RETURN id(a), type(r), properties(r), id(b)").records
    patterns = [f"(n{id}:{':'.join(labels)} {_literal(values)})" for id, labels, values in nodes]
    patterns += [f"(n{a})-[:{type} {_literal(values)}]->(n{b})" for a, type, values, b in links]
    return "\n".join(f"CREATE {pattern}" for pattern in patterns)


def _literal(value):
    match value:
        case dict():
            # The name of the machine that recorded this is nobody's business.
            value = value | {name: "ppneo sync" for name in ("holder", "writer") if name in value}
            return "{" + ", ".join(f"{name}: {_literal(each)}" for name, each in sorted(value.items())) + "}"
        case list():
            return "[" + ", ".join(map(_literal, value)) + "]"
        case neo4j.time.DateTime():
            return (
                f"{'datetime' if value.tzinfo else 'localdatetime'}('{value.iso_format().replace('.000000000', '')}')"
            )
        case neo4j.time.Date():
            return f"date('{value.iso_format()}')"
    return json.dumps(value, ensure_ascii=False)


if __name__ == "__main__":
    login = "neo4j", os.environ["NEO4J_PASSWORD"]
    with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=login, notifications_min_severity="OFF") as driver:
        record(Path(sys.argv[1]).resolve(), driver)
