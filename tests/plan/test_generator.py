from datetime import UTC

import networkx
import pytest

from ppneo.plan.generator import generate
from ppneo.plan.model import JOB, Link
from ppneo.plan.validation import validate
from ppneo.scheduling.problems import static_problems


def components(draft):
    links = draft.link != Link.HAS_ROLE
    return networkx.number_connected_components(
        networkx.Graph(zip(draft.source[links], draft.target[links], strict=True))
    )


def test_any_number_of_jobs_is_met_exactly_and_can_be_scheduled():
    for jobs in [*range(1, 60), 5000]:
        draft = generate(jobs, jobs, 20)
        assert draft.having(JOB).sum() == jobs
        assert static_problems(validate(draft, UTC)) == {}


def test_the_seed_decides_the_plan():
    def records(seed):
        draft = generate(200, seed)
        return [draft.record(row) for row in range(len(draft))], list(draft.target)

    assert records(1) == records(1) != records(2)


@pytest.mark.parametrize(("size", "fewest", "most"), [(100, 90, 100), (2500, 4, 4), (10_000, 1, 1)])
def test_the_knob_runs_from_many_components_to_one(size, fewest, most):
    assert fewest <= components(generate(10_000, 0, size)) <= most


def test_a_job_has_about_as_many_successors_as_in_the_thesis():
    draft = generate(20_000)
    precedes = sum((draft.link == link).sum() for link in (Link.PRODUCES, Link.PART_OF, Link.DEPENDS_ON))
    assert precedes / 20_000 == pytest.approx(1.2, abs=0.1)
