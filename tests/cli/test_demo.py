import subprocess
import sys
import zipfile

from tests.support.plans import at, figure_2_1, house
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


def test_the_wheel_holds_all_that_the_package_reads(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = set(wheel.namelist())
    files = [file for folder in ("cypher", "examples") for file in (ROOT / folder).rglob("*.*")]
    assert {f"ppneo/{file.relative_to(ROOT).as_posix()}" for file in files} <= names
    assert "ppneo/reports/chart/page.html" in names


def test_help_loads_no_heavy_library():
    code = "import sys, ppneo.cli; ppneo.cli._parser(); print({'numpy', 'numba', 'neo4j'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
