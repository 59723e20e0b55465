from benchmarks.msproject import AUTOMATIC, UNDER_WAY, UNEXPLAINED, compare
from tests.support.projects import SHARED, needs_shared_data


@needs_shared_data
def test_real_plans_get_the_dates_that_ms_project_stored():
    files = [compare(file, ask_mpxj=False) for file in sorted(SHARED.glob("*.xml"))]
    for kind, least in {AUTOMATIC: 0.985, UNDER_WAY: 0.9}.items():
        agreement = [file.agrees(uid) for file in files if file.kind == kind for uid in file.counted()]
        assert sum(agreement) >= least * len(agreement) > 0
    assert {file.agrees(uid) for file in files for uid in file.done()} == {True}
    assert UNEXPLAINED not in {file.explain(uid) for file in files for uid in file.counted() if not file.agrees(uid)}
