"""Forecasts of the stored plan: what is written, what a reader can tell, and the service."""

import logging

import pytest

import ppneo
from ppneo.formats.json_output import write_plan
from ppneo.plan.properties import FORECAST_NAMES
from ppneo.store import forecasts
from ppneo.store.transfer import load_plan
from tests.support.graph import native
from tests.support.plans import NOW, activity, at, plan
from tests.support.processes import eventually


def two_projects():
    """They share nothing, so each is a component."""
    tight = [activity("t1", 10, work_hours_low=8, work_hours_high=30), activity("t2", 10)]
    return plan(
        deliverables=[
            {"id": "tight", "name": "Tight", "deadline": at(21), "activities": tight},
            {"id": "easy", "deadline": at(500), "activities": [activity("e1", 10, "s"), activity("e2", 10, "s")]},
        ]
    )


@pytest.fixture
def synced(graph):
    graph.load(two_projects())
    graph.sync()
    return graph


def forecast(**options):
    with ppneo.connect() as connection:
        return connection.forecast(**{"now": NOW, "runs": 200} | options)


def stored(graph):
    rows = graph.run("MATCH (n:Activity|Deliverable) RETURN n.id, [name IN $names | n[name]]", names=FORECAST_NAMES)
    return {id: native(values) for id, values in rows if any(value is not None for value in values)}


def expected(result):
    return {job["id"]: [job[name] for name in FORECAST_NAMES] for job in result["jobs"] if job["finish"]}


def states(cli):
    return {row["id"]: row["state"] for row in cli("query", "forecast", "--json").json["rows"]}


def test_a_range_works_from_cypher_edits_and_an_export_and_reading_writes_nothing(synced, tmp_path):
    synced.run("MATCH (n {id: 'e1'}) SET n.work_hours_low = '9.5', n.work_hours_high = 12")
    synced.edit("change_job", id="e2", work_hours_low=0, work_hours_high=40)
    with pytest.raises(ppneo.PpneoError, match="above its work_hours_high; swap them"):
        synced.edit("change_job", id="e2", work_hours_low=9, work_hours_high=3)
    assert synced.sync()["written"] == 0

    before = synced.database.bookmark()
    result = forecast()
    assert synced.database.bookmark() == before
    write_plan(load_plan(synced.database), tmp_path / "plan.json")
    assert result == ppneo.forecast(tmp_path / "plan.json", now=NOW, runs=200)
    assert result["spread"]["own"] == 3


def test_what_is_written_stays_current_until_its_own_component_moves_on(synced, cli):
    assert states(cli) == {}
    result = forecast(write=True)
    assert stored(synced) == expected(result)
    [row] = cli("query", "at_risk", "--json").json["rows"]
    assert (row["id"], row["state"]) == ("tight", "current")
    buffers = [row["buffer_hours"] for row in cli("query", "forecast", "--json").json["rows"]]
    assert buffers == [project["buffer_hours"] for project in result["projects"]]
    assert synced.sync()["written"] == 0
    assert states(cli) == {"tight": "current", "easy": "current"}

    synced.edit("finish_activity", id="t1")
    assert states(cli) == {"tight": "outrun", "easy": "current"}
    synced.sync()
    assert states(cli) == {"tight": "outrun", "easy": "current"}
    synced.run("MATCH (n {id: 'easy'}) REMOVE n.deadline")
    assert expected(forecast(write=True)) == stored(synced)
    assert "t1" not in stored(synced)
    assert states(cli) == {"tight": "current", "easy": "current"}
    synced.sync()
    assert states(cli) == {"tight": "current", "easy": "current"}
    synced.sync(now=at(1))
    assert states(cli) == {"tight": "outrun", "easy": "outrun"}


def test_other_programs_nodes_are_left_alone(graph, cli):
    graph.load(two_projects())
    graph.run("CREATE (:Activity {id: 'theirs', work_hours: 1, criticality: 'high', on_time_chance: 0.1})")
    answer = cli("forecast", "--now", NOW, "--runs", 50, "--write")
    assert answer.code == 1
    assert "'theirs' holds criticality, on_time_chance, which ppneo did not write" in answer.err
    assert stored(graph)["theirs"] == [None, None, None, None, 0.1, "high"]
    assert [row["id"] for row in cli("query", "at_risk", "--json").json["rows"]] == ["tight"]
    assert graph.sync()["jobs"] == 6


def test_a_write_that_is_cut_short_is_absent_or_says_so(synced, cli, monkeypatch):
    monkeypatch.setattr(forecasts, "LOCKED_SECONDS", 0.1)
    with synced.driver.session() as session, session.begin_transaction() as editor:
        editor.run("MATCH (n:Activity|Deliverable) WITH n ORDER BY id(n) DESC LIMIT 1 SET n.note = 1").consume()
        with pytest.raises(ppneo.PpneoError, match="Nothing was written"):
            forecast(write=True)
        assert stored(synced) == {}

        monkeypatch.setenv("PPNEO_BATCH_SIZE", "5")
        with pytest.raises(ppneo.PpneoError, match="incomplete"):
            forecast(write=True)
        assert set(states(cli).values()) == {"incomplete"}
    assert expected(forecast(write=True)) == stored(synced)
    assert set(states(cli).values()) == {"current"}


def test_ctrl_c_between_two_transactions_lets_the_write_finish(synced, cli, monkeypatch):
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "2")
    commit, interrupts = forecasts.ForecastWriter._commit, [KeyboardInterrupt]

    def commit_and_interrupt(writer, count):
        commit(writer, count)
        if interrupts:
            raise interrupts.pop()

    monkeypatch.setattr(forecasts.ForecastWriter, "_commit", commit_and_interrupt)
    assert cli("forecast", "--now", NOW, "--runs", 200, "--write").code == 130
    assert stored(synced) == expected(forecast())
    assert set(states(cli).values()) == {"current"}


def test_the_service_forecasts_again_after_an_edit_and_reschedules_nothing_for_that(synced, serve, cli, caplog):
    caplog.set_level(logging.INFO, "ppneo")

    def forecasts_made():
        return sum(record.message.startswith("Forecast 6 jobs") for record in caplog.records)

    service = serve(forecast_every=0.1)
    commits = service.others_commits()
    eventually(lambda: forecasts_made() == 1, seconds=240)
    assert stored(synced) == expected(forecast(runs=1000))
    assert service.others_commits() == commits
    assert service.metric("passes_total") <= 1  # That is the pass with which it starts.

    synced.edit("change_job", id="t1", work_hours_high=90)
    eventually(lambda: forecasts_made() == 2, seconds=240)
    assert stored(synced) == expected(forecast(runs=1000))
    assert set(states(cli).values()) == {"current"}
