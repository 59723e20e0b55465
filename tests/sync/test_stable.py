import pytest

from ppneo.plan.generator import generate
from tests.support.editing import Editor
from tests.support.plans import activity, at, plan, role, spans
from tests.support.processes import eventually

FAR = 1000


@pytest.fixture
def stable(graph, serve, cli):
    """Makes an edit under `--stable 10`, and returns the dates that changed and the drift."""
    row = [activity("a", 4), activity("b", 2, "s", depends_on="a"), activity("c", 2, "t", depends_on="b")]
    later = [activity("x", 4, release_at=at(FAR)), activity("y", 1, "s", depends_on="x")]
    graph.load(plan(*row, activity("filler", 3), *later, roles=[role("r"), role("s"), role("t")]))
    serve(stable_hours=10)

    def edit(name, /, **values):
        before = spans(graph.results())
        graph.edit(name, **values)
        eventually(graph.is_whole)
        moved = dict(spans(graph.results()).items() - before.items())
        return moved, cli("status", "--json").json["drift_hours"]

    return edit


def test_a_small_change_far_ahead_is_left_alone(graph, stable):
    before = graph.results()
    assert stable("change_job", id="x", work_hours=5) == ({}, 1)
    assert graph.results() == before
    assert stable("change_job", id="x", work_hours=8) == ({"x": (FAR, FAR + 8)}, 4)


def test_only_the_edited_role_moves_until_the_drift_is_too_large(graph, stable, tmp_path):
    assert stable("change_job", id="a", work_hours=7) == ({"a": (0, 7), "filler": (7, 10)}, 3)
    assert graph.violations() == ["Job 'b' starts before 'a' is finished."]
    assert stable("change_job", id="a", work_hours=15) == (
        {"a": (0, 15), "filler": (15, 18), "b": (15, 17), "c": (17, 19)},
        0,
    )
    graph.converges(tmp_path)


def test_a_held_start_is_a_deadline_and_a_held_finish_a_release(stable):
    assert stable("change_job", id="filler", deadline=at(5)) == ({}, 0)
    assert stable("change_job", id="b", work_hours=1) == ({"b": (4, 5)}, 0)


def test_deleting_and_reassigning_move_the_roles_that_lost_work(stable):
    assert stable("assign_job", id="a", role="t") == ({"filler": (0, 3)}, 0)
    assert stable("delete_job", id="a") == ({"b": (0, 2), "c": (2, 4)}, 0)


def test_a_plain_edit_is_held_the_same_way(graph, stable):
    graph.run("MATCH (n {id: 'a'}) SET n.work_hours = 5")
    eventually(lambda: spans(graph.results())["a"] == (0, 5))
    assert spans(graph.results())["b"] == (4, 6)


def test_whatever_the_edits_the_drift_tells_whether_the_schedule_holds(graph, serve, cli):
    graph.load(generate(150, 5, 150))
    serve(stable_hours=200)
    editor, drifts = Editor(graph, 5), []
    for step in range(40):
        editor.marked()
        eventually(graph.is_whole)
        violations = graph.violations()
        drifts.append(cli("status", "--json").json["drift_hours"])
        assert bool(violations) == (drifts[-1] > 0), (step, violations)
        assert not any("at once" in violation for violation in violations), step
    assert min(drifts) == 0 < max(drifts) <= 200
