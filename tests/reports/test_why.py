import pytest

from tests.support.plans import activity, at, figure_2_2, house, plan, role
from tests.support.processes import eventually


def test_figure_2_2_in_words(synced, cli):
    synced(figure_2_2() | {"people": [{"id": "p", "name": "Planner", "roles": ["r"]}]})
    assert cli("why", "j3").out.splitlines() == [
        '"j3" finishes on 2027-01-04 05:00.',
        "Of the 5h from 2027-01-04 00:00 until then, 4h is due to the work itself "
        "(with any release dates, lags and time off) and 1h to busy roles.",
        "",
        '- "j3" waits for "j1" to finish (2027-01-04 04:00).',
        '- "j1" is interrupted on 2027-01-04 02:00, for 1h, while r does "j2". '
        "That goes first because it has the higher priority (2 against 1).",
        '- "j1" starts on 2027-01-04 00:00 and waits for no other job.',
        "",
        "Whom to talk to: Planner (as r).",
    ]
    found = cli("why", "j3", "--json").json
    assert (found["hours_from_work"], found["hours_from_busy_roles"]) == (4, 1)
    assert found["talk_to"] == [{"role": "r", "people": ["Planner"]}]


@pytest.mark.parametrize(
    ("first", "follower", "reason"),
    [
        ({"fixed_start": at(0)}, None, "its start is fixed at 2027-01-04 00:00"),
        ({"deadline": at(50)}, {"priority": 3}, "it has the higher priority (3 against 0)"),
        ({}, {"deadline": at(9)}, "it is due sooner (2027-01-04 08:00 against no deadline)"),
        ({}, {}, "more work waits for it (1 h against 0 h)"),
        ({"work_hours": 4, "spent_hours": 1}, None, "work on it has begun, and the two are equally urgent"),
        ({}, None, "the two are equally urgent, and it was ready first or has the lower id"),
    ],
)
def test_why_the_other_job_went_first(synced, cli, first, follower, reason):
    after = [] if follower is None else [activity("c", 1, "s", depends_on=["a"], **follower)]
    synced(plan(activity("a", 3) | first, activity("b"), *after))
    assert cli("why", "b", "--json").json["sentences"][2] == (
        '"b" is ready on 2027-01-04 00:00 but waits 3h for r, who is busy with "a" '
        f"from 2027-01-04 00:00 until 2027-01-04 03:00. That goes first because {reason}."
    )


def test_a_wait_counts_from_the_last_thing_that_held_the_job_back(synced, cli):
    gate = activity("gate", 2, "s")
    whole = {"id": "d", "priority": 1, "depends_on": ["gate"], "release_at": at(1), "activities": [activity("b")]}
    synced(plan(activity("a", 5), gate, deliverables=[whole]), preemption=False)
    told = cli("why", "b").out
    assert "is ready on 2027-01-04 02:00 but waits 3h" in told
    assert "because it had the role first, and was not to be interrupted" in told


def test_a_chain_that_begins_late_says_why(synced, cli):
    roles = [role("r", available_from=at(5)), role("s")]
    synced(plan(activity("a", release_at=at(2)), activity("b", 1, "s", release_at=at(2), deadline=at(1)), roles=roles))
    assert "its role is not available until 2027-01-04 05:00." in cli("why", "a").out
    assert "it is not released until 2027-01-04 02:00." in cli("why", "b").out
    assert "03:00, 2h after its deadline." in cli("why", "b").out


def test_a_clock_change_does_not_change_a_length(synced, cli, monkeypatch):
    monkeypatch.setenv("PPNEO_TIMEZONE", "Europe/Amsterdam")
    synced(plan(activity("a", 5)), now="2027-03-28T00:00")
    assert cli("why", "a", "--json").json["sentences"][:2] == [
        '"a" finishes on 2027-03-28 06:00.',
        "Of the 5h from 2027-03-28 00:00 until then, all is due to the work itself "
        "(with any release dates, lags and time off).",
    ]


@pytest.mark.parametrize("command", ["why", "chain", "path"])
def test_a_job_without_dates_says_why_it_has_none(graph, cli, command):
    graph.load(plan(activity("done", done=True), activity("broken", "much")))
    assert cli(command, "done").err == 'ppneo: "done" is not scheduled yet; run `ppneo sync`.\n'
    graph.sync()
    done, broken = cli(command, "done"), cli(command, "broken")
    assert (done.code, "it was done" in done.out) == (0, True)
    assert (broken.code, "'much'" in broken.err) == (1, True)


def test_a_job_is_found_by_id_or_name_and_a_near_miss_gets_suggestions(synced, graph, cli):
    synced(house())
    assert cli("chain", "walls").out == cli("chain", "Mason the walls").out == cli("chain", "mason THE walls").out
    assert [row["id"] for row in cli("path", "walls", "--json").json["rows"]] == [
        "draw",
        "design",
        "foundation",
        "walls",
    ]
    assert cli("why", "wals").err == "ppneo: There is no job 'wals'. Did you mean 'walls' ('Mason the walls')?\n"
    assert "'walls'" in cli("why", "mason").err
    graph.run("MATCH (job:Activity) WHERE job.id IN ['walls', 'roof'] SET job.name = 'Build'")
    assert cli("why", "Build").err == "ppneo: More than one job is named 'Build'; use an id, such as 'roof', 'walls'.\n"


def test_half_a_schedule_comes_with_a_warning(synced, graph, cli):
    synced(plan(activity("a")))
    assert cli("chain", "a").err == ""
    graph.run("MATCH (schedule:Schedule) SET schedule.writing = true")
    assert "halfway" in cli("chain", "a").err


def test_under_stable_a_queue_is_explained_as_it_is_stored(graph, serve, cli):
    """The first step grows past the start of the second, which is held. A new schedule would have no queue at all."""
    steps = [activity("first", 1, "s"), activity("second")]
    graph.load(plan(activity("ahead", 3, priority=1), deliverables=[{"id": "d", "activities": steps}]))
    serve(stable_hours=10)
    assert "is ready on 2027-01-04 01:00 but waits 2h" in cli("why", "second").out
    graph.edit("change_job", id="first", work_hours=5)
    eventually(graph.is_whole)
    assert cli("why", "second", "--json").json["sentences"][2] == (
        '"second" is ready on 2027-01-04 00:00 but waits 3h for r, who is busy with "ahead" from 2027-01-04 00:00 '
        "until 2027-01-04 03:00. That goes first because it has the higher priority (1 against 0)."
    )
