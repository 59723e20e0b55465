"""The daily questions, and `why`, on plans with teams and a past."""

from datetime import UTC

import pytest

from ppneo.store import views
from tests.support.plans import activity, at, joinery, plan, role


@pytest.fixture
def firm(graph, synced):
    synced(joinery(), now="2027-03-01")
    return graph


def test_today_has_a_persons_next_days_and_who_waits(firm, ask):
    assert ask("today person=Foreman", "id", "project", "hours_left", "waiting") == [
        ("treads", "stairs", 36, ["Painter"]),
        ("approve", "kitchen", 4, ["Trainee"]),
        ("treads", "stairs", 36, ["Painter"]),
        ("assemble", "kitchen", 32, ["Painter"]),
    ]


def test_finished_has_the_estimate_beside_the_hours_spent(firm, ask):
    firm.edit("log_work", id="cut", hours=20, at="2027-03-04T08:00")
    firm.edit("finish_activity", id="cut", at="2027-03-22")
    columns = "id", "project", "roles", "estimate_hours", "spent_hours", "on_time"
    measured, cut = ("measure", "kitchen", ["designer"], 3, 4, True), ("cut", "kitchen", ["helper"], 16, 20, False)
    assert ask("finished", *columns) == [measured, cut]
    assert ask("finished from=2027-02-27 to=2027-03-22", *columns) == [cut]
    assert ask("finished to=2027-03-21", *columns) == [measured]


def test_workload_has_each_persons_weeks(firm, ask):
    weeks = ask("workload", "person", "week", "booked", "available")
    assert [week[1:] for week in weeks if week[0] == "foreman"] == [
        ("2027-03-01", 40, 40),
        ("2027-03-08", 20, 40),
        ("2027-03-15", 12, 40),
    ]
    assert [week[1:] for week in weeks if week[0] == "painter"] == [("2027-03-01", 0, 32), ("2027-03-08", 12, 32)]


def test_load_and_projects_count_each_members_share(firm, ask):
    hours = {}
    for each, booked in ask("load", "role", "hours"):
        hours[each] = hours.get(each, 0) + booked
    assert hours == {"designer": 12, "sales": 12, "joiner": 54, "helper": 44, "fitter": 18, "sprayer": 12, "racks": 96}
    assert sum(ask("projects", "hours_left")) == sum(hours.values())


def test_attention_is_counted_and_mentioned_and_fails_nothing(firm, ask, cli):
    assert ask("attention", "kind") == []
    firm.edit("change_person", id="manager", calendar=None)
    firm.edit("add_activity", id="offers", role="sales", work_hours=40)
    firm.edit("change_job", id="approve", fixed_start="2027-03-01T12:00")
    firm.edit("log_work", id="varnish", hours=5, at="2027-02-26T08:00")
    firm.edit("add_activity", id="sweep", work_hours=1)
    for _ in range(2):
        synced = cli("sync", "--now", "2027-03-01")
        assert (synced.code, synced.err.count("Attention: Appointment 'approve' comes too early")) == (0, 1)
    assert ask("attention", "kind", "id") == [
        ("clash", "approve"),
        ("overbooked", "manager"),
        ("unassigned", "sweep"),
        ("used_up", "varnish"),
    ]
    status, check = cli("status", "--json"), cli("check")
    assert (status.code, status.json["attention"]) == (0, 4)
    assert (check.code, check.err.count("Attention: ")) == (0, 4)


def test_attention_is_not_counted_in_a_large_plan(firm, monkeypatch):
    monkeypatch.setattr(views, "MOST_FOR_ATTENTION", 3)
    assert views.status(firm.database, UTC)["attention"] is None


def test_why_names_the_member_that_a_team_waits_for(synced, cli, ask):
    synced(plan(activity("a", 5, "s", priority=1), activity("t", 2, ["r", "s"])))
    answer = cli("why", "t", "--json").json
    assert 'waits 5h for s, who is busy with "a"' in answer["sentences"][2]
    assert [each["role"] for each in answer["talk_to"]] == ask("bottlenecks", "role") == ["s"]


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        (
            [activity("a", actual_finish=at(-2)), activity("b", depends_on=[{"id": "a", "lag_hours": 9}])],
            '"b" waits for "a" to finish (which it did on 2027-01-03 22:00) with a lag of 9 h.',
        ),
        (
            [{"id": "a", "duration_hours": 1, "fixed_start": at(1), "assigned_to": "r"}, activity("b", 3)],
            "That goes first because it is an appointment.",
        ),
        (
            [activity("a", 9), {"id": "b", "duration_hours": 1, "fixed_start": at(1), "depends_on": ["a"]}],
            "\"b\" is an appointment, and stays at 2027-01-04 01:00. Appointment 'b' comes too early for 'a'",
        ),
        ([activity("c", tie_break=1), activity("b", tie_break=2)], "has the lower tie_break."),
        ([activity("a", 9, priority=1), activity("b", 1, [], candidates=["r", "s"])], '"b" goes to s, the candidate'),
    ],
)
def test_why_knows_the_past_appointments_and_candidates(synced, cli, jobs, words):
    synced(plan(*jobs, roles=[role("r"), role("s")]))
    assert words in cli("why", "b").out
