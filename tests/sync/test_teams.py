"""Teams, people and the past, on their way through the graph."""

import json
from datetime import UTC, datetime

import pytest

import ppneo
from ppneo import PpneoError
from ppneo.sync import service, sweeper
from tests.support.graph import comparable, native
from tests.support.plans import NOW, activity, at, joinery, many_team_plans, plan, role, spans
from tests.support.processes import eventually

MONDAY = "2027-03-01"
TO_ROLES = """
MATCH ({id: $id})-[link:ASSIGNED_TO|CAN_BE_DONE_BY]->(role)
RETURN type(link), role.id, coalesce(link.units, link.work_hours) ORDER BY type(link), role.id
"""


@pytest.fixture
def firm(graph):
    graph.load(joinery())
    graph.sync(now=MONDAY)
    return graph


def stored(graph, id, *names):
    return native(graph.one("MATCH (n {id: $id}) RETURN [name IN $names | n[name]]", id=id, names=names))


def finish(graph, id):
    graph.sync(now=MONDAY)
    return f"{graph.results()[id]['finish']:%m-%d %H:%M}"


@pytest.mark.parametrize("options", [{}, {"preemption": False, "let_finish": 2}], ids=str)
def test_a_sync_stores_what_the_file_gives_and_check_agrees(graph, monkeypatch, options):
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "300")
    document = many_team_plans(range(60))
    graph.load(document)
    graph.sync(**options)
    assert graph.results() == comparable(ppneo.schedule(document, now=NOW, **options))
    assert graph.violations() == []
    assert graph.sync(**options)["written"] == 0


def test_the_file_and_the_graph_need_the_same_attention(graph, cli, tmp_path):
    document = many_team_plans(range(25))
    for person in document["people"][::2]:
        del person["calendar"]
    (tmp_path / "plan.json").write_text(json.dumps(document))
    graph.load(document)
    graph.sync()
    rows = cli("query", "attention", "--json").json["rows"]
    assert {row["kind"] for row in rows} >= {"clash", "used_up"}
    from_file = cli("schedule", tmp_path / "plan.json", "--now", NOW, "--json").json["attention"]
    assert from_file == [row["detail"] for row in rows if row["kind"] != "unassigned"]


def test_an_export_holds_every_input(graph, tmp_path):
    document = many_team_plans(range(10))
    graph.load(document)
    assert graph.fresh(tmp_path) == comparable(ppneo.schedule(document, now=NOW))


def test_logging_work_starts_it_and_counts_down_what_remains(firm):
    names = "spent_hours", "remaining_hours", "actual_start"
    began = datetime(2027, 2, 26, 8, tzinfo=UTC)
    firm.edit("log_work", id="treads", hours=6, at=began)
    assert stored(firm, "treads", *names) == [6, None, began]
    firm.edit("log_work", id="treads", hours=2, remaining_hours=5)
    firm.edit("log_work", id="treads", hours=1.5)
    assert stored(firm, "treads", *names, "work_hours") == [9.5, 3.5, began, 36]
    assert finish(firm, "treads") == "03-01 11:30"


def test_a_stamp_from_the_clock_holds_nothing_back_in_a_schedule_of_an_earlier_now(graph):
    graph.load(plan(activity("a"), activity("b", depends_on=["a"]), activity("c", 3, "s")))
    graph.edit("finish_activity", id="a")
    graph.edit("log_work", id="c", hours=1)
    assert abs((datetime.now(UTC) - stored(graph, "a", "actual_finish")[0]).total_seconds()) < 3600
    graph.sync(now="2020-01-06")
    assert {graph.results()[id]["start"] for id in "bc"} == {datetime(2020, 1, 6, tzinfo=UTC)}
    assert graph.violations() == []


def test_finishing_keeps_its_date_until_the_work_is_reopened(firm):
    ended = datetime(2027, 2, 26, 15, tzinfo=UTC)
    firm.edit("finish_activity", id="draw", at=ended)
    firm.edit("finish_activity", id="draw")
    assert stored(firm, "draw", "done", "actual_finish") == [True, ended]
    firm.edit("change_job", id="draw", done=False)
    assert stored(firm, "draw", "done", "actual_finish") == [False, None]
    assert finish(firm, "draw") == "03-02 14:00"


def test_logging_work_pins_the_chosen_candidate(firm):
    firm.edit("log_work", id="cut", hours=1, at="2027-02-26T08:00")
    assert firm.run(TO_ROLES, id="cut") == [
        ("ASSIGNED_TO", "helper", None),
        ("CAN_BE_DONE_BY", "helper", 16),
        ("CAN_BE_DONE_BY", "joiner", None),
    ]
    firm.edit("finish_activity", id="treads")
    assert finish(firm, "cut") == "03-05 11:00"
    assert firm.results()["cut"]["chosen_role"] == "helper"


def test_a_new_hire_keeps_to_their_own_days(firm, cli):
    for words in (
        ["add_calendar", "three days", "week=Wed-Fri 08:00-16:00"],
        ["add_person", "new", "name=New hire", "calendar=three days"],
        ["add_role", "polisher", "person=new"],
        ["add_activity", "polish", "role=polisher", "work_hours=32"],
    ):
        assert cli("edit", *words).code == 0
    assert finish(firm, "polish") == "03-10 16:00"
    firm.edit("add_days_off", id="three days", days="2027-03-03..2027-03-05")
    assert finish(firm, "polish") == "03-17 16:00"
    firm.edit("remove_days_off", id="three days", days="2027-03-04")
    assert stored(firm, "three days", "days_off") == [["2027-03-03", "2027-03-05"]]
    assert finish(firm, "polish") == "03-12 16:00"


def test_the_command_line_assigns_teams_units_and_candidates(firm, cli):
    assert cli("edit", "assign_job", "mount", "roles=fitter,helper=0.5").code == 0
    assert firm.run(TO_ROLES, id="mount") == [("ASSIGNED_TO", "fitter", None), ("ASSIGNED_TO", "helper", 0.5)]
    assert cli("edit", "assign_job", "mount", "role=racks", "units=2").code == 0
    assert firm.run(TO_ROLES, id="mount") == [("ASSIGNED_TO", "racks", 2)]
    assert cli("edit", "change_job", "mount", "candidates=fitter,helper=9").code == 0
    assert firm.run(TO_ROLES, id="mount") == [("CAN_BE_DONE_BY", "fitter", None), ("CAN_BE_DONE_BY", "helper", 9)]


def test_one_hand_over_gives_every_project_its_finish_back(firm):
    firm.edit("change_role", id="designer", available_until="2027-02-26")
    firm.edit("change_role", id="helper", available_until="2027-02-26")
    assert firm.sync(now=MONDAY)["problems"]
    firm.edit("add_role", id="temp", calendar="workshop")
    firm.edit("hand_over", id="designer", to="sales")
    firm.edit("hand_over", id="helper", to="temp")
    assert firm.sync(now=MONDAY)["problems"] == 0
    assert firm.run(TO_ROLES, id="measure") == [("ASSIGNED_TO", "designer", None)]
    assert firm.run(TO_ROLES, id="fit") == [("ASSIGNED_TO", "fitter", None), ("ASSIGNED_TO", "temp", None)]
    assert firm.run(TO_ROLES, id="cut") == [("CAN_BE_DONE_BY", "joiner", None), ("CAN_BE_DONE_BY", "temp", 16)]


def test_a_deliverable_is_handed_over_without_its_done_work(built):
    built.edit("finish_activity", id="foundation")
    built.edit("hand_over", id="contractor", to="owner")
    assert built.run("MATCH (role)-[:OWNS]->({id: 'building'}) RETURN role.id") == [("owner",)]
    assert built.run(TO_ROLES, id="foundation") == [("ASSIGNED_TO", "contractor", None)]


def test_a_refused_edit_says_why_and_changes_nothing(firm):
    before = firm.plan()
    for name, values, words in [
        ("log_work", {"id": "draw"}, "Give hours"),
        ("log_work", {"id": "draw", "hours": -1}, "negative"),
        ("log_work", {"id": "draw", "hours": 1, "at": "noon"}, "is not a time"),
        ("log_work", {"id": "cut", "hours": 1, "role": "sales"}, "no candidate"),
        ("assign_job", {"id": "cut", "role": "sales"}, "one of its candidates"),
        ("assign_job", {"id": "draw", "roles": "sales,nobody"}, "no role 'nobody'"),
        ("assign_job", {"id": "draw", "roles": "sales,sales"}, "named twice"),
        ("assign_job", {"id": "draw", "roles": "sales=0"}, "units"),
        ("add_role", {"id": "new", "calendar": "never"}, "no calendar 'never'"),
        ("add_person", {"id": "manager"}, "is taken"),
        ("add_calendar", {"id": "new", "week": "sometimes"}, "week"),
        ("add_days_off", {"id": "workshop", "days": "2027-02-30"}, "days"),
        ("remove_days_off", {"id": "workshop", "days": "2027-03-01"}, "None of those days is off"),
        ("give_role", {"id": "sales", "person": "nobody"}, "no person 'nobody'"),
        ("hand_over", {"id": "sales", "to": "sales"}, "another role"),
    ]:
        with pytest.raises(PpneoError, match=words):
            firm.edit(name, **values)
    assert firm.plan() == before


def test_edits_leave_another_programs_people_and_calendars_alone(firm):
    firm.run("CREATE (:Person {id: 'customer'}), (:Calendar {id: 'moon phases'})")
    with pytest.raises(PpneoError, match="The plan has no person"):
        firm.edit("change_person", id="customer", name="Changed")
    with pytest.raises(PpneoError, match="The plan has no calendar"):
        firm.edit("add_days_off", id="moon phases", days=MONDAY)


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_persons_calendar_joins_and_parts_their_roles_under_the_service(graph, serve, monkeypatch, is_marked):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    always = {"id": "always", "week": ["Mon-Sun 00:00-24:00"]}
    jobs = activity("a", 4), activity("b", 4, "s")
    graph.load(plan(*jobs) | {"people": [{"id": "p", "roles": ["r", "s"]}], "calendars": [always]})
    serve()
    if is_marked:
        monkeypatch.setattr(sweeper.Sweeper, "_sweep", lambda _: None)
    for name, values, cypher, start_of_b in [
        ("set_person_calendar", {"id": "p", "calendar": "always"}, "CREATE (p)-[:FOLLOWS]->(c)", 4),
        ("add_days_off", {"id": "always", "days": "2027-01-04"}, "SET c.days_off = '2027-01-04'", 28),
        ("give_role", {"id": "r", "person": None}, "MATCH (p)-[link]->({id: 'r'}) DELETE link", 24),
        ("set_person_calendar", {"id": "p", "calendar": None}, "MATCH (p)-[link]->(c) DELETE link", 0),
    ]:
        if is_marked:
            graph.edit(name, **values)
        else:
            graph.run(f"MATCH (p:Person), (c:Calendar) {cypher}")
        eventually(lambda start=start_of_b: graph.is_whole() and spans(graph.results())["b"] == (start, start + 4))
        assert graph.violations() == []


def test_an_appointment_passes_as_the_clock_moves_on(graph):
    meeting = {"id": "meeting", "duration_hours": 2, "fixed_start": at(4), "assigned_to": "r"}
    graph.load(plan(meeting, roles=[role("r")]))
    for now, expected in [(0, {"meeting": (4, 6)}), (5, {"meeting": (5, 6)}), (6, {})]:
        graph.sync(now=at(now))
        assert (spans(graph.results()), graph.violations()) == (expected, [])


def test_partitions_keep_teams_and_candidates_with_their_work(graph, cli):
    pairs = [activity(f"a{n}", 1, [], candidates=[f"r{n}", f"s{n}"]) for n in range(8)]
    teams = [activity(f"b{n}", 1, [f"s{n}", f"t{n}"]) for n in range(8)]
    graph.load(plan(*pairs, *teams, roles=[role(f"{letter}{n}") for letter in "rst" for n in range(8)]))
    assert cli("partition", "--parts", 4).code == 0
    assert graph.one("MATCH (job:Activity)-->(role:Role) WHERE job.partition = role.partition RETURN count(*)") == 32
