from benchmarks.msproject import AUTOMATIC, UNEXPLAINED, compare
from tests.support.projects import SHARED, needs_shared_data


@needs_shared_data
def test_real_plans_get_the_dates_that_ms_project_stored():
    files = [compare(file, ask_mpxj=False) for file in sorted(SHARED.glob("*.xml"))]
    plain = [file for file in files if file.kind == AUTOMATIC]
    agreement = [file.agrees(uid) for file in plain for uid in file.counted()]
    assert sum(agreement) >= 0.95 * len(agreement) > 0
    assert UNEXPLAINED not in {file.explain(uid) for file in files for uid in file.counted() if not file.agrees(uid)}
