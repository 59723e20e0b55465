"""The engine as plain Python and as compiled code: the same answers, and the right one of the two at the right time."""

import inspect
import math
import os
import random
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC

import numpy as np
import pytest

from ppneo import compiling
from ppneo.arrays import compiled_if_large, compiled_loop, compiled_step
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.generator import generate
from ppneo.plan.hashing import combine
from ppneo.plan.times import to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import dependents, engine, replay, stability
from ppneo.scheduling.components import connected_components
from ppneo.scheduling.policy import most_urgent_first
from ppneo.scheduling.scheduler import simulate
from tests.support.plans import (
    ORIGIN,
    activity,
    house,
    plan,
    random_plan,
    random_team_plan,
    role,
    scheduled,
    with_calendars_and_links,
)
from tests.support.processes import ROOT, eventually, serving

NOW = to_seconds(ORIGIN, UTC)


def interpret(loop, *arguments, **keywords):
    return loop._interpret(inspect.signature(loop).bind(*arguments, **keywords).args)


@contextmanager
def only_python():
    """No loop may use its compiled code, though earlier tests have loaded it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiling, "_interpreted_seconds", 0.0)  # So that it is put back afterwards.
        patch.setattr(compiling.Loop, "__call__", interpret)
        yield


def assert_same_both_ways(work, *arguments, **keywords):
    with only_python():
        interpreted = work(*arguments, **keywords)
    np.testing.assert_equal(interpreted, work(*arguments, **keywords), err_msg=repr(arguments)[:2000])


def varied_plan(seed):
    """Most have calendars and every type of link; some have a cycle, or work that reaches the end of time."""
    rng = random.Random(seed)
    document = random_plan(seed, size=rng.choice([2, 16, 60]))
    activities = document["activities"] or [{"id": "absent"}]
    if rng.random() < 0.15:
        rng.choice(activities)["depends_on"] = [rng.choice(activities)["id"]]
    if rng.random() < 0.15:
        rng.choice(activities)["work_hours"] = rng.choice([1e-4, 1e6, 6e7])
    return with_calendars_and_links(document, seed) if seed % 4 else document


@pytest.mark.parametrize("preemption", [True, False])
def test_python_and_compiled_code_give_the_same_schedule(preemption):
    for seed in range(50):
        assert_same_both_ways(scheduled, varied_plan(seed), preemption=preemption)
    for seed in range(25):
        with_teams = random_team_plan(seed, leads=True, candidates=True)
        assert_same_both_ways(scheduled, with_teams, preemption=preemption, let_finish=seed % 3)


def test_they_agree_on_plans_with_next_to_nothing():
    for document in plan(), plan(activity("a", 0)), plan(activity("a", done=True)), plan(deliverables=[{"id": "d"}]):
        assert_same_both_ways(scheduled, document)


@pytest.mark.parametrize("exact_limit", [dependents.EXACT_LIMIT, 0])
def test_they_count_and_estimate_the_same_dependents(exact_limit, monkeypatch):
    """Counting fills all 64 bits of a word, and estimating fills its samples of 32-bit ranks."""
    monkeypatch.setattr(dependents, "EXACT_LIMIT", exact_limit)
    rng = random.Random(0)
    jobs = [activity("j0", 1, "r0")]
    for number in range(1, 400):
        earlier = {job["id"] for job in rng.choices(jobs[-20:], k=3)}
        jobs.append(activity(f"j{number}", rng.randint(1, 9000), f"r{number % 200}", depends_on=sorted(earlier)))
    assert_same_both_ways(scheduled, plan(*jobs, roles=[role(f"r{number}") for number in range(200)]))


def test_they_agree_on_what_the_service_does_after_an_edit():
    def after_an_edit(seed):
        document = varied_plan(seed)
        previous = engine.analyse(validate(parse_plan(document, "plan"), UTC), NOW)
        for job in document["activities"][::3]:
            job |= {"priority": 5, "work_hours": 2}
        analysis = engine.analyse(validate(parse_plan(document, "plan"), UTC), NOW, previous)
        net, urgency = analysis.net, analysis.urgency
        timeline = simulate(net, urgency, preemption=True)
        dates = stability.Dates(timeline.start, timeline.finish, np.empty((0, 3), np.int64), timeline.is_chosen)
        held = (net.crew == 0) & (timeline.finish < net.must_finish_by)
        around = stability.simulate_around(net, urgency, held, dates, preemption=True, let_finish=0)
        return tuple(urgency), around.start, around.finish, stability.drift(net, around, held, dates)

    for seed in range(40):
        assert_same_both_ways(after_an_edit, seed)


def test_they_agree_on_a_replay(monkeypatch):
    monkeypatch.setattr(replay, "NODES_FOR_A_WAVE", 0)
    monkeypatch.setattr(replay, "MOST_SHARE", 10)

    def replayed(seed):
        valid = validate(parse_plan(varied_plan(seed), "plan"), UTC)
        previous = engine.analyse(valid, NOW)
        old = replay.whole_run(previous.net, most_urgent_first(previous.net, previous.urgency, preemption=True))
        analysis, changes = engine.analyse_changes(replace(valid, release_at=valid.release_at[::-1]), NOW, previous)
        run = replay.replay(old, changes, analysis.layout.upward, old.policy)
        assert run.replayed is not None
        return run.timeline.finish, run.timeline.pieces.tolist()

    for seed in range(6):
        assert_same_both_ways(replayed, seed)


def test_hashes_wrap_around_as_splitmix64_does():
    """Stored fingerprints depend on it. The number is that generator's first output from seed 0."""
    with only_python():
        assert combine(np.zeros(1, np.int64)).view(np.uint64).tolist() == [0xE220A8397B1DCDAF]
    columns = np.random.default_rng(0).integers(-(2**63), 2**63, (3, 500))
    assert_same_both_ways(combine, *columns)


def same_column(column):
    return column


def counts_references(decorator):
    """Whether the code that numba makes for a function that returns an array calls its reference counter."""
    dispatcher = decorator(same_column).native_callee
    dispatcher.compile("(int64[::1],)")
    return "NRT_incref" in dispatcher.inspect_llvm(dispatcher.signatures[0])


@pytest.mark.parametrize("decorator", [compiled_loop, compiled_step])
def test_numba_still_leaves_out_reference_counting_when_asked(decorator):
    """`_nrt` is a private option. Were it ignored, every result would stay right and the engine get much slower."""
    assert counts_references(compiled_if_large), "this test no longer recognises numba's reference counting"
    assert not counts_references(decorator), "numba ignores `_nrt=False`; see ppneo/arrays.py"


def in_a_new_process(code, folder=None):
    """Run the code and return the lines that it prints. With a folder, its cache of compiled code is empty."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(folder / "numba")} if folder else {})
    command = [sys.executable, "-W", "error", "-c", textwrap.dedent(code)]
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done.stdout.splitlines()


def test_cached_code_is_loaded_without_starting_the_compiler():
    """That takes private parts of numba. Were they ignored, every large plan would only start more slowly."""
    code = """
        import sys, numpy as np
        from ppneo.scheduling.components import connected_components
        print(connected_components(5000, np.arange(1, 4000), np.arange(3999)).max(), "numba.np.linalg" in sys.modules)
    """
    assert connected_components(5000, np.arange(1, 4000), np.arange(3999)).max() == 1000
    assert in_a_new_process(code) == ["1000 False"]


def test_a_small_file_is_scheduled_without_the_compiler(cli, tmp_path):
    arguments = ["schedule", str(ROOT / "examples" / "cafe.csv"), "--now", "2027-01-04", "--json"]
    code = f"import sys, ppneo.cli; ppneo.cli.main({arguments}); print('numba' in sys.modules)"
    assert in_a_new_process(code, tmp_path) == [*cli(*arguments).out.splitlines(), "False"]


def test_a_small_plan_with_many_time_zones_and_centuries_of_work_needs_no_compiler(tmp_path):
    zones = ["Europe/Amsterdam", "Europe/London", "America/New_York", "America/Santiago", "Australia/Sydney"]
    leave = [{"timezone": zone, "days_off": [f"2027-01-1{day}"]} for zone in zones for day in range(3)]
    document = {"calendars": [calendar | {"id": f"c{number}"} for number, calendar in enumerate(leave)]}
    document["roles"] = [{"id": each["id"], "calendar": each["id"]} for each in document["calendars"]]
    document["activities"] = [activity(f"for {each['id']}", 10**6, each["id"]) for each in document["roles"]]
    code = f"import sys, ppneo; print(all(job['finish'] for job in ppneo.schedule({document})), 'numba' in sys.modules)"
    assert in_a_new_process(code, tmp_path) == ["True False"]


def test_a_small_stored_plan_needs_no_compiler(graph, tmp_path):
    code = """
        import sys, ppneo, ppneo.cli
        for words in (
            "import examples/shops.json",
            "sync --now 2027-01-04",
            "edit add_dependency permit on=measure-bakery",
            "why bakery",
        ):
            assert ppneo.cli.main(words.split()) == 0, words
        with ppneo.connect() as connection:
            assert connection.sync(now="2027-01-05")["written"]
        print("numba" in sys.modules)
    """
    assert in_a_new_process(code, tmp_path)[-1] == "False"


def test_the_service_schedules_a_small_plan_and_an_edit_without_the_compiler(graph, tmp_path, monkeypatch):
    def furnishing_ends():
        return graph.one("MATCH (job:Activity {id: 'furnish'}) RETURN job.finish")

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    graph.load(house())
    with serving(tmp_path, "--now", "2027-01-04"):
        first = eventually(furnishing_ends)
        graph.run("MATCH (job:Activity {id: 'walls'}) SET job.work_hours = 400")
        eventually(lambda: furnishing_ends() > first)
    assert not (tmp_path / "numba").exists()


def tell_the_form(column):
    """Only machine code wraps an `int` around, so this loop betrays how it was run."""
    return "compiled" if (len(column) + 2**62) * 2 < 0 else "interpreted"


@pytest.fixture
def form(monkeypatch):
    """That loop in a process that has not run any yet, and whose patience has no end until a test sets one."""
    monkeypatch.setattr(compiling, "_interpreted_seconds", 0.0)
    monkeypatch.setattr(compiling, "COMPILE_AFTER_SECONDS", math.inf)
    monkeypatch.setattr(compiling, "WAIT_AFTER_SECONDS", math.inf)
    return compiling.Loop(tell_the_form, may_interpret=True)


def test_the_other_tests_run_compiled_code():
    assert compiling.Loop(tell_the_form, may_interpret=True)(np.zeros(1)) == "compiled"


def test_large_input_is_compiled_and_from_then_on_small_input_too(form):
    sizes = [compiling.SMALL_ROWS, compiling.SMALL_ROWS + 1, 1]
    assert [form(np.zeros(size)) for size in sizes] == ["interpreted", "compiled", "compiled"]


def test_arguments_may_be_given_by_name(form):
    assert form(column=np.zeros(1)) == "interpreted"


def test_a_large_plan_counts_as_large_input():
    net = engine.analyse(validate(generate(compiling.SMALL_ROWS + 1), UTC), NOW).net
    assert min(compiling._rows(net), compiling._rows(net.graph)) > compiling.SMALL_ROWS


def test_a_process_that_keeps_interpreting_gets_compiled_code_without_waiting_for_it(form, monkeypatch):
    monkeypatch.setattr(compiling, "COMPILE_AFTER_SECONDS", 1e-9)
    with compiling._one_compilation_at_a_time:
        eventually(lambda: form(np.zeros(1)) and compiling._interpreted_seconds, every=0)
        assert [form(np.zeros(1)), form(np.zeros(1))] == ["interpreted", "interpreted"]
    eventually(lambda: form(np.zeros(1)) == "compiled")


def test_a_process_that_never_pauses_waits_for_the_compiler_in_the_end(form, monkeypatch):
    monkeypatch.setattr(compiling, "WAIT_AFTER_SECONDS", 0.001)
    assert form(np.zeros(1)) == "interpreted"
    eventually(lambda: form(np.zeros(1)) == "compiled", every=0)


def test_a_program_that_ends_does_not_wait_for_the_whole_engine_to_compile(tmp_path):
    code = """
        import ppneo, ppneo.compiling as compiling
        compiling.COMPILE_AFTER_SECONDS = 0
        with compiling._one_compilation_at_a_time:
            ppneo.schedule("examples/house.json")
    """
    in_a_new_process(code, tmp_path)
    assert not list(tmp_path.rglob("*_simulate*"))
