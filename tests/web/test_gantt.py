"""The chart, as `ppneo gantt` writes it. The page draws it with the same modules."""

import csv
import io

import pytest
from playwright.sync_api import expect

from ppneo.web import chart as chart_data
from tests.support.chromium import MARKUP, box, drawn, names, opened, row
from tests.support.plans import activity, at, figure_2_2, house, plan, role, shops


@pytest.fixture
def chart(graph, cli, chromium, tmp_path):
    """Stores a plan if it is given one, and opens its chart."""

    def draw(document, *filters):
        if document:
            graph.load(document)
            graph.sync()
        assert cli("gantt", tmp_path / "chart.html", *filters).code < 2
        return opened(chromium, tmp_path / "chart.html")

    return draw


def test_bars_and_marks_stand_at_their_times(graph, cli, chart):
    document = figure_2_2()
    document["activities"][2]["deadline"] = at(4.5)
    document["activities"].append(activity("past", actual_start=at(-3), actual_finish=at(-1)))
    graph.load(document)
    graph.sync()
    cli("baseline", "save", "kickoff")
    graph.edit("change_job", id="j3", work_hours=3)
    graph.sync()
    with chart(None) as page:
        hour = box(drawn(page, "j1"))["width"] / 4
        origin = box(drawn(page, "j1"))["x"]

        def edges(name, mark=None):
            found = box(drawn(page, name, mark))
            return [(found["x"] + width - origin) / hour for width in (0, found["width"])]

        assert edges("j2") == pytest.approx([2, 3], abs=0.05)
        assert edges("j1", "pause") == pytest.approx([2, 3], abs=0.05)
        assert edges("past") == pytest.approx([-3, -1], abs=0.05)
        assert edges("j3") == pytest.approx([4, 7], abs=0.05)
        assert edges("j3", "baseline") == pytest.approx([4, 5], abs=0.05)
        assert sum(edges("j3", "deadline")) / 2 == pytest.approx(4.5, abs=0.05)
        assert box(page.locator(".now"))["x"] == pytest.approx(origin, abs=4)
        expect(drawn(page, "j3")).to_have_text("2h 30m late")
        expect(page.locator(".gantt_task_link")).to_have_count(2)

        row(page, "j3").click()
        expect(names(page, ".gantt_row.lit")).to_have_text(["j1", "j2", "j3"])
        expect(page.locator(".why")).to_contain_text(cli("why", "j3", "--json").json["sentences"][2])
        page.get_by_role("button", name="Graph").click()
        expect(
            page.get_by_role("img", name="The chain as a graph: j1, then j3").locator("canvas").first
        ).to_be_visible()
        page.get_by_label("Grouping").select_option("people")
        expect(names(page)).to_have_text(["r", "past", "j1", "j2", "s", "j4", "j3"])


def test_the_keyboard_does_everything(chart):
    with chart(house()) as page:
        expect(names(page)).to_have_count(10)
        assert names(page).all_inner_texts()[:4] == ["House", "Design", "Design the house and garden", "Building"]
        page.keyboard.type("/WALL\n")
        expect(names(page)).to_have_text(["House", "Building", "Mason the walls"])
        expect(names(page, "[aria-selected=true]")).to_have_text(["Mason the walls"])
        for key in ("/", "Backspace", "Enter", "End", "ArrowUp"):
            page.keyboard.press(key)
        expect(page.locator(".details h2")).to_have_text("Create the garden")
        page.get_by_label("Only the chain").press("Space")
        expect(names(page)).to_have_text(
            ["House", "Design", "Design the house and garden", "Garden", "Create the garden"]
        )
        page.keyboard.press("Space")
        page.keyboard.press("Escape")
        expect(page.locator(".details")).to_have_count(0)
        page.keyboard.press("Home")
        expect(names(page, "[aria-selected=true]")).to_have_text(["House"])
        for key, rows in (("ArrowLeft", 1), ("ArrowRight", 10)):
            page.keyboard.press(key)
            expect(names(page)).to_have_count(rows)

        def width_after(key):
            page.keyboard.press(key)
            return box(drawn(page, "House"))["width"]

        fitted, wider, widest, back, fitted_again = map(width_after, "0++-0")
        assert (fitted_again, back) == (fitted, wider)
        assert fitted < wider == pytest.approx(widest / 2, rel=0.05)


def test_a_filtered_chart_shades_closed_days_and_says_where_a_chain_leaves_it(chart):
    with chart(shops(), "--project", "Bakery", "--role", "Builder") as page:
        expect(names(page)).to_have_text(["Strip the bakery", "Pour the floor", "Build the flue"])
        # This bar runs from Thursday 08:00 to Monday 16:00.
        bar = drawn(page, "Strip the bakery")
        thursday, day = bar.evaluate("bar => [bar.offsetLeft, bar.offsetWidth / (4 + 1 / 3)]")
        is_shaded = "(shape, x) => shape.isPointInFill(new DOMPoint(x, 0.5))"
        shape = drawn(page, "Strip the bakery", "closed")
        assert [shape.evaluate(is_shaded, thursday + days * day) for days in range(5)] == [0, 0, 1, 1, 0]
        row(page, "Strip the bakery").click()
        expect(page.locator(".steps li").first).to_contain_text("window outside this chart")
        assert "Bookshop" not in page.content()


def test_jobs_without_dates_keep_their_rows_and_only_those_in_sight_are_drawn(chart):
    circle = [{"id": "x", "part_of": "y"}, {"id": "y", "part_of": "x"}]
    undated = [activity("bad", deadline="soon", position=1), activity("over", done=True, position=2)]
    with chart(
        plan(*undated, *(activity(f"j{number:03}", done=True) for number in range(200)), deliverables=circle)
    ) as page:
        expect(drawn(page, "bad")).to_have_text("problem")
        expect(drawn(page, "over")).to_have_text("done")
        page.keyboard.press("End")
        expect(names(page, "[aria-selected=true]")).to_have_text(["y"])
        expect(drawn(page, "x")).to_have_text("problem")
        assert names(page).count() < 50


def test_names_show_as_typed_in_the_chart_the_terminal_and_the_csv(chart, cli):
    jobs = [activity(f"j{number}", name=name) for number, name in enumerate(MARKUP)]
    with chart(plan(*jobs, roles=[role("r", name=MARKUP[0])])) as page:
        expect(names(page)).to_have_count(len(MARKUP))
        assert names(page).all_inner_texts() == MARKUP
        page.keyboard.press("End")
        page.get_by_role("button", name="Chain").click()
        expect(page.locator(".steps button")).to_have_text(MARKUP)
    for command in ("why", "chain"):
        told = cli(command, MARKUP[-1]).out
        assert [name for name in MARKUP if name not in told] == []
    cells = [row["name"] for row in csv.DictReader(io.StringIO(cli("query", "projects", "--csv").out))]
    assert cells == [f"\t{name}" if name in ("=1+1", "@SUM(1)") else name for name in MARKUP]


def test_a_chart_that_cannot_be_drawn_says_what_to_do(graph, cli, monkeypatch, tmp_path):
    file = tmp_path / "chart.html"
    assert "no jobs" in cli("gantt", file).err
    graph.load(house())
    assert "run `ppneo sync`" in cli("gantt", file).err
    graph.sync()
    assert "in .html" in cli("gantt", tmp_path / "plan.json").err
    monkeypatch.setattr(chart_data, "MOST_JOBS", 4)
    assert cli("gantt", file).err == "ppneo: A chart holds 4 jobs at most; choose fewer with --project or --role.\n"
    assert list(tmp_path.glob("*.*")) == []
    assert cli("gantt", file, "--project", "building", "--json").json["jobs"] == 4
