"""`ppneo schedule --json` joins its text from pieces. It must be what the standard library makes of the rows."""

import json
import math
from datetime import datetime

import pytest

import ppneo
from tests.support.plans import NOW, activity, plan, random_plan, random_team_plan, with_calendars_and_links

AWKWARD = plan(
    activity('a"\n, \\', 1 / 3, name="\x1b\x7f\u202e屋\n"),
    activity("b", -1, name=7),
    activity("c", actual_finish="2026-12-01"),
    activity("d", depends_on=["b"]),
)
PLANS = [{}, AWKWARD, with_calendars_and_links(random_plan(3, 60), 3), random_team_plan(1, leads=True, candidates=True)]


def place(job):
    times = (job["start"].timestamp(), job["finish"].timestamp()) if job["start"] else (math.inf,)
    return job["problem"] is None, times, job["id"]


@pytest.mark.parametrize("document", PLANS, ids=range(len(PLANS)))
def test_the_text_is_that_of_the_rows(cli, tmp_path, monkeypatch, document):
    monkeypatch.setenv("PPNEO_TIMEZONE", "America/St_Johns")
    monkeypatch.setattr("ppneo.formats.schedule_json._ROWS_AT_A_TIME", 3)
    (tmp_path / "plan.json").write_text(json.dumps(document))
    printed = cli("schedule", tmp_path / "plan.json", "--now", NOW, "--json")
    jobs = sorted(ppneo.schedule(document, now=NOW), key=place)
    problems = sum(job["problem"] is not None for job in jobs)
    expected = {"jobs": jobs, "problems": problems, "attention": printed.json["attention"]}
    assert printed.out == json.dumps(expected, default=datetime.isoformat) + "\n"


def test_no_two_rows_share_a_list():
    one, other = ppneo.schedule(plan(activity("a"), activity("b")), now=NOW)
    one["roles"].clear()
    one["interrupted_by"].append("b")
    assert (other["roles"], other["interrupted_by"]) == (["r"], [])
