import subprocess
import sys
import zipfile

import pytest

from tests.support.plans import at, figure_2_1, house, shops
from tests.support.processes import ROOT


def test_the_demo_prints_what_the_readme_shows(graph, cli):
    first, again = cli("demo"), cli("demo")
    assert first.code == again.code == 0
    assert first.out == again.out
    assert first.out in (ROOT / "README.md").read_text()


def test_the_demo_leaves_another_plan_alone(graph, cli):
    graph.load(figure_2_1())
    before = graph.run("MATCH (n) RETURN n {.*}")
    refused = cli("demo")
    assert refused.code == 2
    assert "holds another plan" in refused.err
    assert graph.run("MATCH (n) RETURN n {.*}") == before


def test_the_demo_adds_the_shops_to_the_house_and_keeps_edits(graph, cli):
    graph.load(house())
    graph.edit("change_job", id="furnish", work_hours=40)
    shown = cli("demo", "--json").json["jobs"]
    assert (len(shown), shown[-1]["finish"]) == (10, at(5 * 168))
    assert graph.run("MATCH (job:Late) RETURN job.id") == [("bakery",)]


def without_calendars(part):
    """A plan as the demo stored it before the shops had calendars."""
    if isinstance(part, dict):
        return {key: without_calendars(value) for key, value in part.items() if key not in ("calendar", "calendars")}
    return [without_calendars(each) for each in part] if isinstance(part, list) else part


@pytest.fixture
def earlier_demo(graph):
    graph.load(house())
    graph.load(without_calendars(shops()))
    graph.sync()
    assert graph.one("MATCH (calendar:Calendar) RETURN count(calendar)") == 0
    return graph


def test_the_demo_keeps_shops_that_were_stored_without_calendars_and_their_edits(earlier_demo, cli):
    earlier_demo.edit("change_job", id="draw-kitchen", work_hours=3)
    earlier_demo.edit("change_role", id="builder", hours_per_week=60)
    before = earlier_demo.plan()
    shown = cli("demo")
    assert shown.code == 0
    assert '"Bakery" finishes on' in shown.out
    assert earlier_demo.plan() == before


@pytest.mark.parametrize("label", ["Activity", "Calendar"])
def test_the_demo_refuses_those_shops_beside_another_plan(earlier_demo, cli, label):
    earlier_demo.run(f"CREATE (:{label} {{id: 'mine'}})")
    before = earlier_demo.run("MATCH (n) RETURN n {.*}")
    assert "holds another plan" in cli("demo").err
    assert earlier_demo.run("MATCH (n) RETURN n {.*}") == before


def test_the_wheel_holds_all_that_the_package_reads(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = set(wheel.namelist())
    files = [file for folder in ("cypher", "examples") for file in (ROOT / folder).rglob("*.*")]
    assert {f"ppneo/{file.relative_to(ROOT).as_posix()}" for file in files} <= names
    page = {file.relative_to(ROOT).as_posix() for file in (ROOT / "ppneo" / "web" / "page").rglob("*.*")}
    assert {"ppneo/web/page/vendor/LICENSES.txt"} < page <= names
    assert "ppneo/server/jars.sha256" in names


def test_help_loads_no_heavy_library():
    code = "import sys, ppneo.cli; ppneo.cli._parser(); print({'numpy', 'numba', 'neo4j'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
