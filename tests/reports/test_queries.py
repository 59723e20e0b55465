import math
import random
import re
import statistics
from collections import Counter

import pytest

from ppneo.store.saved_queries import NAMES, SavedQuery
from tests.support.plans import (
    activity,
    at,
    chain,
    figure_2_1,
    figure_2_2,
    hours,
    house,
    plan,
    random_plan,
    scheduled,
    shops,
    with_calendars_and_links,
)


def test_the_chains_and_paths_of_figure_2_2(synced, ask):
    synced(figure_2_2())
    assert ask("chain job=j3", "id", "role", "waits_for", "reason", "interrupts") == [
        ("j1", "r", None, None, None),
        ("j2", "r", "j4", "dependency", "j1"),
        ("j3", "s", "j1", "dependency", None),
    ]
    assert ask("path job=j3", "id", "earliest_finish", "finish") == [("j1", at(3), at(4)), ("j3", at(4), at(5))]
    assert dict(ask("chain_graph job=j3", "job", "links")) == {
        "j3": ["j3 WAITS_FOR j1"],
        "j1": ["j1 INTERRUPTED_BY j2"],
        "j2": [],
    }
    assert ask("holds_up job=j2", "id") == ["j1", "j3"]
    assert ask("holds_up job=j4", "id") == ["j2"]


def test_the_house(synced, ask):
    synced(house())
    assert dict(ask("path_graph job=building", "job", "links")) == {
        "building": ["roof PRODUCES building"],
        "roof": ["roof PRODUCES building", "walls PRODUCES building"],
        "walls": ["walls PRODUCES building", "foundation PRODUCES building"],
        "foundation": ["foundation DEPENDS_ON design"],
        "design": ["draw PRODUCES design"],
        "draw": [],
    }
    assert ask("slack job=garden", "id", "slack_hours") == [("garden", 168), ("plant", 168)]
    assert Counter(ask("slack job=house", "slack_hours")) == {0: 8, 168: 2}
    assert ask("projects", "id", "finish", "jobs", "hours_left") == [("house", at(4.5 * 168), 10, 220)]
    assert ask("load", "role", "week", "hours") == [
        ("architect", "2027-01-04", 40),
        *(("contractor", f"2027-01-{day}", 40) for day in (11, 18, 25)),
        *(("gardener", f"2027-01-{day}", 20) for day in (11, 18)),
        ("owner", "2027-02-01", 20),
    ]
    assert ask("bottlenecks", "role") == ask("late", "id") == ask("problems", "id") == []


@pytest.mark.parametrize(
    "document", [random_plan(0, 30, role_ends=False), with_calendars_and_links(random_plan(1, 30, role_ends=False), 1)]
)
def test_chains_and_paths_are_those_that_the_engine_gives_without_a_database(synced, graph, document):
    synced(document)
    jobs = {id: job for id, job in scheduled(document).items() if job["finish"]}
    assert len(jobs) > 10

    def ids(name, id):
        return [row[0] for row in graph.run(SavedQuery(name).text, job=id)]

    for id, job in jobs.items():
        via = job["critical_path_via"]
        assert (
            sorted(ids("chain", id))
            == sorted(node["id"] for node in ids("chain_graph", id))
            == sorted({*chain(jobs, id)})
        )
        assert ids("path", id) == [*(ids("path", via) if via else []), id]
        assert set(ids("holds_up", id)) == {other for other in jobs if id in chain(jobs, other)} - {id}


def test_an_agenda_holds_each_stretch_of_all_of_a_persons_roles_but_not_work_given_away(synced, ask):
    document = figure_2_2() | {"people": [{"id": "p", "roles": ["r", "t"]}]}
    document["roles"].append({"id": "t", "hours_per_week": 168})
    contents = [{"id": "own", "work_hours": 1}, activity("given", 1, "s")]
    synced(document | {"deliverables": [{"id": "d", "owner": "t", "activities": contents}]})
    rows = ask("agenda person=p", "id", "start", "stop")
    assert [(id, hours(start), hours(stop)) for id, start, stop in rows] == [
        ("own", 0, 1),
        ("j1", 0, 2),
        ("j2", 2, 3),
        ("j1", 3, 4),
    ]


def test_what_is_late_and_what_is_wrong(synced, ask):
    synced(
        plan(
            activity("overdue", "5", deadline=at(2), spent_hours="1"),
            activity("pushed", 1, "s", fixed_start=at(1), depends_on=["overdue"]),
            activity("broken", "much"),
            activity("over", 9, done=True),
        )
    )
    assert ask("late", "id", "late_hours") == [("pushed", 3), ("overdue", 2)]
    [(id, problem)] = ask("problems", "id", "problem")
    assert (id, "'much'" in problem) == ("broken", True)
    assert ask("projects", "id", "hours_left", "problems") == [
        ("overdue", 4, 0),
        ("pushed", 1, 0),
        ("broken", 0, 1),
        ("over", 0, 0),
    ]


def test_bottlenecks_count_each_project_once_for_each_role(synced, ask):
    queue = [activity(f"r{n}", 2, priority=2 - n) for n in range(3)]
    after = [activity(f"s{n}", 1, "s", depends_on=["r2"], deadline=at(7)) for n in range(2)]
    synced(plan(*queue, *after) | {"people": [{"id": "p", "roles": ["r"]}]})
    assert ask("bottlenecks", "role", "people", "projects", "late_projects") == [("r", ["p"], 4, 1), ("s", [], 1, 1)]


def test_the_path_ratios_of_figure_2_1(synced, ask):
    synced(figure_2_1())
    counts = dict(ask("path_ratio", "ratio_from", "jobs"))
    assert counts == {tenth / 10: 0 for tenth in range(10)} | {0.3: 1, 0.7: 1, 0.8: 1, 0.9: 3}
    # The more urgent half is j1 and j2, by their priorities, and j4, by the work that waits for it.
    halves = ask("path_ratio_by_priority", "ratio_from", "higher", "lower", "higher_share", "lower_share")
    assert [row for row in halves if any(row[1:])] == [
        (0.3, 1, 0, 1 / 3, 0),
        (0.7, 0, 1, 0, 1 / 3),
        (0.8, 0, 1, 0, 1 / 3),
        (0.9, 2, 1, 2 / 3, 1 / 3),
    ]


def test_path_ratios_are_split_at_the_median_urgency(synced, ask):
    def rank(job):
        return hours(job["due"]) if job["due"] else math.inf, -job["dependent_work_hours"], -job["dependent_roles"]

    def tenth(job):
        path, whole = hours(job["earliest_finish"]), hours(job["finish"])
        return min(10 * path // whole, 9) if whole else 9

    assert ask("path_ratio_by_priority", "higher", "lower_share") == [(0, None)] * 10
    rng = random.Random(0)
    activities = [
        activity(f"a{n}", rng.randint(0, 5), rng.choice("rs"), depends_on=[f"a{rng.randrange(n)}"] if n % 3 else [])
        for n in range(41)
    ]
    for each in rng.sample(activities, 6):
        each["deadline"] = at(rng.randint(5, 60))
    synced(plan(*activities))
    jobs = scheduled(plan(*activities)).values()
    median = statistics.median_high(map(rank, jobs))
    counts = Counter((tenth(job), rank(job) < median) for job in jobs)
    assert ask("path_ratio_by_priority", "higher", "lower") == [(counts[n, True], counts[n, False]) for n in range(10)]


def test_each_query_has_a_title_and_an_example_that_the_shops_answer(synced, graph, cli):
    synced(shops())
    without_rows = ("problems", "partitions", "finished", "slipped", "at_risk", "forecast")
    for query in map(SavedQuery, NAMES):
        example = graph.one("RETURN " + next(iter(re.findall(r"// :param (.*)", query.text)), "{}"))
        assert set(example) == set(re.findall(r"\$(\w+)", query.text))
        assert bool(graph.run(query.text, **example)) == (query.name not in without_rows), query.name
        assert re.fullmatch(r"[A-Z][a-z ]+: .+\.", query.title)
        assert query.title in cli("query").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["chian"], "There is no query 'chian'; did you mean chain?"),
        (["chain"], "Run this query as: ppneo query chain job=JOB"),
        (["late", "job=a"], "Run this query as: ppneo query late"),
        (["late", "--csv", "--json"], "Choose one of --csv and --json."),
        (["agenda", "person=nobody"], "There is no person 'nobody'. Give its id or its name."),
    ],
)
def test_a_wrong_request_is_told_what_would_be_right(graph, cli, arguments, message):
    refused = cli("query", *arguments)
    assert (refused.code, refused.out, refused.err) == (2, "", f"ppneo: {message}\n")


def test_times_are_shown_in_the_chosen_zone_and_an_empty_csv_has_its_header(synced, ask, cli, monkeypatch):
    synced(plan(activity("a")))
    monkeypatch.setenv("PPNEO_TIMEZONE", "Asia/Tokyo")
    assert ask("projects", "finish") == ["2027-01-04T10:00:00+09:00"]
    assert cli("query", "problems", "--csv").out == '"id","name","problem"\n'
