"""`because`, on plans in memory. The known answer is the edit that was made."""

import random
import re
from collections import Counter
from contextlib import suppress
from datetime import UTC

import pytest

from ppneo import PpneoError
from ppneo.comparing.causes import CANNOT_TELL
from ppneo.comparing.diff import diff
from ppneo.comparing.snapshot import scheduled
from ppneo.formats.json_baselines import records_of, snapshot_of
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.baseline import Baseline
from ppneo.sync.edit_words import parse_edit
from ppneo.sync.whatif import edited
from tests.support.plans import ORIGIN, at, house, joinery, random_plan, random_team_plan

NOW = int(ORIGIN.timestamp())
MARCH = NOW + 56 * 86400


def version(document, now=NOW):
    return scheduled(parse_plan(document, "plan"), now, UTC)


def after(before, *edits, now=None):
    return scheduled(edited(before, list(map(parse_edit, edits))), now or before.now, UTC)


def causes(before, later):
    """By id, of the jobs that have dates."""
    return {job["id"]: job["because"] for job in diff(before, later)["moved"] if job["finish"]}


def known_edit(document, rng):
    """The words of an edit, and a pattern for every sentence that names it."""
    activity, other = (rng.choice(document["activities"])["id"] for _ in range(2))
    job = rng.choice(document["activities"] + document["deliverables"])["id"]
    role, number = rng.choice(document["roles"])["id"], rng.randint(1, 9)
    edits = [
        (f"change_job {activity} remaining_hours={number}", f"{activity} (grew|shrank) by"),
        (f"change_job {job} priority={number}", f"the priority of {job} went"),
        (f"change_job {job} deadline={at(number)}", f"the deadline of {job} went"),
        (f"change_job {job} release_at={at(3 * number)}", f"the release of {job} went"),
        (f"add_activity new role={role} work_hours={number} priority=5", "urgent work was added: new|new was added"),
        (f"delete_job {activity}", f"{activity} was removed"),
        (f"finish_activity {activity} at={at(0)}", f"{activity} was finished"),
        (f"assign_job {activity} role={role}", f"{activity} went from|the units of {activity}"),
        (f"add_dependency {activity} on={other}", f"{activity} now waits for {other}|link from {other} to {activity}"),
        (f"reorder_job {activity}", "the order of the work"),
        (f"change_role {role} capacity=4", f"the capacity of {role} went"),
    ]
    if "calendars" in document:
        edits.append((f"add_days_off days days={at(24 * (number % 2))[:10]}", "is off on [45] January"))
    return rng.choice(edits)


def plans(count):
    for seed in range(count):
        yield random.Random(seed), random_team_plan(seed, 20) if seed % 2 else random_plan(seed, 25, role_ends=False)


def test_the_cause_of_every_moved_job_is_the_one_edit_or_unknown():
    seen = Counter()
    for rng, document in plans(150):
        before, (words, pattern) = version(document), known_edit(document, rng)
        try:
            later = after(before, words)
        except PpneoError:
            continue
        for id, because in causes(before, later).items():
            assert because == CANNOT_TELL or re.search(pattern, because), (words, id, because)
            seen[because != CANNOT_TELL] += 1
    assert seen[True] > 300
    assert seen[False] < 0.06 * seen[True]


def test_of_two_edits_the_one_that_is_named_has_a_part_in_the_move():
    """It has, if the job's dates differ with and without it, whether or not the other is made."""
    seen = Counter()
    for rng, document in plans(150):
        before, edits = version(document), [known_edit(document, rng) for _ in range(2)]
        try:
            alone, both = [after(before, words) for words, _ in edits], after(before, *(words for words, _ in edits))
        except PpneoError:
            continue
        for id, because in causes(before, both).items():
            for named, (_, pattern) in enumerate(edits):
                if re.search(pattern, because):
                    none, it, other, all = (
                        each.dates[id][1:3] for each in (before, alone[named], alone[1 - named], both)
                    )
                    seen[it != none or all != other] += 1
    assert seen[True] > 500
    assert seen[False] < 0.07 * seen[True]


@pytest.mark.parametrize(
    ("edits", "because"),
    [
        (["change_job walls work_hours=60"], "Mason the walls grew by 20 h"),
        (["change_job walls work_hours=60", "change_job furnish work_hours=21"], "Mason the walls grew by 20 h"),
        (["change_job walls work_hours=41", "change_job furnish work_hours=40"], "Furnish grew by 20 h"),
        (["add_activity leak name=Leak role=contractor work_hours=300 priority=1"], "urgent work was added: Leak"),
        (["delete_job roof"], "Build the roof was removed"),
        (["change_role contractor hours_per_week=20"], "the hours_per_week of Contractor went from none to 20"),
    ],
)
def test_the_weightiest_change_on_the_chain_is_named(edits, because):
    before = version(house())
    assert causes(before, after(before, *edits))["house"] == because


def test_leave_is_named_only_for_the_work_that_it_holds_up():
    before = version(joinery(), MARCH)
    later = after(before, "add_days_off 'four days' days=2027-03-08..2027-03-12", "change_job draw work_hours=13")
    found = causes(before, later)
    assert (found["stairs"], found["draw"]) == ("Painter is off 8 to 12 March", "Draw the kitchen grew by 1 h")


@pytest.mark.parametrize(
    ("edits", "because"),
    [
        ([], "less was done than planned on Design the house and garden (20 h)"),
        (["log_work draw hours=15"], "less was done than planned on Design the house and garden (5 h)"),
        (["log_work draw hours=20 remaining_hours=30"], "Design the house and garden grew by 10 h"),
        (["log_work draw remaining_hours=10"], "more was done than planned on Design the house and garden (10 h)"),
        ([f"finish_activity draw at={at(84)}"], "Design the house and garden was finished 84 h early"),
        (["log_work draw hours=20"], "it is under way, and ends as planned"),
    ],
)
def test_progress_is_measured_against_the_schedule_of_the_baseline(edits, because):
    before = version(house())
    assert causes(before, after(before, *edits, now=NOW + 84 * 3600))["house"] == because


def test_a_diff_lists_what_was_added_removed_and_finished():
    before = version(house())
    found = diff(before, after(before, f"finish_activity draw at={at(0)}", "delete_job plant", "add_activity x"))
    assert (found["added"], found["removed"], found["finished"]) == (["x"], ["plant"], ["design", "draw"])
    assert [project["id"] for project in found["projects"]] == ["house", "x"]


def test_a_job_that_loses_its_dates_has_its_problem_as_the_cause():
    before = version(house())
    [job] = [
        each
        for each in diff(before, after(before, "change_job furnish duration_hours=1"))["moved"]
        if each["id"] == "furnish"
    ]
    assert job["finish"] is None
    assert "both work_hours and duration_hours" in job["because"]


def test_a_very_long_chain_is_followed_to_its_end():
    steps = [{"id": f"s{number}", "work_hours": 1} for number in range(2500)]
    before = version({"deliverables": [{"id": "all", "activities": steps}]})
    assert set(causes(before, after(before, "change_job s0 work_hours=2")).values()) == {"s0 grew by 1 h"}


@pytest.mark.parametrize("id", [None, 7, "twin"])
def test_nodes_without_an_id_of_their_own_stop_no_comparison_and_are_in_none(id):
    for rng, document in plans(12):
        draft, (words, _) = parse_plan(document, "plan"), known_edit(document, rng)
        for row in rng.sample(range(len(draft)), 4):
            draft.values["id"][row] = id
        before = scheduled(draft, NOW, UTC)
        kept = snapshot_of(Baseline("kept", ORIGIN, records_of(before)), UTC)
        with suppress(PpneoError):
            later = after(before, words)
            for found in (diff(before, later), diff(kept, later)):
                assert set(found["added"]) <= {"new"}
