"""What the listener tells the service about a commit, and what it keeps to itself."""

import pytest

import ppneo
from ppneo.store.listener import read_listener
from ppneo.store.schema import initialise
from tests.support.foreign import add_foreign_data
from tests.support.plans import NOW, activity, at, plan

TWO_COMPONENTS = plan(activity("a"), activity("b", depends_on={"id": "a", "lag_hours": 1}), activity("c", 1, "s")) | {
    "calendars": [{"id": "office"}, {"id": "spare"}],
    "people": [{"id": "ann", "roles": ["s"], "calendar": "office"}],
}
EDITS = {
    "MATCH (n {id: 'a'}) SET n.work_hours = 5": "a",
    "MATCH (n {id: 'a'}) REMOVE n.work_hours": "a",
    "MATCH (n {id: 'a'}) SET n = {id: 'a'}": "a",
    "MATCH (n {id: 'a'}) SET n.finish = datetime()": "a",
    "MATCH (n {id: 'a'}) REMOVE n:Activity": "a",
    "MATCH (n {id: 'a'}) SET n:Deliverable": "a",
    "MATCH (n {id: 'c'}) DETACH DELETE n": "cs",
    "MATCH (n {id: 'c'}), (other {id: 'a'}) CREATE (n)-[:DEPENDS_ON]->(other)": "ac",
    "MATCH ({id: 'b'})-[link:DEPENDS_ON]->() SET link.lag_hours = 2": "ab",
    "MATCH ({id: 'b'})-[link:DEPENDS_ON]->() DELETE link": "ab",
    "MATCH (n:Calendar {id: 'office'}) SET n.week = ['Mon 09:00-10:00']": "s",
    "MATCH (n:Calendar {id: 'office'}) DETACH DELETE n": "s",
    "MATCH (n:Person) REMOVE n:Person": "s",
    "MATCH (:Person)-[link:HAS_ROLE]->() DELETE link": "s",
    "MATCH (n:Role {id: 'r'}), (other:Calendar {id: 'office'}) CREATE (n)-[:FOLLOWS]->(other)": "r",
    "MATCH (n {id: 'a'}) SET n.colour = 'red', n:Favourite": "",
    "MATCH (n {id: 'a'}) CREATE (n)<-[:DEPENDS_ON]-(:Invoice {id: 'a', work_hours: 1})": "",
    "MATCH (n:Calendar {id: 'spare'}) SET n.week = ['Mon 09:00-10:00']": "",
    "CREATE (:Person {id: 'stranger'}), (:Activity {id: 'theirs', start: 'early'})": "",
    "CREATE (:Activity {id: 'theirs', component: '0123456789abcdef'})": "",
}


def marks(graph):
    rows = graph.run("MATCH (mark:PpneoEdit) RETURN mark.nodes, mark.components")
    return [(set(nodes), set(keys)) for nodes, keys in rows]


def lapses(graph):
    return read_listener(graph.database.read).lapses


def test_a_commit_gets_one_mark_with_the_nodes_that_it_affects_and_their_keys(graph):
    lapses_of_edits = 0
    for edit, affected in EDITS.items():
        graph.run("MATCH (n:!PpneoSingleton) DETACH DELETE n")
        graph.load(TWO_COMPONENTS)
        graph.sync()
        assert marks(graph) == []
        rows = graph.run("MATCH (n:Activity|Role) WHERE n.id IN $ids RETURN id(n), n.component", ids=list(affected))
        before = lapses(graph)
        graph.run(edit)
        assert marks(graph) == ([tuple(map(set, zip(*rows, strict=True)))] if affected else []), edit
        lapses_of_edits += lapses(graph) - before
    assert lapses_of_edits == 0


def test_the_mark_is_part_of_the_commit_and_a_saved_edit_still_has_one(built):
    with built.driver.session() as session, session.begin_transaction() as undone:
        undone.run("MATCH (n {id: 'walls'}) SET n.work_hours = 1").consume()
        undone.rollback()
    assert marks(built) == []
    built.edit("change_job", id="walls", work_hours=2)
    [by_saved_edit] = marks(built)
    built.sync()
    built.run("MATCH (n {id: 'walls'}) SET n.work_hours = 3")
    assert marks(built) == [by_saved_edit]


def test_our_own_results_leave_no_mark(built, cli):
    before = lapses(built)
    assert built.sync(now=at(50), only="walls")["written"]
    assert cli("partition", "--parts", 2).code == 0
    with ppneo.connect() as connection:
        connection.forecast(now=NOW, runs=5, write=True)
    assert (marks(built), lapses(built)) == ([], before)


def test_with_a_label_of_its_own_no_disguise_leaves_a_mark(graph):
    initialise(graph.database, only_label="Plan")
    graph.load(TWO_COMPONENTS)
    graph.sync()
    before = lapses(graph)
    add_foreign_data(graph, seed=1, disguised=True)
    graph.run("MATCH (n:!Plan&!PpneoSingleton&!PpneoSchedule&!PpneoRun) SET n.work_hours = 77")
    graph.run("MATCH (n:!Plan&!PpneoSingleton&!PpneoSchedule&!PpneoRun&!PpneoEdit) DETACH DELETE n")
    assert (marks(graph), lapses(graph)) == ([], before)

    leaving = graph.one("MATCH (n {id: 'a'}) REMOVE n:Plan RETURN id(n)")
    assert [nodes for nodes, _ in marks(graph)] == [{leaving}]


def test_a_huge_commit_leaves_an_empty_mark_and_a_lapse(graph):
    before = lapses(graph)
    graph.run("UNWIND range(1, 1000) AS n CREATE (:Activity {id: 'j' + n})")
    assert ([len(nodes) for nodes, _ in marks(graph)], lapses(graph)) == ([1000], before)
    graph.run("MATCH (mark:PpneoEdit) DELETE mark")
    graph.run("UNWIND range(1, 1001) AS n CREATE (:Activity {id: 'k' + n})")
    assert (marks(graph), lapses(graph)) == ([(set(), set())], before + 1)


@pytest.mark.parametrize("saved", [False, True])
def test_marks_do_not_pile_up(built, saved):
    built.run("UNWIND range(1, 999) AS n CREATE (:PpneoEdit {nodes: [-1], components: []})")
    before = lapses(built)
    for hours in range(1, 4):
        if saved:
            built.edit("change_job", id="walls", work_hours=hours)
        else:
            built.run("MATCH (n {id: 'walls'}) SET n.work_hours = $hours", hours=hours)
    added = len(marks(built)) - 999
    assert (added <= 1, lapses(built) - before) == (True, 3 - added)


def test_a_database_that_ppneo_does_not_use_is_left_as_it_is(graph):
    graph.run("MATCH (n) DETACH DELETE n")
    graph.run("CREATE (:Activity {id: 'a', work_hours: 1})")
    assert graph.one("MATCH (n) RETURN count(n)") == 1


def test_the_settings_are_found_again_on_another_node(built):
    """The listener remembers their node, which may come to be another of ppneo's own."""
    built.run("CREATE (:Activity {id: 'first'})")
    built.run("MATCH (mark:PpneoEdit) DELETE mark")
    built.run("MATCH (old:PpneoSingleton {name: 'graph'}) SET old.name = 'former'")
    built.run("CREATE (:PpneoSingleton {name: 'graph', only_label: 'Ours'})")
    built.run("CREATE (:Activity {id: 'theirs'})")
    assert marks(built) == []
    built.run("CREATE (:Activity:Ours {id: 'ours'})")
    assert len(marks(built)) == 1


def test_status_says_that_it_is_loaded_and_whether_it_fits_this_ppneo(graph, cli, monkeypatch):
    assert cli("plugin", "status", "--json").json == {"loaded": True, "up_to_date": True, "refuse_cycles": False}
    assert "Plugin     loaded\n" in cli("status").out
    monkeypatch.setattr("ppneo.plugin.source.version", lambda: "newer")
    assert "built by another ppneo" in cli("plugin", "status").out
