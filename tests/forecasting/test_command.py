"""`ppneo forecast FILE`, as a user sees it."""

import json
import re
import shlex
import signal
import subprocess
import sys

import pytest

import ppneo
from ppneo.plan.properties import FORECAST_NAMES
from tests.support.plans import EXAMPLES, NOW, activity, plan, random_team_plan, scheduled
from tests.support.processes import ROOT

BACKWARDS = "Job 'a' has work_hours_low 9, which is above its work_hours_high; swap them, or correct one."


@pytest.fixture
def forecast(cli, tmp_path):
    def run(document, *flags):
        (tmp_path / "plan.json").write_text(json.dumps(document))
        return cli("forecast", tmp_path / "plan.json", "--now", NOW, "--runs", 50, *flags)

    return run


def test_the_manuals_example_prints_what_it_says(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    command, *lines = re.search(r"\$ ppneo (.*?)```", (ROOT / "docs/forecast.md").read_text(), re.S)[1].splitlines()
    printed = cli(*shlex.split(command)).out.splitlines()
    assert [line for line in printed if line in lines] == [line for line in lines if line != "..."]


def test_json_is_what_python_gets(cli):
    answer = cli(
        "forecast", EXAMPLES / "joinery.json", "--now", NOW, "--runs", 40, "--seed", 2, "--no-preemption", "--json"
    )
    expected = ppneo.forecast(EXAMPLES / "joinery.json", now=NOW, runs=40, seed=2, preemption=False)
    assert answer.json == json.loads(json.dumps(expected, default=lambda time: time.isoformat()))
    assert all(job.keys() >= {"id", *FORECAST_NAMES} for job in answer.json["jobs"])


def test_a_small_forecast_is_interpreted_to_the_same_answer(forecast, tmp_path):
    document = random_team_plan(5, leads=True, candidates=True)
    for job in document["activities"][::2]:
        job |= {"work_hours_low": 0, "work_hours_high": 9}
    compiled = forecast(document, "--runs", 20, "--json")
    program = "import sys, ppneo.cli; ppneo.cli.main(); print('numba' in sys.modules, file=sys.stderr)"
    command = [
        sys.executable,
        "-c",
        program,
        "forecast",
        tmp_path / "plan.json",
        "--now",
        NOW,
        "--runs",
        "20",
        "--json",
    ]
    interpreted = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (interpreted.stdout, interpreted.stderr.split()[-1]) == (compiled.out, "False")


def test_a_low_above_the_high_is_a_problem_that_stops_only_what_waits_for_it(forecast):
    backwards = activity("a", 5, work_hours_low=9, work_hours_high=3)
    document = plan(backwards, activity("b", depends_on=["a"]), activity("c"), activity("d", done=True))
    assert scheduled(document)["a"]["problem"] == BACKWARDS
    answer = forecast(document, "--json")
    assert (answer.code, answer.json["problems"]) == (1, 2)
    assert BACKWARDS in answer.err
    assert [job["id"] for job in answer.json["jobs"] if any(job[name] for name in FORECAST_NAMES)] == ["c"]


@pytest.mark.parametrize(("value", "mend"), [(-1, "use 0 or more"), ("soon", "write one such as"), (1e9, "use fewer")])
def test_an_unusable_end_is_a_problem(value, mend):
    assert mend in scheduled(plan(activity("a", work_hours_high=value)))["a"]["problem"]


def test_a_range_without_hours_is_mentioned(forecast):
    answer = forecast(plan(activity("a", 0, work_hours_low=1, work_hours_high=2)))
    assert answer.code == 0
    assert "Job 'a' has a range but no hours left" in answer.err


def test_the_widest_range_stays_within_the_calendar(forecast):
    answer = forecast(plan(activity("a", 0.001, work_hours_low=0, work_hours_high=1e6)), "--runs", 3000)
    assert (answer.code, answer.err) == (0, "")


@pytest.mark.parametrize("document", [plan(), plan(activity("a", done=True))])
def test_a_plan_without_open_work_says_so(forecast, document):
    assert forecast(document)[:2] == (0, "There is no open work to forecast.\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([EXAMPLES / "house.json", "--write"], "import the file first"),
        ([EXAMPLES / "house.json", "--seed", -1], "seed is given as -1; use a whole number"),
        ([EXAMPLES / "house.json", "--runs", 10**9], "runs is given as 1000000000; use a whole number"),
        (["--ignore-roles"], "are for a FILE"),
    ],
)
def test_bad_flags_get_one_sentence(cli, arguments, words):
    answer = cli("forecast", *arguments)
    assert (answer.code, answer.out, answer.err.count("\n")) == (2, "", 1)
    assert words in answer.err


def test_a_long_forecast_shows_progress_and_ends_at_ctrl_c():
    program = """
import signal, sys, ppneo.cli, ppneo.threads
signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background inherits a shell's ignoring it.
ppneo.threads.PROGRESS_SECONDS = 0.05
sys.exit(ppneo.cli.main())
"""
    command = [sys.executable, "-c", program, "forecast", EXAMPLES / "shops.json", "--now", NOW, "--runs", "10000000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any(" of 10,000,000 runs" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=90)
        finally:
            process.kill()
    assert (process.returncode, out) == (130, "")
    assert "Traceback" not in err
