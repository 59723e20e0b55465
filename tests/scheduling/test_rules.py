"""One small plan for each rule of the manual."""

import pytest

from tests.support.plans import WEEK, activity, at, chain, figure_2_2, hours, house, plan, role, scheduled, spans


def test_the_house():
    jobs = scheduled(house())
    weeks = {id: hours(jobs[id]["finish"]) / WEEK for id in ("design", "garden", "building", "house")}
    assert weeks == {"design": 1, "garden": 3, "building": 4, "house": 4.5}
    assert chain(jobs, "house") == ["house", "furnish", "building", "roof", "walls", "foundation", "design", "draw"]
    assert hours(jobs["plant"]["latest_finish"]) == 4 * WEEK
    assert (jobs["draw"]["dependent_work_hours"], jobs["draw"]["dependent_roles"]) == (180, 3)


def test_a_chain_holds_what_interrupted_a_job_but_not_what_that_waited_for():
    jobs = scheduled(figure_2_2())
    assert sorted(chain(jobs, "j3")) == ["j1", "j2", "j3"]
    assert chain(jobs, "j2") == ["j2", "j4"]


def test_a_tie_interrupts_nothing():
    jobs = scheduled(plan(activity("z", 4), activity("a", 3, spent_hours=1, release_at=at(1))))
    assert spans(jobs) == {"z": (0, 4), "a": (4, 6)}


def test_started_work_wins_a_tie():
    assert spans(scheduled(plan(activity("a"), activity("z", 2, spent_hours=1)))) == {"z": (0, 1), "a": (1, 2)}


def test_without_preemption_only_a_fixed_start_interrupts():
    document = plan(
        activity("long", 5),
        activity("urgent", priority=9, release_at=at(1)),
        activity("meeting", 2, fixed_start=at(2)),
        activity("clash", fixed_start=at(3), priority=99),
    )
    jobs = scheduled(document, preemption=False)
    assert spans(jobs) == {"long": (0, 2, 5, 8), "meeting": (2, 4), "clash": (4, 5), "urgent": (8, 9)}
    assert {id: job["late_hours"] for id, job in jobs.items() if job["late_hours"]} == {"clash": 1}


def test_a_fixed_start_is_a_deadline_for_its_predecessors():
    jobs = scheduled(
        plan(activity("a", 3), activity("slides", 3), activity("talk", 1, "s", fixed_start=at(3), depends_on="slides"))
    )
    assert spans(jobs) == {"slides": (0, 3), "a": (3, 6), "talk": (3, 4)}
    assert hours(jobs["slides"]["due"]) == 3


def test_a_priority_can_be_lowered_inside_an_urgent_deliverable():
    urgent = {"id": "urgent", "priority": 5, "sequential": False}
    activities = [activity("a", priority=-1, produces="urgent"), activity("b"), activity("c", produces="urgent")]
    jobs = scheduled(plan(*activities, deliverables=[urgent]))
    assert spans(jobs) == {"c": (0, 1), "b": (1, 2), "a": (2, 3), "urgent": (0, 3)}


def test_an_urgent_milestone_pulls_its_prerequisite_ahead():
    milestone = {"id": "launch", "priority": 3, "depends_on": "z"}
    jobs = scheduled(plan(activity("a", priority=1), activity("z", priority=-5), deliverables=[milestone]))
    assert spans(jobs) == {"z": (0, 1), "launch": (1, 1), "a": (1, 2)}


def test_missing_positions_go_last_and_ties_by_id():
    positions = {"a": None, "b": "10", "c": 2, "d": 2}
    steps = [activity(id, position=position, produces="row") for id, position in positions.items()]
    jobs = scheduled(plan(*steps, deliverables=[{"id": "row"}]))
    assert sorted(positions, key=lambda id: jobs[id]["start"]) == ["c", "d", "b", "a"]


def test_done_work_has_no_dates_and_open_work_keeps_its_order():
    row = {"id": "row", "activities": [activity("c", 2), activity("b", done=True), activity("a", 1, "s")]}
    over = {"id": "over", "activities": [activity("x", done="true", depends_on="c")]}
    jobs = scheduled(plan(activity("next", 1, "s", depends_on="over"), deliverables=[row, over]))
    assert spans(jobs) == {"c": (0, 2), "a": (2, 3), "row": (0, 3), "next": (0, 1)}
    assert not any(job["problem"] for job in jobs.values())


def test_work_that_no_longer_fits_takes_no_more_of_its_role():
    document = plan(
        activity("big", 4, priority=1),
        activity("meeting", 3, fixed_start=at(1)),
        activity("small", 1),
        activity("after", 1, "s", depends_on="big"),
        roles=[role("r", available_until=at(5)), role("s")],
    )
    jobs = scheduled(document)
    assert spans(jobs) == {"meeting": (1, 4), "small": (4, 5)}
    assert "'big' does not fit before role 'r' ends on 2027-01-04 05:00" in jobs["big"]["problem"]
    assert jobs["after"]["problem"].startswith("Waits for 'big'")


def test_work_past_the_last_year_is_a_problem():
    jobs = scheduled(plan(activity("slow", 1000), activity("fine", 1, "s"), roles=[role("r", 1e-300), role("s")]))
    assert "year 10000" in jobs["slow"]["problem"]
    assert spans(jobs) == {"fine": (0, 1)}


@pytest.mark.parametrize(
    ("document", "named"),
    [
        (plan(activity("a", depends_on="a")), "'a' waits for 'a'."),
        (
            plan(activity("a", depends_on="b"), activity("b", depends_on="c"), activity("c", depends_on="a")),
            "'a' waits for 'b', which waits for 'c', which waits for 'a'.",
        ),
        (
            plan(deliverables=[{"id": "top", "parts": [{"id": "d", "activities": [activity("a", depends_on="top")]}]}]),
            "'a' waits for 'top', which waits for 'd', which waits for 'a'.",
        ),
        (
            plan(deliverables=[{"id": "d", "activities": [activity("a", depends_on="b"), activity("b")]}]),
            "'a' waits for 'b', which waits for 'a'.",
        ),
        (
            plan(deliverables=[{"id": "d", "depends_on": "a", "activities": [activity("a")]}]),
            "'a' waits for 'd', which waits for 'a'.",
        ),
        (
            plan(deliverables=[{"id": "a", "part_of": "b"}, {"id": "b", "part_of": "a"}]),
            "'a' waits for 'b', which waits for 'a'.",
        ),
    ],
)
def test_a_cycle_is_named_in_order_and_stops_nothing_else(document, named):
    document["activities"].append(activity("z"))
    jobs = scheduled(document)
    assert jobs["a"]["problem"].startswith(f"There is a cycle: {named}")
    assert spans(jobs) == {"z": (0, 1)}


def test_a_cycle_behind_another_is_named_too():
    needs = {"a": ["b"], "b": ["a"], "c": ["a", "d"], "d": ["c"]}
    jobs = scheduled(plan(*(activity(id, depends_on=others) for id, others in needs.items())))
    assert "'c' waits for 'd', which waits for 'c'" in jobs["d"]["problem"]


def test_an_empty_plan():
    assert scheduled({}) == {}
