"""Large components run beside small ones. A low threshold stands in for large plans."""

import threading
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from ppneo.plan.generator import generate
from ppneo.sync import lanes, service
from ppneo.sync.options import Options
from ppneo.sync.writer import Writer
from tests.support.editing import Editor
from tests.support.plans import NOW, activity, at, plan, role, spans
from tests.support.processes import eventually

LARGE_NODES = 10


@pytest.fixture
def two_large_and_a_small(graph, monkeypatch):
    monkeypatch.setattr(lanes, "LARGE_NODES", LARGE_NODES)
    jobs = [activity(f"{team}{n}", 1, team) for team in "xy" for n in range(LARGE_NODES)]
    graph.load(plan(*jobs, activity("small"), roles=[role("r"), role("x"), role("y")]))
    graph.sync()
    return graph


@contextmanager
def holding_up_the_next_large_write(monkeypatch):
    """Yields an event that is set once the write is being held up, which lasts until the block ends."""
    is_held, may_go_on, write = threading.Event(), threading.Event(), Writer.write

    def slowly(writer, *arguments):
        if len(writer.written) > LARGE_NODES and not is_held.is_set():
            is_held.set()
            may_go_on.wait(90)
        return write(writer, *arguments)

    monkeypatch.setattr(Writer, "write", slowly)
    try:
        yield is_held
    finally:
        may_go_on.set()


def length_of(graph, id):
    start, finish = spans(graph.results())[id]
    return finish - start


def test_no_edit_waits_for_a_large_component_but_its_own(two_large_and_a_small, serve, monkeypatch, tmp_path):
    graph = two_large_and_a_small
    serve()
    with holding_up_the_next_large_write(monkeypatch) as is_held:
        graph.edit("change_job", id="x0", work_hours=2)
        assert is_held.wait(60)
        for id in ("x1", "y0", "small"):
            graph.edit("change_job", id=id, work_hours=3)
        eventually(lambda: length_of(graph, "small") == length_of(graph, "y0") == 3)
        graph.run("MATCH (n {id: 'small'}) SET n.work_hours = 4")
        eventually(lambda: length_of(graph, "small") == 4)
        assert length_of(graph, "x0") == length_of(graph, "x1") == 1
    graph.converges(tmp_path)


def test_a_link_into_a_busy_component_waits_for_it(two_large_and_a_small, serve, monkeypatch, tmp_path):
    graph = two_large_and_a_small
    running = serve()
    with holding_up_the_next_large_write(monkeypatch) as is_held:
        graph.edit("change_job", id="x0", work_hours=2)
        assert is_held.wait(60)
        graph.run("MATCH (n {id: 'small'}), (other {id: 'x1'}) CREATE (n)-[:DEPENDS_ON]->(other)")
        eventually(lambda: len(running._passes.lanes) == 2)
        assert spans(graph.results())["small"] == (0, 1)
    graph.converges(tmp_path)


def test_now_may_move_while_a_large_component_is_scheduled(two_large_and_a_small, serve, monkeypatch, tmp_path):
    graph, now = two_large_and_a_small, [NOW]
    serve(SimpleNamespace(**vars(Options(NOW)), let_finish=0, fingerprint=0, now=lambda: Options(now[0]).now()))
    with holding_up_the_next_large_write(monkeypatch) as is_held:
        graph.edit("change_job", id="x0", work_hours=2)
        assert is_held.wait(60)
        now[0] = at(1)
        eventually(lambda: spans(graph.results())["small"] == (1, 2))
    graph.converges(tmp_path, at(1))


def test_any_sequence_of_edits_in_large_and_small_components_ends_in_a_fresh_schedule(
    graph, serve, monkeypatch, tmp_path
):
    monkeypatch.setattr(service, "WORTH_CACHING", 0)
    monkeypatch.setattr(lanes, "LARGE_NODES", 40)
    graph.load(generate(200, 3, 40))
    serve()
    editor = Editor(graph, 3)
    for _ in range(3):
        for _ in range(12):
            editor.either()
        graph.converges(tmp_path)
