import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from ppneo import PpneoError
from ppneo.store.statements import statement
from ppneo.sync.edits import NAMES
from tests.support.plans import activity, plan

ROW = "MATCH (n:Activity)-[:PRODUCES]->({id: $id}) WITH n ORDER BY n.position RETURN collect(n.id)"
MOVING_NOTHING = ("add_calendar", "add_person", "change_person")


def raw(graph, name, **parameters):
    """As any driver would run it."""
    text = statement(f"edits/{name}")
    parameters = dict.fromkeys(re.findall(r"\$(\w+)", text)) | parameters
    return graph.driver.execute_query(text, parameters).records[0]["refused"]


@pytest.mark.parametrize("name", NAMES)
def test_each_statement_runs_its_own_example_and_leaves_a_mark(built, name):
    if name != "add_person":
        built.edit("add_person", id="apprentice")
    if name != "add_calendar":
        built.edit("add_calendar", id="four days", days_off="2027-03-10")
        built.edit("set_role_calendar", id="architect", calendar="four days")
    if name != "add_person":
        built.edit("give_role", id="architect", person="apprentice")
    built.sync()
    example = built.one("RETURN " + re.search(r"// :param (.*)", statement(f"edits/{name}"))[1])
    before = built.plan()
    assert raw(built, name, **example) is None
    assert built.plan() != before
    assert built.one("MATCH (edit:PpneoEdit) RETURN count(edit)") == (name not in MOVING_NOTHING)
    assert built.sync()["problems"] == 0
    assert built.is_whole()


def test_order_within_a_deliverable(built):
    built.edit("add_activity", id="paint", deliverable="building", work_hours=8)
    built.edit("reorder_job", id="roof", before="walls")
    built.edit("move_job", id="plant", parent="building")
    assert built.one(ROW, id="building") == ["foundation", "roof", "walls", "paint", "plant"]
    built.edit("reorder_job", id="foundation")
    assert built.one(ROW, id="building") == ["roof", "walls", "paint", "plant", "foundation"]


def test_roles_come_and_go(built):
    built.edit("add_role", id="painter", person="somebody", hours_per_week=32)
    built.edit("assign_job", id="garden", role="painter")
    built.edit("assign_job", id="roof", role="painter")
    links = "MATCH ({id: 'painter'})-[link]-(n) RETURN type(link), n.id ORDER BY n.id"
    assert built.run(links) == [("OWNS", "garden"), ("ASSIGNED_TO", "roof"), ("HAS_ROLE", "somebody")]
    built.edit("delete_role", id="painter")
    assert built.sync()["jobs"] == 10
    assert built.one("MATCH (n {id: 'garden'}) RETURN COUNT { (n)<-[:OWNS]-() }") == 0


def test_the_command_line_reads_values_by_their_name(built, cli):
    text = "007 '}) DELETE n //"
    assert (
        cli("edit", "change_job", "walls", "work_hours=1.5", f"name={text}", "deadline=2027-03-01", "done=no").code == 0
    )
    stored = "MATCH (n {id: 'walls'}) RETURN n.work_hours, n.name, n.deadline = date('2027-03-01'), n.done"
    assert built.run(stored) == [(1.5, text, True, False)]
    cli("edit", "change_job", "walls", "deadline=")
    assert built.run(stored) == [(1.5, text, None, False)]


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("paint", {}, "There is no edit 'paint'"),
        ("add_activity", {"id": "house"}, "'house' is taken"),
        ("add_activity", {"id": "x", "deliverable": "shed"}, "no deliverable 'shed'"),
        ("add_deliverable", {"id": "x", "owner": "nobody"}, "no role 'nobody'"),
        ("add_role", {}, "Give an id"),
        ("add_role", {"id": "x", "hours_per_week": 0}, "hours_per_week 0"),
        ("change_job", {"id": "wall", "work_hours": 1}, "no job 'wall'"),
        ("change_job", {"id": "walls", "work_hour": 1}, "did you mean work_hours?"),
        ("change_job", {"id": "walls", "work_hours": -1}, "is negative"),
        ("change_job", {"id": "walls", "deadline": "soon"}, "is not a time"),
        ("change_job", {"id": "house", "work_hours": 1}, "takes no 'work_hours'"),
        ("finish_activity", {"id": "house"}, "no activity 'house'"),
        ("reorder_job", {"id": "walls", "before": "plant"}, "move the job first"),
        ("remove_dependency", {"id": "walls", "on": "roof"}, "does not depend on"),
        ("delete_job", {"id": "building"}, "has 3 jobs inside"),
        ("add_dependency", {"id": "walls", "on": "walls"}, "cycle: 'walls' waits for 'walls'."),
        (
            "add_dependency",
            {"id": "walls", "on": "house"},
            "cycle: 'walls' waits for 'house', which waits for 'walls'.",
        ),
        ("add_dependency", {"id": "design", "on": "plant"}, "'design' waits for 'plant', which waits for 'design'."),
        ("add_dependency", {"id": "walls", "on": "roof"}, "cycle: 'roof' waits for 'walls', which waits for 'roof'."),
        (
            "add_dependency",
            {"id": "draw", "on": "garden"},
            "'garden', which waits for 'plant', which waits for 'design'",
        ),
        ("move_job", {"id": "house", "parent": "garden"}, "cycle: 'house' inside 'garden' inside 'house'."),
        (
            "move_job",
            {"id": "plant", "parent": "design"},
            "cycle: 'design' waits for 'plant', which waits for 'design'.",
        ),
    ],
)
def test_a_refused_edit_says_why_and_changes_nothing(built, name, values, words):
    before = built.plan()
    with pytest.raises(PpneoError, match=re.escape(words)):
        built.edit(name, **values)
    assert built.plan() == before
    assert built.is_whole()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("reorder_job", {"id": "roof", "before": "foundation"}),
        ("change_job", {"id": "roof", "position": 0}),
        ("change_job", {"id": "walls", "done": False}),
    ],
)
def test_an_order_that_contradicts_a_dependency_is_refused(built, name, values):
    built.edit("finish_activity", id="walls")
    built.edit("add_dependency", id="roof", on="foundation")
    built.edit("add_dependency", id="walls", on="roof")
    with pytest.raises(PpneoError, match="would close a cycle"):
        built.edit(name, **values)


def test_a_cycle_that_was_there_does_not_block_other_edits(built):
    assert raw(built, "add_dependency", id="walls", on="roof") is None
    built.edit("add_dependency", id="furnish", on="plant")
    assert "There is a cycle" in built.sync()["messages"][0]
    with pytest.raises(PpneoError, match="would close a cycle: 'building' waits for 'roof'"):
        built.edit("add_dependency", id="walls", on="furnish")


def test_links_both_ways_that_can_be_scheduled_are_accepted(built):
    built.edit("add_dependency", id="plant", on="building", type="SS")
    built.edit("add_dependency", id="building", on="plant", type="FF")
    assert built.sync()["problems"] == 0


@pytest.mark.parametrize(("name", "place"), [("add_activity", "deliverable"), ("move_job", "parent")])
def test_a_job_goes_last_also_where_the_others_have_no_position(graph, name, place):
    row = [activity(id, produces="d", position=position) for id, position in (("y", None), ("x", None), ("z", 2.5))]
    graph.load(plan(*row, *[activity("a")] * (name == "move_job"), deliverables=[{"id": "d"}]))
    graph.edit(name, **{"id": "a", place: "d"})
    assert graph.one(ROW, id="d") == ["z", "x", "y", "a"]


@pytest.mark.parametrize("wrapped", [True, False])
def test_of_two_halves_added_at_once_one_is_refused(graph, wrapped):
    ids = [(f"a{n}", f"b{n}", f"c{n}", f"d{n}") for n in range(15)]
    graph.load(plan(*(activity(id, 1, None) for four in ids for id in four)))
    graph.sync()
    together = threading.Barrier(2)

    def add(id, on):
        together.wait()
        try:
            return graph.edit("add_dependency", id=id, on=on) if wrapped else raw(graph, "add_dependency", id=id, on=on)
        except PpneoError as refusal:
            return str(refusal)

    with ThreadPoolExecutor(2) as pool:
        for a, b, c, d in ids:
            assert list(pool.map(add, (a, c), (b, d))) == [None, None]
            (refusal,) = filter(None, pool.map(add, (b, d), (c, a)))
            assert "would close a cycle" in refusal
    assert graph.sync()["problems"] == 0


@pytest.mark.parametrize("synced", [True, False])
def test_the_check_gets_through_a_ladder_of_diamonds(graph, synced):
    rungs = [
        activity(f"{side}{n}", depends_on=[f"l{n - 1}", f"r{n - 1}"] * bool(n)) for n in range(1100) for side in "lr"
    ]
    graph.load(plan(*rungs, activity("other")))
    if synced:
        graph.sync()
    graph.edit("add_dependency", id="other", on="l1099")
    assert "would close a cycle: 'l0' waits for 'other', which waits for 'l1099'" in raw(
        graph, "add_dependency", id="l0", on="other"
    )
