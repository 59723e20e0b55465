import csv
import io

import pytest

from ppneo.cli import presenting
from tests.support.chromium import box, opened
from tests.support.plans import activity, at, figure_2_2, house, plan, role, shops

NAMES = [
    *("</script><script>throw 1</script>", "<!--<script>", "<img src=x onerror=alert(1)>", "=1+1", "@SUM(1)"),
    *("[red]", 'it\'s "`quoted`"', "$data ${style} {job}", "שלום (עולם)", "two  spaces, a comma"),
]


@pytest.fixture
def chart(cli, chromium, tmp_path):
    def draw(*filters):
        assert cli("gantt", tmp_path / "chart.html", *filters).code < 2
        return opened(chromium, tmp_path / "chart.html")

    return draw


def labels(page, rows=".row"):
    return page.locator(f"{rows} .label").all_inner_texts()


def row(page, name):
    return page.locator(".row").filter(has=page.get_by_text(name, exact=True))


def test_bars_pauses_deadlines_and_now_stand_at_their_times(synced, chart):
    document = figure_2_2()
    document["activities"][2]["deadline"] = at(4.5)
    synced(document)
    with chart() as page:
        origin, hour = box(page.locator("#now"))["x"], box(row(page, "j2").locator(".bar"))["width"]

        def edges(name, shape):
            boxes = [box(each) for each in row(page, name).locator(shape).all()]
            return [(found["x"] + width - origin) / hour for found in boxes for width in (0, found["width"])]

        assert edges("j1", ".bar") == pytest.approx([0, 2, 3, 4], abs=0.02)
        assert edges("j1", ".pause") == pytest.approx([2, 3], abs=0.02)
        assert sum(edges("j3", ".deadline")) / 2 == pytest.approx(4.5, abs=0.02)
        assert row(page, "j3").locator(".note").inner_text() == "critical, 30m late"

        row(page, "j3").click()
        assert labels(page, ".on-chain") == ["j1", "j2", "j3"]
        page.locator("#details").get_by_role("button", name="j2").click()
        assert labels(page, ".on-chain") == ["j4", "j2"]
        page.get_by_label("Grouping").select_option("role")
        assert labels(page) == ["r", "j1", "j2", "s", "j4", "j3"]


def test_the_keyboard_does_everything(synced, chart):
    synced(house())
    with chart() as page:
        assert labels(page)[:4] == ["House", "Design", "Design the house and garden", "Building"]
        page.keyboard.type("/WALL\n")
        assert labels(page) == labels(page, "[aria-selected=true]") == ["Mason the walls"]
        page.keyboard.press("/")
        page.keyboard.press("Backspace")
        page.keyboard.press("Enter")
        for key in ("End", "ArrowUp"):
            page.keyboard.press(key)
        assert page.locator("#details h2").inner_text() == "Create the garden"
        page.get_by_label("Only the chain").press("Space")
        assert labels(page) == ["Design", "Design the house and garden", "Create the garden"]
        page.keyboard.press("Escape")
        assert (len(labels(page)), labels(page, ".on-chain")) == (10, [])

        def width_after(key):
            page.keyboard.press(key)
            return box(row(page, "House").locator(".bar"))["width"]

        fitted = width_after("0")
        assert [width_after(key) / fitted for key in "++-0"] == pytest.approx([2, 4, 2, 1], rel=0.01)


def test_a_filtered_chart_says_where_a_chain_leaves_it(synced, chart):
    synced(shops())
    with chart("--project", "Bakery", "--role", "Builder") as page:
        assert labels(page) == ["Strip the bakery", "Pour the floor", "Build the flue"]
        row(page, "Strip the bakery").click()
        assert "window (its role is busy with it; outside this chart)" in page.locator("#details").inner_text()


def test_jobs_without_dates_keep_their_rows(synced, chart):
    circle = [{"id": "x", "part_of": "y"}, {"id": "y", "part_of": "x"}]
    synced(plan(activity("bad", deadline="soon"), activity("over", done=True), deliverables=circle))
    with chart() as page:
        notes = dict(zip(labels(page), page.locator(".note").all_inner_texts(), strict=True))
        assert notes == {"bad": "problem", "over": "done", "x": "problem", "y": "problem"}


def test_names_show_as_typed_in_the_page_the_terminal_and_the_csv(synced, chart, cli):
    jobs = [activity(f"j{number}", name=name) for number, name in enumerate(NAMES)]
    synced(plan(*jobs, roles=[role("r", name=NAMES[0])]))
    with chart() as page:
        assert labels(page) == NAMES
        page.keyboard.press("End")
        assert page.locator("#details button").all_inner_texts()[1:] == NAMES[::-1]
    for command in ("why", "chain"):
        told = cli(command, NAMES[-1]).out
        assert [name for name in NAMES if name not in told] == []
    cells = [row["name"] for row in csv.DictReader(io.StringIO(cli("query", "projects", "--csv").out))]
    assert cells == [f"\t{name}" if name in ("=1+1", "@SUM(1)") else name for name in NAMES]


def test_a_chart_that_cannot_be_drawn_says_what_to_do(graph, cli, monkeypatch, tmp_path):
    file = tmp_path / "chart.html"
    assert "no jobs" in cli("gantt", file).err
    graph.load(house())
    assert "run `ppneo sync`" in cli("gantt", file).err
    graph.sync()
    assert "in .html" in cli("gantt", tmp_path / "plan.json").err
    monkeypatch.setattr(presenting, "MOST_CHARTED", 4)
    assert cli("gantt", file).err == "ppneo: A chart holds 4 jobs at most; choose fewer with --project or --role.\n"
    assert list(tmp_path.glob("*.*")) == []
    assert cli("gantt", file, "--project", "building", "--json").json["jobs"] == 4
