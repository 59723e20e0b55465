"""PSPLIB and Brandimarte. `gaps_by_set` raises if a schedule is infeasible."""

from statistics import mean

import pytest

from benchmarks import teams
from tests.support.processes import ROOT

DATA = ROOT.parent / "shared" / "data"


@pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")
@pytest.mark.parametrize(
    ("folder", "read", "most"), [("rcpsp", teams.read_project, 0.15), ("flexible", teams.read_flexible_shop, 0.25)]
)
def test_makespans_are_near_the_best_known(folder, read, most):
    gaps = teams.gaps_by_set(DATA / folder, read)
    assert 0 < max(map(mean, gaps.values())) <= most
