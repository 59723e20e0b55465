"""`whatif` and `advise`, held to what the statements of `cypher/edits/` and a sync really do."""

import json
import shlex
from collections import Counter
from datetime import UTC

import pytest

import ppneo
from ppneo import PpneoError
from ppneo.comparing.edits import jobs, progress, staff
from ppneo.formats.json_output import items_of
from ppneo.plan.properties import TIMES
from ppneo.plan.times import parse_time, to_seconds
from ppneo.store import snapshots
from ppneo.store.transfer import load_plan
from ppneo.sync.edits import NAMES
from ppneo.sync.whatif import edited
from tests.support.editing import Editor
from tests.support.plans import NOW, at, joinery, many_team_plans, shops, spans
from tests.support.processes import eventually

MONDAY = "2027-03-01"


def as_objects(draft):
    """The nodes of a plan with their links, in a form in which equal values are equal."""

    def plain(name, value):
        if name.endswith("_stamp"):
            return "a stamp"
        return to_seconds(parse_time(value), UTC) // 600 if name in TIMES else value

    def without_whole_fractions(item):
        return json.loads(json.dumps(item), parse_int=float)

    items = [{name: plain(name, value) for name, value in item.items()} for item in items_of(draft)]
    for item in items:
        item |= {
            name: "by the clock" for name in ("actual_start", "actual_finish") if f"ppneo_{name[7:]}_stamp" in item
        }
        item |= {
            name: sorted(without_whole_fractions(value), key=lambda each: json.dumps(each, sort_keys=True))
            for name, value in item.items()
            if isinstance(value, list)
        }
    return dict(zip(zip(draft.kind.tolist(), draft.column("id"), strict=True), items, strict=True))


def refusal(work):
    try:
        work()
    except PpneoError as error:
        return "a cycle" if "would close a cycle" in str(error) else str(error)
    return None


def test_every_statement_has_its_function():
    assert [name for name in NAMES if not any(hasattr(module, name) for module in (jobs, progress, staff))] == []


def test_each_edit_leaves_the_same_plan_in_memory_as_in_the_graph_or_is_refused_alike(graph):
    graph.load(many_team_plans([1, 2, 4]))
    graph.edit("add_calendar", id="office")
    graph.edit("add_person", id="somebody")
    graph.sync()
    editor, made = Editor(graph, 16), Counter()
    for step in range(4 * len(NAMES)):
        name, values = editor.saved_edit(only=NAMES[step % len(NAMES)])
        everything = snapshots.handles(graph.database.read, "transfer/read_handles", most=10**6)
        stored, outcome = snapshots.read_snapshot(graph.database, everything, UTC), []
        in_memory = refusal(lambda: outcome.append(edited(stored, [(name, values)])))  # noqa: B023
        assert in_memory == refusal(lambda: graph.edit(name, **values)), (name, values)  # noqa: B023
        if outcome:
            assert as_objects(outcome[0]) == as_objects(load_plan(graph.database)), (name, values)
            made[name] += 1
    assert made.keys() == set(NAMES)


def test_it_foretells_what_the_same_edits_and_a_sync_then_do(graph):
    graph.load(many_team_plans([3, 5, 6]))
    graph.edit("add_calendar", id="office")
    graph.edit("add_person", id="somebody")
    graph.sync()
    editor, moved = Editor(graph, 3), 0
    with ppneo.connect() as connection:
        for step in range(10):
            now = at(step // 4 * 3)
            edits = [each for each in (editor.saved_edit() for _ in range(3)) if "remaining_hours" not in each[1]]
            while refusal(lambda: connection.whatif(*edits, now=now)):  # noqa: B023
                edits.pop()
            foretold = connection.whatif(*edits, now=now)
            before = spans(graph.results())
            connection.save_baseline(f"before {step}")
            for name, values in edits:
                connection.edit(name, **values)
            connection.sync(now=now)
            happened, after = connection.diff(), spans(graph.results())
            for key in ("moved", "added", "removed", "finished"):
                assert foretold[key] == happened[key], (step, edits)
            differing = {
                id
                for id in before.keys() & after.keys()
                if before[id][:: len(before[id]) - 1] != after[id][:: len(after[id]) - 1]
            }
            assert {job["id"] for job in foretold["moved"] if job["finish"] and job["was_finish"]} == differing
            moved += len(differing)
    assert moved > 15


def test_it_commits_nothing_and_works_beside_the_service(graph, serve, cli):
    graph.load(shops())
    running = serve()
    before = running.others_commits()
    answer = cli("whatif", "change_job bakery priority=2", "--json")
    assert answer.code == 0, answer.err
    assert cli("advise", "bakery").code == 0
    assert running.others_commits() == before
    graph.edit("change_job", id="bakery", priority=2)
    [project] = [each for each in answer.json["projects"] if each["id"] == "bakery"]
    assert project["because"] == "the priority of Bakery went from none to 2"
    eventually(lambda: graph.is_whole() and graph.results()["bakery"]["finish"].isoformat() == project["finish"])


def test_a_plan_that_was_never_synced_is_compared_with_the_schedule_that_it_would_get(graph, cli):
    graph.load(shops())
    unsynced = cli("whatif", "change_job bakery priority=2", "--now", NOW, "--json").json
    graph.sync()
    assert cli("whatif", "change_job bakery priority=2", "--json").json == unsynced
    assert unsynced["moved"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("add_dependency walls on=roof", "That would close a cycle"),
        ("change_job wall work_hours=1", "There is no job 'wall'"),
        ("change_job walls 60", "write '60' as NAME=VALUE"),
        ("change_job", "is no edit; write one in quotes"),
        ("paint walls", "There is no edit 'paint'"),
    ],
)
def test_a_bad_edit_gets_one_sentence(built, cli, words, message):
    answer = cli("whatif", words)
    assert (answer.code, answer.err.count("\n")) == (2, 1)
    assert message in answer.err


@pytest.mark.parametrize(
    ("document", "job", "now"), [(shops(), "bakery", NOW), (joinery(), "kitchen", MONDAY)], ids=["shops", "joinery"]
)
def test_each_piece_of_advice_gains_and_costs_what_it_says(graph, cli, document, job, now):
    graph.load(document)
    graph.sync(now=now)
    moves = cli("advise", job, "--json").json["moves"]
    assert len(moves) > 2
    net = [move["days_gained"] - move["days_lost_by_others"] for move in moves]
    assert net == pytest.approx(sorted(net, reverse=True))
    for move in moves:
        projects = {each["id"]: each for each in cli("whatif", *move["edits"], "--json").json["projects"]}
        later = {id for id, each in projects.items() if each["was_finish"] and each["finish"] > each["was_finish"]}
        assert (projects[job]["finish"], later) == (move["finish"], {cost["id"] for cost in move["costs"]})
    for words in moves[0]["edits"]:
        assert cli("edit", *shlex.split(words)).code == 0
    graph.sync(now=now)
    assert graph.results()[job]["finish"].isoformat() == moves[0]["finish"]
