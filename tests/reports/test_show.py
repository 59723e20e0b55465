"""The outline that `ppneo show` and `ppneo schedule` print."""

import json

import pytest

import ppneo
from tests.support.plans import NOW, activity, at, house, plan, random_plan, role, shops


def column(table, name):
    header, *rows = table.splitlines()
    following = header.split()[header.split().index(name) + 1 :]
    stop = header.index(following[0]) if following else None
    return [row[header.index(name) : stop].rstrip() for row in rows]


def test_the_house_is_in_order_and_indented_with_the_names_of_its_roles(synced, cli):
    synced(house())
    table = cli("show").out
    assert list(zip(column(table, "name"), column(table, "role"), strict=True)) == [
        ("House", ""),
        ("  Design", ""),
        ("    Design the house and garden", "Architect"),
        ("  Building", ""),
        ("    Lay the foundation", "Contractor"),
        ("    Mason the walls", "Contractor"),
        ("    Build the roof", "Contractor"),
        ("  Garden", ""),
        ("    Create the garden", "Gardener"),
        ("  Furnish", "Owner"),
    ]
    jobs = cli("show", "--json").json["jobs"]
    assert [job["id"] for job in jobs[:3]] == ["design", "draw", "house"]
    assert " ".join(jobs[0]) == "id name kind role start finish latest_finish critical late_hours problem"


def test_notes_tell_done_from_late_and_from_not_yet_synced(graph, cli):
    over = {"id": "over", "parts": [{"id": "part", "activities": [activity("did", done=True)]}]}
    graph.load(plan(activity("slow", 60, deadline=at(10)), deliverables=[over]))
    graph.sync()
    graph.run("CREATE (:Deliverable {id: 'new'})<-[:PRODUCES]-(:Activity {name: 'Without an id'})")
    table = cli("show").out
    assert list(zip(column(table, "name"), column(table, "notes"), strict=True)) == [
        ("slow", "critical, 2d 2h late"),
        ("new", "not scheduled yet"),
        ("  Without an id", "not scheduled yet"),
        ("over", "done"),
        ("  part", "done"),
        ("    did", "done"),
    ]
    assert column(cli("query", "late").out, "late_hours") == ["2d 2h"]
    assert cli("query", "late", "--csv").out.endswith(",50.0\n")
    assert cli("query", "late", "--json").json["rows"][0]["late_hours"] == 50


@pytest.mark.parametrize("document", [shops(), *(random_plan(seed, role_ends=False) for seed in range(3))])
def test_a_file_prints_as_the_database_does_and_a_limit_gives_the_first_lines(synced, cli, tmp_path, document):
    synced(document)
    (tmp_path / "plan.json").write_text(json.dumps(document))
    table = cli("show").out
    assert table == cli("schedule", tmp_path / "plan.json", "--now", NOW).out
    names = column(table, "name")
    for limit in range(1, len(names), 3):
        assert column(cli("show", "--limit", limit).out, "name") == names[:limit]


def test_problems_stay_in_sight_when_the_list_is_cut(synced, cli):
    steps = [activity(f"step{number}") for number in range(6)]
    synced(plan(activity("bad", "much"), deliverables=[{"id": "whole", "activities": steps}]))
    shown = cli("show", "--limit", 3)
    assert column(shown.out, "name") == ["whole", "  step0", "... bad"]
    assert "'much'" in column(shown.out, "notes")[-1]
    assert "--limit shows more" in shown.err


def test_jobs_inside_each_other_or_in_two_places_are_listed_once(graph, cli):
    circle = [{"id": "x", "part_of": "y", "activities": [activity("a")]}, {"id": "y", "part_of": "x"}]
    graph.load(plan(deliverables=[*circle, {"id": "p", "activities": [activity("b")]}, {"id": "q"}]))
    graph.run("MATCH (b:Activity {id: 'b'}), (q:Deliverable {id: 'q'}) CREATE (b)-[:PRODUCES]->(q)")
    assert column(cli("show").out, "name") == ["p", "  b", "q", "x", "  y", "  a"]
    assert len(set(column(cli("show", "--limit", 4).out, "id"))) == 4


def test_a_very_deep_outline_stays_narrow(graph, cli):
    nested = [{"id": f"d{depth}", "part_of": f"d{depth - 1}"} for depth in range(1, 1500)]
    graph.load(plan(deliverables=[{"id": "d0"}, *nested], roles=[role("r")]))
    names = column(cli("show", "--limit", 1500).out, "name")
    assert names[-1] == " " * 24 + "[1499] d1499"
    assert column(cli("show", "--limit", 20).out, "name") == names[:20]


def test_the_shops_work_in_whole_hours_of_a_weekday():
    times = [job[end] for job in ppneo.schedule(shops(), now=NOW) for end in ("start", "finish") if job[end]]
    assert len(times) > 100
    assert [time for time in times if time.minute or not 8 <= time.hour <= 17 or time.weekday() > 4] == []
