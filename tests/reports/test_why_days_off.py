"""`ppneo why` when people are on leave. 2027-01-04 is a Monday, and offices are open from 09:00 to 17:00."""

import random
import re
from datetime import timedelta

import pytest

from tests.support.plans import ORIGIN, activity, hours, plan

LEAVE = "13d of days off (2027-01-05 09:00 to 2027-01-18 09:00)"
AFTERNOON = "2027-01-04T15:00"


def on_leave(*activities, **more):
    """Role r is away from Tuesday until the Monday two weeks on, and s is not."""
    calendars = [{"id": "away", "days_off": ["2027-01-05..2027-01-15"]}, {"id": "office"}]
    roles = [{"id": "r", "calendar": "away"}, {"id": "s", "calendar": "office"}]
    return plan(*activities, roles=roles, **more) | {"calendars": calendars}


def totals(told):
    return tuple(told[f"hours_from_{cause}"] for cause in ("work", "days_off", "busy_roles"))


def test_a_queue_across_leave_is_not_put_down_to_the_job_ahead(synced, cli):
    synced(on_leave(activity("a", 2, priority=1), activity("b", 2)), now=AFTERNOON)
    told = cli("why", "b", "--json").json
    assert told["sentences"][1].endswith("nights and weekends), 13d to days off and 18h to busy roles.")
    assert told["sentences"][2].startswith(
        f'"b" is ready on 2027-01-04 15:00 but waits 13d 18h: {LEAVE}, and 18h for r, who is busy with "a"'
    )
    # Without the leave, b would finish on Tuesday at 11:00 instead of Monday at 17:00.
    assert totals(told) == (2, 13 * 24, 18)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (on_leave(activity("b", 4)), f'"b" takes 13d 20h, including {LEAVE}, until'),
        (
            on_leave(deliverables=[{"id": "b", "activities": [activity("a", 4)]}]),
            f'"b" ends with "a", which takes 13d 20h, including {LEAVE}, until',
        ),
        (
            on_leave(deliverables=[{"id": "b", "parts": [{"id": "part", "activities": [activity("a", 4)]}]}]),
            f'"b" ends with "part", which takes 13d 20h, including {LEAVE}, until',
        ),
        (on_leave(activity("a", 2, "s"), activity("b", depends_on=["a"])), f'"b" is held back by {LEAVE}.'),
        (on_leave(activity("b", release_at="2027-01-05")), f'"b" is held back by {LEAVE}.'),
        (
            on_leave(activity("b", 2), activity("a", 2, priority=1, release_at="2027-01-04T16:00")),
            f'"b" is interrupted on 2027-01-04 16:00, for 13d 18h, including {LEAVE}, while',
        ),
    ],
)
def test_each_kind_of_sentence_names_the_days_off(synced, cli, document, words):
    synced(document, now=AFTERNOON)
    told = cli("why", "b", "--json").json
    assert words in "\n".join(told["sentences"])
    assert told["hours_from_days_off"] == 13 * 24
    assert told["hours_from_busy_roles"] < 24


@pytest.mark.parametrize(
    "document",
    [
        on_leave(activity("b", release_at="2027-01-18")),
        on_leave(activity("a", 4), activity("b", 160, "s", depends_on=[{"id": "a", "type": "SS"}])),
        on_leave(activity("a", 2), activity("b", depends_on=[{"id": "a", "lag_hours": 400, "elapsed": True}])),
    ],
)
def test_days_off_that_hold_nothing_up_are_no_cause(synced, cli, document):
    synced(document, now=AFTERNOON)
    assert "days off" not in cli("why", "b").out


def test_days_off_count_beyond_the_steps_that_are_told(synced, cli):
    steps = [activity("first", 4), *(activity(f"step{number}", 1, "s") for number in range(40))]
    synced(on_leave(deliverables=[{"id": "b", "activities": steps}]), now=AFTERNOON)
    told = cli("why", "b", "--json").json
    assert told["sentences"][-1].startswith("The chain goes on from there, with 13d more of days off;")
    assert totals(told)[1:] == (13 * 24, 0)


def random_leave(seed):
    """A plan, and each role's days off, counted from the first Monday."""
    rng = random.Random(seed)
    away = {}
    for role in "rs":
        firsts = rng.sample(range(16), 2)
        away[role] = {day for first in firsts for day in range(first, first + rng.randint(1, 9))}
    jobs = []
    for number in range(10):
        job = activity(f"j{number}", rng.randint(1, 14), rng.choice("rs"), priority=rng.randint(0, 3))
        if jobs and rng.random() < 0.5:
            kind = rng.choice(["FS", "FS", "FS", "SS", "FF"])
            job["depends_on"] = [{"id": rng.choice(jobs)["id"], "type": kind, "lag_hours": rng.choice([0, 0, 0, 3])}]
        if rng.random() < 0.3:
            job["release_at"] = (ORIGIN + timedelta(hours=rng.randrange(300))).isoformat()
        jobs.append(job)
    calendars = [
        {"id": role, "days_off": [f"{ORIGIN + timedelta(days=day):%Y-%m-%d}" for day in sorted(days)]}
        for role, days in away.items()
    ]
    return plan(*jobs, roles=[{"id": role, "calendar": role} for role in away]) | {"calendars": calendars}, away


def lost_hours(days_off):
    """By ticking through the hours: from an office hour on a day off until the next one that is worked."""
    lost, is_losing = set(), False
    for hour in range(24 * 60):
        day, of_day = divmod(hour, 24)
        if day % 7 < 5 and 9 <= of_day < 17:
            is_losing = day in days_off
        if is_losing:
            lost.add(hour)
    return lost


def hours_between(start, stop):
    return set(range(round(hours(f"{start}Z")), round(hours(f"{stop}Z"))))


def hours_in(length):
    return sum(int(amount) * {"d": 24, "h": 1}[unit] for amount, unit in re.findall(r"(\d+)([dh])", length))


TIME, LENGTH = r"\d{4}-\d\d-\d\d \d\d:\d\d", r"(?:\d+[dh] ?)+"


@pytest.mark.parametrize("seed", range(6))
def test_the_totals_agree_with_the_sentences_and_the_calendars(synced, graph, cli, seed):
    document, away = random_leave(seed)
    synced(document)
    results = graph.results()
    lost = {role: lost_hours(days) for role, days in away.items()}
    all_days_off = 0
    for job in document["activities"]:
        told = cli("why", job["id"], "--json").json
        text, (work, days_off, busy) = "\n".join(told["sentences"][2:]), totals(told)
        assert min(work, days_off, busy) >= 0
        assert work + days_off + busy == hours(told["finish"])
        all_days_off += days_off

        named = set()
        for length, dates in re.findall(rf"({LENGTH})of days off \((.*?)\)", text):
            these = set().union(*(hours_between(*ends) for ends in re.findall(f"({TIME}) to ({TIME})", dates)))
            assert len(these) == hours_in(length)
            named |= these
        assert len(named) == days_off
        assert named <= lost["r"] | lost["s"]

        # No sentence leaves a role's days off in the time that it is called busy.
        queue = rf"ready on ({TIME}) but waits ({LENGTH})(?::.*?, and ({LENGTH}|0 ))?for (\w),"
        blamed = 0
        for ready, wait, rest, role in re.findall(queue, text):
            waiting = {round(hours(f"{ready}Z")) + hour for hour in range(hours_in(wait))}
            assert hours_in(rest or wait) == len(waiting - named)
            assert {hour for hour in waiting & lost[role] if hour // 24 % 7 < 5 and 9 <= hour % 24 < 17} <= named
            blamed = max(blamed, len(waiting - named))
        delay = hours(told["finish"]) - hours(results[job["id"]]["earliest_finish"])
        assert min(blamed, delay) <= busy <= delay
    assert all_days_off > 0


def test_the_days_off_of_work_that_has_freed_its_role_hold_nothing_up(synced, cli):
    synced(on_leave(activity("a", 4, "s", priority=1, calendar="away"), activity("b", 1, "s")), now=AFTERNOON)
    assert totals(cli("why", "b", "--json").json) == (1, 0, 18)
