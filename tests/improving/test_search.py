"""`ppneo.improve` on plans in memory: against brute force, known optima, and a schedule of what it writes."""

import json
import random
import signal
import threading
from itertools import permutations, product

import pytest

import ppneo
from benchmarks import improve as public
from benchmarks.bench import DATA
from ppneo.improving import search
from tests.support.plans import (
    NOW,
    activity,
    at,
    hours,
    joinery,
    many_team_plans,
    plan,
    random_team_plan,
    role,
    scheduled,
)

both_ways = pytest.mark.parametrize("preemption", [True, False])


@pytest.fixture
def improved(tmp_path):
    """Gives what `improve` reports, and the plan that it writes."""

    def run(document, iterations=60, **options):
        found = ppneo.improve(document, now=NOW, out=tmp_path / "out.json", iterations=iterations, **options)
        return found, json.loads((tmp_path / "out.json").read_text())

    return run


def two_orders(**of_first):
    """The usual rule starts with the step for which more work waits, and all ends at 9. The other way it ends at 7."""
    return plan(
        activity("a1", 4, "r", **of_first),
        activity("a2", 1, "t", depends_on=["a1"]),
        activity("a3", 2, "u", depends_on=["a1"]),
        activity("a4", 2, "v", depends_on=["a1"]),
        activity("b1", 1, "r"),
        activity("b2", 4, "s", depends_on=["b1"]),
        roles=[role(id) for id in "rstuv"],
    )


def figures(jobs):
    """What is missed, the lateness at priority 0, and the last finish, from the rows of a schedule."""
    dated = [job for job in jobs.values() if job["finish"]]
    missed = sum(bool(job["late_hours"] or job["clash"]) for job in dated)
    return missed, sum(job["late_hours"] or 0 for job in dated), max(hours(job["finish"]) for job in dated)


@both_ways
def test_it_finds_the_shorter_order_and_says_how_much_could_be_left(improved, preemption):
    found, document = improved(two_orders(), preemption=preemption)
    assert [hours(found[name]) for name in ("was_finish", "finish", "bound")] == [9, 7, 6]
    assert figures(scheduled(document, preemption=preemption)) == (0, 0, 7)


@pytest.mark.parametrize("of_first", [{"priority": 1}, {"fixed_start": at(0)}, {"deadline": at(4)}])
@both_ways
def test_priorities_fixed_starts_and_met_deadlines_win_over_a_sooner_finish(improved, preemption, of_first):
    found, document = improved(two_orders(**of_first), preemption=preemption)
    assert (hours(found["finish"]), found["improved_components"]) == (9, 0)
    assert not any("turn" in job for job in document["activities"])


@both_ways
def test_any_plan_gets_the_reported_figures_and_none_gets_worse(improved, preemption):
    gains = 0
    for seed in range(30):
        document = random_team_plan(seed, leads=seed % 2, candidates=seed % 3)
        for job in document["activities"] + document["deliverables"]:
            job.pop("priority", None)
        found, new_document = improved(document, preemption=preemption)
        before, after = (scheduled(each, preemption=preemption) for each in (document, new_document))
        if not found["projects"]:
            continue
        dated = [id for id in before if before[id]["finish"]]
        old, new = (figures({id: jobs[id] for id in dated}) for jobs in (before, after))
        assert all(after[id]["finish"] for id in dated), seed
        assert old == pytest.approx((found["was_missed"], found["was_lateness_hours"], hours(found["was_finish"]))), (
            seed
        )
        assert new == pytest.approx((found["missed"], found["lateness_hours"], hours(found["finish"]))), seed
        assert new[0] <= old[0] and new[1:] <= old[1:], seed
        for project in found["projects"]:
            id = project["id"]
            assert (project["was_finish"], project["finish"]) == (before[id]["finish"], after[id]["finish"]), seed
        gains += found["improved_components"] > 0
    assert gains > 10


def random_small_plan(seed):
    """By the seed: a shop, one with candidates, a project with pools, and a shop with deadlines."""
    rng, kind, jobs = random.Random(seed), seed % 4, []
    for number in range(5):
        job = activity(f"j{number}", rng.randint(1, 9), rng.choice("rs"))
        job["depends_on"] = [other["id"] for other in jobs if rng.random() < 0.25]
        if kind == 1 and number in (1, 3):
            job |= {"assigned_to": [], "candidates": [{"id": id, "work_hours": rng.randint(1, 9)} for id in "rs"]}
        if kind == 2:
            team = [{"id": id, "units": rng.randint(1, 3)} for id in rng.sample("rs", rng.randint(1, 2))]
            job |= {"duration_hours": job.pop("work_hours"), "assigned_to": team}
        if kind == 3:
            job["deadline"] = at(rng.randint(3, 15))
        jobs.append(job)
    return plan(*jobs, roles=[role(id, capacity=3 if kind == 2 else 1) for id in "rs"])


def every_schedule(document):
    """Each job's finish, for every order and every choice. A job starts once it has room for its whole length."""
    capacity = {each["id"]: each["capacity"] for each in document["roles"]}

    def ways(job):
        if "candidates" in job:
            return [(each["work_hours"], {each["id"]: 1}) for each in job["candidates"]]
        if "duration_hours" in job:
            return [(job["duration_hours"], {each["id"]: each["units"] for each in job["assigned_to"]})]
        return [(job["work_hours"], {job["assigned_to"]: 1})]

    for order in permutations(document["activities"]):
        ids = [job["id"] for job in order]
        if any(ids.index(other) > place for place, job in enumerate(order) for other in job["depends_on"]):
            continue
        for choice in product(*map(ways, order)):
            free, finish = {id: [units] * 50 for id, units in capacity.items()}, {}
            for job, (length, needs) in zip(order, choice, strict=True):
                start = max(map(finish.get, job["depends_on"]), default=0)
                while any(min(free[id][start : start + length]) < units for id, units in needs.items()):
                    start += 1
                for id, hour in product(needs, range(start, start + length)):
                    free[id][hour] -= needs[id]
                finish[job["id"]] = start + length
            yield finish


def test_a_small_plan_gets_the_best_of_all_schedules_and_no_schedule_beats_a_bound(improved):
    gains = 0
    for seed in range(40):
        document = random_small_plan(seed)
        found, _ = improved(document, iterations=500, preemption=False)
        deadline = {job["id"]: hours(job["deadline"]) for job in document["activities"] if "deadline" in job}
        allowed = []
        for finish in every_schedule(document):
            late = [finish[id] - time for id, time in deadline.items() if finish[id] > time]
            assert hours(found["bound"]) <= max(finish.values()), seed
            assert all(hours(project["bound"]) <= finish[project["id"]] for project in found["projects"]), seed
            if len(late) <= found["was_missed"]:
                allowed.append((sum(late), max(finish.values())))
        assert (found["lateness_hours"], hours(found["finish"])) == min(allowed), seed
        gains += found["finish"] < found["was_finish"] or found["lateness_hours"] < found["was_lateness_hours"]
    assert gains >= 8


def test_lateness_counts_by_priority(improved):
    document = plan(
        activity("low", 3, deadline=at(1), priority=-1), activity("high", 3, "s", deadline=at(1), priority=2)
    )
    assert improved(document)[0]["lateness_hours"] == 2 * 0.5 + 2 * 3


@pytest.mark.skipif(not DATA.parent.is_dir(), reason="needs the public instances")
@pytest.mark.parametrize(
    ("file", "iterations", "most"),
    [("jobshop/ft10.txt", 6000, 930 * 1.04), ("flexible/mk01.txt", 1000, 40), ("rcpsp/j30_13_1.rcp", 1000, 59)],
)
def test_public_instances_come_near_their_optimum(file, iterations, most):
    instance = public.READERS[file.partition("/")[0]](DATA / file)
    assert public.by_ppneo(instance, iterations=iterations) <= most


def test_a_seed_gives_the_same_result_every_time(improved):
    document = many_team_plans(range(4))
    first = improved(document, seed=3)
    assert first[0]["improved_components"] > 0
    assert improved(document, seed=3) == first


@both_ways
def test_a_second_search_starts_from_the_first(improved, preemption):
    once, document = improved(random_small_plan(1), preemption=preemption)
    twice, _ = improved(document, iterations=1, seed=1, preemption=preemption)
    assert twice["was_finish"] == once["finish"] >= twice["finish"]


def test_only_one_component_is_searched_and_the_rest_of_the_plan_is_kept(improved):
    document = many_team_plans(range(4))
    with_turns = {job["id"] for job in improved(document)[1]["activities"] if "turn" in job}
    first = min(with_turns)
    _, new_document = improved(document, only=first)
    chosen = {job["id"] for job in new_document["activities"] if "turn" in job}
    assert first in chosen and chosen < with_turns
    assert len(new_document["activities"]) == len(document["activities"])


def test_ctrl_c_gives_the_best_so_far(monkeypatch):
    def until_ctrl_c(searches, budget):
        if not budget.stopping.is_set():
            searches[0].advance(100)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            budget.stopping.wait(60)

    monkeypatch.setattr(search, "_run_side_by_side", until_ctrl_c)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = ppneo.improve(two_orders(), now=NOW, seconds=600)
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert (found["interrupted"], hours(found["finish"])) == (True, 7)


def test_the_command_writes_a_plan_and_clears_it_again(cli, tmp_path):
    original, better, cleared = (tmp_path / f"{name}.json" for name in ("original", "better", "cleared"))
    original.write_text(json.dumps(two_orders()))
    answer = cli("improve", original, "--out", better, "--now", NOW, "--iterations", 50)
    assert answer.code == 0
    assert "All work ends on 2027-01-04 07:00 (2h sooner). No order can end before 2027-01-04 06:00." in answer.out
    assert figures(scheduled(better))[-1] == 7
    assert cli("improve", better, "--clear", "--out", cleared).out == "Removed 6 turns.\n"
    assert scheduled(cleared) == scheduled(original)


def test_a_plan_without_open_work_has_nothing_to_improve(cli, tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps(plan(activity("a", done=True))))
    assert cli("improve", tmp_path / "plan.json").out == "There is no open work to improve.\n"


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--apply"], "for a file, use --out"),
        (["--clear"], "--clear takes both a FILE and --out"),
        (["--out", "plan.csv"], "end the name of plan.csv in .json"),
        (["--out", "nowhere/plan.json"], "There is no folder nowhere"),
        (["--only", "nothing"], "There is no job 'nothing'"),
    ],
)
def test_flags_that_cannot_be_followed_are_refused_before_the_search(cli, tmp_path, flags, complaint):
    (tmp_path / "plan.json").write_text(json.dumps(joinery()))
    answer = cli("improve", tmp_path / "plan.json", *flags)
    assert answer.code == 2 and complaint in answer.err


@pytest.mark.parametrize(
    "effort", [{"seconds": 0}, {"iterations": 1.5}, {"seconds": 1, "iterations": 1}, {"seed": "a"}]
)
def test_an_impossible_effort_is_refused(effort):
    with pytest.raises(ppneo.PpneoError, match=next(iter(effort))):
        ppneo.improve(joinery(), **effort)
