import json

import pytest

from benchmarks import firm
from tests.support.processes import ROOT

PLAN = ROOT.parent / "shared" / "cases" / "firm.json"


@pytest.mark.skipif(not PLAN.parent.is_dir(), reason="../shared/cases is absent")
def test_a_firm_lives_eight_weeks_on_the_saved_edits(graph, monkeypatch):
    monkeypatch.setenv("PPNEO_TIMEZONE", str(firm.ZONE))
    tally = firm.replay(graph.database, firm.rewritten(json.loads(PLAN.read_text())), step_days=7)
    assert {fault: tally[fault] for fault in firm.FAULTS} == dict.fromkeys(firm.FAULTS, 0)
    assert tally["activities finished"] > 100
    assert min(tally["meetings"], tally["clashes reported"], tally["times that a pair worked together"]) > 0
