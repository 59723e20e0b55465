"""The page in a real Chromium, on a real Neo4j with a real service."""

import re
from datetime import datetime

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ppneo.web import chart, views
from tests.support.chromium import MARKUP, box, drawn, names, row
from tests.support.plans import NOW, activity, plan, role, shops
from tests.support.processes import eventually
from tests.support.proxy import relaying

DESK, PHONE = {"width": 1440, "height": 900}, {"width": 360, "height": 740}


@pytest.fixture
def firm(graph):
    """The two shops, scheduled."""
    graph.load(shops())
    graph.sync()
    return graph


@pytest.fixture
def tab(chromium):
    """Opens a link in a new tab. No tab may raise an error, break the content policy or ask another server."""
    faults = []

    def open_tab(url, view="", size=DESK):
        origin = url.partition("/?")[0]
        page = context.new_page()
        page.set_viewport_size(size)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(origin) or faults.append(request.url))
        page.goto(url + view)
        return page

    # The reader is far from PPNEO_TIMEZONE, and must see its times all the same.
    with chromium.new_context(timezone_id="Pacific/Auckland") as context:
        context.set_default_timeout(60_000)
        yield open_tab
    assert faults == []


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def line(page, name):
    return page.get_by_role("row").filter(has=page.get_by_role("link", name=name, exact=True))


def stored(graph, id, name):
    return graph.one("MATCH (job:Activity|Deliverable {id: $id}) RETURN job[$name]", id=id, name=name)


def save(page):
    button(page, "Save").click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def drag_link(page, awaited, waiting):
    """From the dot after one bar to the dot before another."""
    drawn(page, awaited).hover()
    drawn(page, awaited).locator(".task_end_date .gantt_link_point").hover()
    page.mouse.down()
    bar = box(drawn(page, waiting))
    page.mouse.move(bar["x"] + 5, bar["y"] + 8, steps=5)
    expect(page.locator(".gantt_link_tooltip")).to_contain_text(awaited)
    page.mouse.move(bar["x"] - 8, bar["y"] + 8, steps=5)
    expect(page.locator(".gantt_link_tooltip")).to_contain_text(waiting)
    page.mouse.up()


def assert_accessible(page):
    results = Axe().run(page)
    assert results.violations_count == 0, results.generate_report()


def test_a_person_logs_work_on_a_phone_and_the_finish_moves_in_a_second_tab(firm, serve, web, tab, cli):
    link = cli("web", "link", "Builder", "--json").json["url"].partition("/?")[2]
    serve()
    site = web()
    manager = tab(site.url)
    expect(line(manager, "Bakery")).to_contain_text(re.compile("0%.*Mon 8 Mar.*Fri 5 Mar.*2d 17h late"))
    assert (manager.url, manager.evaluate("document.cookie")) == (f"{site.origin}/", "")

    phone = tab(f"{site.origin}/?{link}", "#/week", PHONE)
    card = phone.get_by_role("article", name="Strip the bookshop")
    expect(phone.get_by_role("article").get_by_role("heading")).to_have_text(
        ["Strip the bookshop", "Build the gallery"]
    )
    assert phone.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert_accessible(phone)
    button(card, "Log").click()
    expect(card).to_contain_text("8 h logged, 8 h left")
    card.get_by_label("Hours left").fill("80")
    firm.edit("log_work", id="strip-bookshop", remaining_hours=9)
    expect(card).to_contain_text("8 h logged, 9 h left")
    button(card, "Set").click()
    expect(card).to_contain_text("Hours left: theirs is 9, yours is 80.")
    button(card, "Save mine instead").click()
    expect(card).to_contain_text("8 h logged, 80 h left")

    eventually(firm.is_whole)
    finish = stored(firm, "bakery", "finish").to_native()
    assert finish > datetime.fromisoformat("2027-03-09T00:00Z")
    expect(line(manager, "Bakery").locator("time")).to_have_attribute("datetime", finish.isoformat())

    button(card, "Done").click()
    expect(card).to_have_count(0)
    assert stored(firm, "strip-bookshop", "done") is True
    button(phone, "Undo").click()
    expect(card).to_be_visible()
    manager.get_by_role("link", name="Changes").click()
    expect(manager.locator(".edits tbody tr")).to_have_count(4)
    expect(manager.locator(".edits tbody tr").last).to_contain_text(
        re.compile("Builder.*log_work strip-bookshop hours=8")
    )

    cli("web", "revoke", "Builder")
    expect(phone.get_by_role("alert")).to_contain_text("An old one has ended")
    assert "Strip" not in phone.content()


def test_edits_are_previewed_a_cycle_is_refused_and_a_conflict_loses_nothing(firm, serve, web, tab, cli):
    serve()
    site = web()
    page = tab(site.url, "#/chart?project=bakery&job=floor")
    preview = page.locator(".preview")
    before = firm.plan()
    drag_link(page, "Tile the kitchen", "Pour the floor")
    expect(preview).to_contain_text("That would close a cycle")
    expect(button(page, "Save")).to_be_disabled()
    refused = site.post("/api/save", {"edits": [["add_dependency", {"id": "floor", "on": "tile"}]], "seen": {}})
    assert (refused.status, "cycle" in refused.json["error"], firm.plan()) == (422, True, before)
    page.keyboard.press("Escape")
    button(page, "Link").click()
    page.get_by_label("Waits for").select_option("recipes")
    firm.edit("add_dependency", id="floor", on="recipes", lag_hours=2)
    button(page, "Save").click()
    expect(page.locator(".conflict")).to_contain_text("Lag, in hours: theirs is 2, yours is nothing.")
    lag = "MATCH ({id: 'floor'})-[link:DEPENDS_ON]->({id: 'recipes'}) RETURN link.lag_hours"
    assert firm.one(lag) == 2
    button(page, "Save mine instead").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert firm.one(lag) is None
    expect(page.locator(".details dl")).to_contain_text("Choose the recipes")

    button(page, "Edit").click()
    page.get_by_label("Work, in hours").fill("52")
    expect(preview.get_by_role("row").nth(1)).to_contain_text(
        re.compile(r"Bakery.*Mon 8 Mar, 17:00.*Thu 11 Mar, 16:00.*\+2d 23h.*Pour the floor grew by 20 h")
    )
    assert_accessible(page)
    firm.edit("change_job", id="floor", work_hours=40, priority=1)
    button(page, "Save").click()
    expect(page.locator(".conflict")).to_contain_text("Work, in hours: theirs is 40, yours is 52.")
    assert stored(firm, "floor", "work_hours") == 40
    button(page, "Save mine instead").click()
    expect(page.locator(".details dl")).to_contain_text("52 h left")
    assert stored(firm, "floor", "priority") == 1

    row(page, "Build the flue").dblclick()
    page.get_by_label("Deadline").fill("2027-02-01")
    page.get_by_label("Priority").fill("2")
    page.get_by_role("checkbox", name="Painter").check()
    save(page)
    expect(row(page, "Build the flue")).to_contain_text("Builder, Painter")
    assert (str(stored(firm, "flue", "deadline")), stored(firm, "flue", "priority")) == ("2027-02-01", 2)

    button(page, "Add a job").click()
    page.get_by_label("Name").fill("Sweep up")
    save(page)
    expect(row(page, "Sweep up")).to_contain_text("Builder")
    assert (
        firm.one("MATCH (:Activity {id: 'sweep-up', work_hours: 8})-[:PRODUCES]->(whole) RETURN whole.id")
        == "bakery-shell"
    )


def test_leave_is_one_persons_alone(graph, serve, web, tab):
    people = [{"id": id, "roles": [id], "calendar": "office"} for id in ("mason", "roofer")]
    jobs = [activity(id, work_hours=60, assigned_to=id) for id in ("mason", "roofer")]
    office = {"id": "office", "week": ["Mon-Fri 09:00-17:00"], "days_off": ["2027-01-04"]}
    graph.load(plan(*jobs, roles=[role("mason"), role("roofer")]) | {"people": people, "calendars": [office]})
    serve()
    page = tab(web().url, "#/workload")
    for first, last, left in (("2027-01-05", "2027-01-06", 16), ("2027-01-08", "", 8)):
        button(page, "Add leave").click()
        page.get_by_label("Person").select_option("mason")
        page.get_by_label("First day").fill(first)
        page.get_by_label("Last day").fill(last)
        expect(page.locator(".preview")).to_contain_text("This moves the finish of 1 project")
        save(page)
        expect(line(page, "mason").get_by_role("cell").first).to_have_text(f"{left} / {left}")
    expect(line(page, "roofer").get_by_role("cell")).to_have_text(["32 / 32", "28 / 40", "free"])
    assert graph.one("MATCH (calendar:Calendar) RETURN count(calendar)") == 2


def test_a_manager_finds_out_why_by_keyboard_and_every_view_passes_axe(firm, web, tab, cli):
    cli("baseline", "save", "kickoff")
    firm.edit("change_job", id="floor", work_hours=52)
    firm.sync()
    forecast = next(each for each in cli("forecast", "--now", NOW, "--json").json["projects"] if each["id"] == "bakery")
    page = tab(web(forecasting=True, read_only=True).url)
    expect(line(page, "Bakery").locator(".pill")).to_have_text(
        [f"{forecast['on_time_chance']:.0%}", f"{forecast['buffer_used']:.0%}", "5d 16h late"]
    )
    expect(page.locator(".findings")).to_contain_text("Person 'installer' is booked for")
    assert_accessible(page)

    for _ in range(7):  # The five views, the table, and its first project.
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".why")).to_contain_text(cli("why", "bakery", "--json").json["sentences"][0])
    assert box(drawn(page, "Bakery", "band"))["width"] > 50
    assert_accessible(page)
    page.keyboard.type("/flue\n")
    expect(page).to_have_url(re.compile(r"#/chart\?project=bakery&job=flue$"))
    page.reload()
    button(page, "Chain").press("Enter")
    chain = [each["name"] for each in cli("chain", "flue", "--json").json["rows"]]
    expect(page.locator(".steps li")).to_contain_text(chain)
    expect(page.locator(".steps li")).to_have_count(len(chain))
    expect(page.get_by_role("button", name=re.compile("Edit|Link|Add"))).to_have_count(0)

    page.get_by_role("link", name="Workload").press("Enter")
    expect(line(page, "Installer").locator(".over")).to_have_text("64 / 40 !")
    assert_accessible(page)
    page.get_by_role("link", name="Changes").press("Enter")
    expect(line(page, "Bakery")).to_contain_text(re.compile(r"\+2d 23h.*Pour the floor grew by 20 h"))
    assert_accessible(page)


def test_names_full_of_markup_stay_text_in_every_view(graph, web, tab, cli):
    image = MARKUP[2]
    jobs = [activity(name, name=name, assigned_to=image) for name in MARKUP]
    people = [{"id": image, "name": image, "roles": [image]}]
    graph.load(
        plan(*jobs, activity("bad", name=image + "!", deadline=image), roles=[role(image), role("r")])
        | {"people": people}
    )
    graph.sync()
    cli("baseline", "save", image)
    site = web()
    page = tab(site.url)
    expect(page.locator(".projects tbody th")).to_have_text([image + "!", *sorted(MARKUP)])
    expect(page.locator(".findings")).to_contain_text(image)
    page.get_by_role("link", name=MARKUP[6]).click()
    expect(names(page)).to_have_text([MARKUP[6]])
    expect(names(page).locator("span")).to_have_attribute("title", MARKUP[6])
    expect(page.locator(".why")).to_contain_text(image)
    button(page, "Graph").click()
    expect(page.locator(".graph canvas").first).to_be_visible()
    button(page, "Edit").click()
    page.get_by_label("Priority").fill("1")
    expect(page.locator(".preview")).to_contain_text(MARKUP[6])
    save(page)
    graph.sync()
    page.get_by_role("link", name="Changes").click()
    expect(line(page, image)).to_contain_text(MARKUP[6])
    page.get_by_role("link", name="Workload").click()
    page.locator(".workload").get_by_role("link", name=image).click()
    expect(page.get_by_role("article").get_by_role("heading")).to_have_count(len(MARKUP))
    assert sorted(page.locator("article h3").all_text_contents()) == sorted(MARKUP)
    # An image that had become an element would have been asked for, on any of these views.
    assert page.evaluate("performance.getEntriesByType('resource').filter((each) => each.name.endsWith('/x'))") == []


def test_the_page_says_what_is_down_and_recovers(built, serve, web, tab, monkeypatch):
    with relaying(built.address.uri) as proxy:
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{proxy.port}")
        proxy.refusing = True
        page = tab(web().url)
        alert = page.get_by_role("alert")
        expect(alert).to_contain_text("Neo4j does not answer")
        proxy.refusing = False
        expect(alert).to_contain_text("No service is running")
        expect(line(page, "House")).to_contain_text("Thu 4 Feb")

        proxy.refusing = True
        proxy.drop_connections()
        expect(alert).to_contain_text("Neo4j does not answer")
        built.run("MATCH (job:Activity {id: 'furnish'}) SET job.work_hours = 100")
        serve()
        proxy.refusing = False
        expect(alert).to_be_empty()
        expect(line(page, "House")).to_contain_text("Thu 18 Feb")
        page.close()


def test_the_rows_in_sight_of_a_large_chart_follow_a_sync_before_the_rest_is_read(graph, web, tab):
    def bars(page):
        lines = page.locator(".gantt_task_line, .gantt_task_link > *").all()
        return sorted(each.get_attribute("style") for each in lines)

    steps = [activity(f"step {number:03}", depends_on=[f"step {number - 1:03}"]) for number in range(1, 400)]
    graph.load(plan(activity("step 000"), *steps))
    graph.sync()
    site = web()
    page, held_back = tab(site.url, "#/chart?job=step+001"), []
    expect(page.locator(".why")).to_contain_text("step 000")
    page.route("**/api/chart", lambda route: held_back.append(route))

    graph.edit("change_job", id="step 000", name="Renamed first", work_hours=400)
    graph.edit("change_job", id="step 399", name="Renamed last")
    graph.sync()
    finish = stored(graph, "step 001", "finish").to_native()
    expect(row(page, "Renamed first")).to_be_visible()
    expect(page.locator(".details dl")).to_contain_text(f"{finish:%a} {finish.day} {finish:%b}")
    page.get_by_label("Search").fill("Renamed")
    expect(names(page)).to_have_text(["Renamed first"])

    page.unroute("**/api/chart")  # This lets the held request go on.
    expect(names(page)).to_have_text(["Renamed first", "Renamed last"])
    assert held_back

    page.get_by_label("Search").fill("")
    graph.edit("change_job", id="step 002", name="Longer", work_hours=900)
    graph.sync()
    opened_afresh = tab(site.url, "#/chart?job=step+001")
    expect(row(opened_afresh, "Longer")).to_be_visible()
    eventually(lambda: bars(page) == bars(opened_afresh) != [])


def test_a_large_plan_is_read_a_screen_at_a_time(firm, web, tab, cli, monkeypatch):
    monkeypatch.setattr(views, "PAGE_ROWS", 1)
    monkeypatch.setattr(chart, "MOST_JOBS", 30)
    forecast = cli("forecast", "--now", NOW, "--write", "--runs", 100, "--json").json
    [chance] = [each["on_time_chance"] for each in forecast["projects"] if each["id"] == "bookshop"]
    site = web()
    assert "ookshop" not in site.get("/api/projects").text
    page = tab(site.url)
    page.get_by_role("link", name="Next").click()
    expect(line(page, "Bookshop")).to_contain_text(f"{chance:.0%}")
    page.get_by_role("link", name="Chart").click()
    expect(page.locator(".empty")).to_contain_text("A chart holds 30 jobs at most")
    page.get_by_label("Show").select_option("bakery-shell")
    expect(names(page)).to_have_text(["Bakery shell", "Strip the bakery", "Pour the floor", "Build the flue"])
