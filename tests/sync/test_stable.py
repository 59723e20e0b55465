from types import SimpleNamespace

import pytest

from ppneo.plan.generator import generate
from ppneo.sync.options import Options
from tests.support.editing import Editor
from tests.support.plans import NOW, activity, at, plan, role, spans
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


@pytest.fixture
def clock(graph, serve, cli):
    """Serves a plan under `--stable`, and returns a function that moves now. That gives what moved, and the drift."""

    def start(document, stable_hours=10):
        now = [NOW]
        options = SimpleNamespace(**vars(Options(NOW)), let_finish=0, fingerprint=0, now=lambda: Options(now[0]).now())
        graph.load(document)
        serve(options, stable_hours=stable_hours)

        def step_to(hour):
            before, now[0] = spans(graph.results()), at(hour)
            is_behind = "RETURN EXISTS { (s:Schedule) WHERE s.as_of <> datetime($now) OR s.writing }"
            eventually(lambda: not graph.one(is_behind, now=now[0]))
            drift = cli("status", "--json").json["drift_hours"]
            assert bool(graph.violations()) == (drift > 0)
            return dict(spans(graph.results()).items() - before.items()), drift

        return step_to

    return start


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


def test_whatever_the_edits_and_the_time_the_drift_tells_whether_the_schedule_holds(graph, clock, cli):
    step_to = clock(generate(150, 5, 150), stable_hours=200)
    editor, drifts = Editor(graph, 5), []
    for step in range(40):
        if step % 8 == 7:
            step_to(step // 2)
        else:
            editor.marked()
        eventually(graph.is_whole)
        violations = graph.violations()
        drifts.append(cli("status", "--json").json["drift_hours"])
        assert bool(violations) == (drifts[-1] > 0), (step, violations)
        assert not any("at once" in violation for violation in violations), step
    assert min(drifts) == 0 < max(drifts) <= 200


def test_as_now_steps_nothing_moves_then_the_overtaken_role_and_at_last_everything(graph, clock, tmp_path):
    row = [activity("a", 40), activity("b", 2, "s", depends_on="a", release_at=at(48))]
    step_to = clock(plan(*row, activity("c", 2, "s", depends_on="b")))
    before = graph.results()
    assert step_to(4) == ({}, 4)
    assert graph.results() == before
    assert graph.violations() == ["Job 'a' starts before now."]
    assert step_to(12) == ({"a": (12, 52)}, 4)
    assert graph.violations() == ["Job 'b' starts before 'a' is finished."]
    assert step_to(20) == ({"a": (20, 60), "b": (60, 62), "c": (62, 64)}, 0)
    graph.converges(tmp_path, at(20))


def test_each_component_of_a_batch_has_its_own_drift_as_now_steps(graph, clock):
    crowd = [activity(f"j{number}", 1, "s") for number in range(5)]
    roles = [role("r"), role("s"), role("t")]
    step_to = clock(plan(activity("a", 9), *crowd, activity("later", 1, "t", release_at=at(50)), roles=roles))
    # The edit gives this component a place of its own in the cache.
    graph.edit("change_job", id="a", work_hours=8)
    eventually(graph.is_whole)
    graph.run("MATCH (n {id: 'later'}) SET n.start = datetime($start)", start=at(49))
    moved, drift = step_to(5)
    assert moved == {f"j{number}": (5 + number, 6 + number) for number in range(5)} | {"later": (50, 51)}
    assert drift == 5


def test_an_appointment_that_passes_is_no_edit_but_logged_work_is(graph, clock):
    meeting = {"id": "meeting", "duration_hours": 2, "fixed_start": at(0), "assigned_to": "r"}
    step_to = clock(plan(meeting, activity("a", 8), activity("b", 1, "s", depends_on="a")))
    assert step_to(1) == ({"meeting": (1, 2)}, 0)
    assert step_to(5) == ({}, 3)
    assert "meeting" not in spans(graph.results())
    graph.edit("log_work", id="a", hours=4)
    eventually(graph.is_whole)
    assert spans(graph.results()) == {"a": (5, 9), "b": (10, 11)}
    assert graph.violations() == []
