import json

import pytest

import ppneo
from tests.support.graph import comparable
from tests.support.plans import NOW, activity, house, plan, random_plan

AWKWARD = "Robert'}) DETACH DELETE n // \"`$x` \x1b[31m\n\u202e屋"


@pytest.fixture
def saved(tmp_path):
    def save(document):
        (tmp_path / "plan.json").write_text(json.dumps(document))
        return tmp_path / "plan.json"

    return save


def test_export_and_import_lose_nothing(graph, cli, saved, tmp_path):
    document = random_plan(5, 40) | {"people": [{"id": "p", "name": AWKWARD, "roles": ["r0"]}]}
    document["activities"].append(activity(AWKWARD, 1, "r0", deadline="2027-03-01", release_at="2027-01-05T09:00"))
    assert cli("import", saved(document)).code == 0
    assert cli("export", tmp_path / "one.json").code == 0
    graph.run("MATCH (n) DETACH DELETE n")
    cli("import", tmp_path / "one.json")
    graph.sync()
    cli("export", tmp_path / "two.json")
    assert (tmp_path / "one.json").read_text() == (tmp_path / "two.json").read_text()
    assert graph.results() == comparable(ppneo.schedule(document, now=NOW))
    assert graph.run("MATCH (p:Person)-[:HAS_ROLE]->(r) RETURN p.name, r.id") == [(AWKWARD, "r0")]
    types = graph.run("MATCH (n {id: $id}) RETURN valueType(n.deadline), valueType(n.release_at)", id=AWKWARD)
    assert types == [("DATE NOT NULL", "LOCAL DATETIME NOT NULL")]


def test_importing_again_updates_in_place(graph, cli, saved):
    document = house()
    cli("import", saved(document))
    graph.run("MATCH (n {id: 'furnish'}) SET n.colour = 'red', n.spent_hours = 5")
    before = graph.plan()
    cli("import", saved(document))
    assert graph.plan() == before
    document["deliverables"][0] |= {"owner": "gardener", "name": "Home"}
    cli("import", saved(document))
    assert graph.run("MATCH (role)-[:OWNS]->(n {id: 'house'}) RETURN role.id, n.name") == [("gardener", "Home")]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (plan(activity("a"), activity("a")), "'a' is used 2 times"),
        (plan({"name": "Nameless"}), "'Nameless' has no id"),
        (plan(activity("house")), "as the other kind of job"),
    ],
)
def test_an_import_that_cannot_work_writes_nothing(graph, cli, saved, document, words):
    graph.load(house())
    before = graph.plan()
    refused = cli("import", saved(document))
    assert refused.code == 2
    assert words in refused.err
    assert graph.plan() == before


def test_generate_writes_the_same_plan_to_a_file_and_to_the_database(graph, cli, tmp_path):
    assert cli("generate", "--jobs", 300, "--seed", 7, "--json").json["jobs"] == 300
    cli("generate", "--jobs", 300, "--seed", 7, "--out", tmp_path / "plan.json")
    graph.sync()
    assert graph.results() == comparable(ppneo.schedule(tmp_path / "plan.json", now=NOW))
    assert cli("show", "--limit", 300).out == cli("schedule", tmp_path / "plan.json", "--now", NOW).out


def test_schedule_needs_no_database_and_exits_1_on_problems(cli, saved):
    result = cli("schedule", saved(plan(activity("a", 2), activity("b", -1))), "--now", NOW, "--json")
    assert (result.code, result.json["problems"]) == (1, 1)
    assert [(job["id"], job["finish"]) for job in result.json["jobs"]] == [
        ("b", None),
        ("a", "2027-01-04T02:00:00+00:00"),
    ]
    assert cli("schedule", saved({}), "--now", "tomorrow").code == 2


def test_a_name_cannot_steer_the_terminal(cli, saved):
    lines = cli("schedule", saved(plan(activity("a", name=AWKWARD), activity("b")))).out.splitlines()
    assert len(lines) == 3
    assert r"\x1b[31m\n\u202e屋" in lines[1]
