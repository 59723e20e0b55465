"""Weekends, lags and overlaps. 2027-01-04 is a Monday."""

import pytest

from tests.support.plans import activity, at, plan

OFFICE = [{"id": "office"}]


def in_the_office(*activities, calendars=OFFICE, **more):
    roles = [{"id": id, "calendar": calendars[0]["id"]} for id in "rs"]
    return plan(*activities, roles=roles, **more) | {"calendars": calendars}


@pytest.fixture
def overlapping(synced):
    """Dig runs Monday to Friday. Lay would start on Friday, but s is busy until Monday noon. Fill ends a day later."""
    synced(
        in_the_office(
            activity("dig", 40),
            activity("other", 43, "s", priority=1),
            activity("lay", 5, "s", depends_on=[{"id": "dig", "type": "SS", "lag_hours": 32}]),
            activity("fill", 16, depends_on=[{"id": "lay", "type": "FF", "lag_hours": 8}]),
        )
    )


def test_why_across_a_weekend_and_a_lag(overlapping, cli):
    told = cli("why", "fill", "--json").json
    assert told["sentences"][2:] == [
        '"fill" ties its finish to the finish of "lay" (2027-01-11 17:00) with a lag of 8 h.',
        '"lay" waits for s, who is busy with "other" from 2027-01-04 09:00 until 2027-01-11 12:00. '
        "That goes first because it has the higher priority (1 against 0).",
        '"other" starts on 2027-01-04 09:00 and waits for no other job.',
        "Whom to talk to: s.",
    ]
    assert (told["hours_from_work"], told["hours_from_busy_roles"]) == (7 * 24 + 14, 27)


def test_a_chain_keeps_its_order_where_starts_do_not_rise(overlapping, ask):
    assert ask("chain job=fill", "id", "start") == [("other", at(9)), ("lay", at(180)), ("fill", at(177))]
    assert ask("path job=fill", "id") == ["dig", "lay", "fill"]


def test_why_follows_a_link_from_the_start_of_a_deliverable(synced, cli):
    link = {"id": "d", "type": "SS", "lag_hours": 3, "elapsed": True}
    synced(
        in_the_office(
            activity("b", 1, "s", depends_on=[link]), deliverables=[{"id": "d", "activities": [activity("a", 8)]}]
        )
    )
    assert 'waits for "a" to start (2027-01-04 09:00) with a lag of 3 h of elapsed time.' in cli("why", "b").out


@pytest.mark.parametrize(
    ("calendars", "weeks"),
    [
        ([{}], [40, 10]),
        ([{"days_off": ["2027-01-05 .. 2027-01-07"], "exceptions": ["2027-01-09 10:00-14:30"]}], [20.5, 29.5]),
        ([{"week": ["Mon, wednesday: 8:00 - 12:00; 13:00-17:00", "Sat-Mon 11:00-13:00"]}], [21, 21, 8]),
        ([{"week": "Sun-Thu 22:00-06:00"}], [40, 10]),
        ([{"timezone": "Pacific/Auckland"}], [40, 10]),
        ([{}, {"week": ["Thu-Sat 12:00-20:00"]}], [10] * 5),
    ],
)
def test_load_counts_working_hours_in_the_week_that_they_fall_in(synced, ask, calendars, weeks):
    calendars = [{"id": f"c{number}", **calendar} for number, calendar in enumerate(calendars)]
    synced(in_the_office(activity("long", 50, calendar=calendars[-1]["id"]), calendars=calendars))
    assert ask("load", "hours") == weeks


def test_load_leaves_out_an_interruption_and_follows_the_chosen_zone(synced, ask, monkeypatch):
    monkeypatch.setenv("PPNEO_TIMEZONE", "America/Los_Angeles")
    urgent = activity("urgent", 16, priority=1, release_at="2027-01-08")
    synced(in_the_office(activity("long", 70, spent_hours=10), urgent))
    assert ask("load", "week", "hours", "activities") == [("2027-01-04", 40, 2), ("2027-01-11", 36, 2)]
