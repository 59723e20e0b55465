"""The page in a real Chromium: how soon it shows a sync, how a large chart scrolls, and what a first screen loads."""

import argparse
import json
import signal
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote

from playwright.sync_api import Browser, Page

from benchmarks.bench import NOW, PPNEO, Bench, run_ppneo, temporary_neo4j
from benchmarks.markdown import table, verdict
from benchmarks.scale.plans import Case
from ppneo.api.online import Connection
from ppneo.bundled import EXAMPLES
from ppneo.store.pages import MOST_SUMMED
from ppneo.store.statements import statement
from ppneo.web.views import PAGE_ROWS
from tests.support.chromium import launched

_EDITS = 10
_LIVE_CHARTS = (1000, 3000, 20_000)
_REST_MILLISECONDS = 5000
_CHOSEN_FINISH = ".details dt:text-is('Finish') + dd"
_TEXT_CHANGES = """(element) => {
  const before = element.outerHTML;
  const everything = {subtree: true, childList: true, attributes: true, characterData: true};
  window.changedAt = new Promise((resolve) => {
    const onceDrawn = () => setTimeout(() => resolve(Date.now()));
    new MutationObserver(() => element.outerHTML !== before && onceDrawn()).observe(document.body, everything);
  });
}"""
_SCROLL = """async ([start, pixels]) => {
  const bar = document.querySelector('.gantt_ver_scroll'), frames = [];
  const frame = () => new Promise(requestAnimationFrame);
  bar.scrollTop = start;
  for (let last = await frame(); frames.length < 200; ) {
    bar.scrollTop += pixels;
    const now = await frame();
    frames.push(now - last);
    last = now;
  }
  return frames;
}"""
_TOP_OF_THE_ROWS = "Math.min(...[...document.querySelectorAll('.gantt_row')].map((row) => row.offsetTop))"
_DATA_LOADED = """performance.getEntriesByType('resource')
  .filter(({name}) => name.includes('/api/') && !name.includes('/api/state'))
  .reduce((bytes, each) => bytes + each.decodedBodySize, 0)"""


@contextmanager
def running(*arguments: str) -> Iterator[Any]:
    """A command that runs until it is stopped. Gives its standard output."""
    with subprocess.Popen([*PPNEO, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout
        finally:
            process.send_signal(signal.SIGTERM)


@contextmanager
def site(browser: Browser) -> Iterator[tuple[Page, str]]:
    """An empty tab, and the link of a `ppneo web`."""
    with (
        running("web", "--port", "0", "--json") as output,
        browser.new_context(viewport={"width": 1440, "height": 900}) as context,
    ):
        context.set_default_timeout(240_000)
        yield context.new_page(), json.loads(output.readline())["url"]


def seconds_to_show(page: Page, url: str, selector: str) -> float:
    page.goto("about:blank")
    began = time.perf_counter()
    page.goto(url)
    page.wait_for_selector(selector)
    return time.perf_counter() - began


def liveness(neo4j: Bench, browser: Browser) -> list[object]:
    """From the end of the service's sync until the first project's finish changes on the page."""
    run_ppneo("import", str(EXAMPLES / "shops.json"))
    run_ppneo("sync", "--now", NOW)
    delays = []
    with running("serve", "--now", NOW), site(browser) as (page, url):
        page.goto(url)
        page.wait_for_selector(".light.on")
        page.wait_for_selector(".axis .band")
        for number in range(_EDITS):
            delays.append(seconds_after_sync(neo4j, page, ".projects time", "open-bakery", 20 + 8 * number))
    return ["Projects, of the two shops", statistics.median(delays), max(delays), verdict(max(delays) < 1)]


def chart_liveness(neo4j: Bench, browser: Browser, jobs: int) -> list[object]:
    """From the end of the service's sync until a chart of all jobs has drawn the new finish of the chosen one."""
    neo4j.load(Case(jobs, giant=False, calendars=True).draft())
    run_ppneo("sync", "--now", NOW)
    [(id,)] = neo4j.run("MATCH (n:Activity) RETURN n.id ORDER BY n.finish DESC LIMIT 1")
    delays = []
    with running("serve", "--now", NOW), site(browser) as (page, url):
        page.goto(f"{url}#/chart?job={quote(id)}")
        page.wait_for_selector(".light.on")
        page.wait_for_selector(_CHOSEN_FINISH)
        # A new server spends its first seconds on planning the statements of `why`.
        page.get_by_text("Working that out").wait_for(state="detached")
        for number in range(_EDITS):
            # The last edit's forecast has the chart read again, which must not count against this one.
            page.wait_for_timeout(_REST_MILLISECONDS)
            delays.append(seconds_after_sync(neo4j, page, _CHOSEN_FINISH, id, 100 + 16 * number))
    return [f"A chart of {jobs:,} jobs", statistics.median(delays), max(delays), verdict(max(delays) < 1)]


def seconds_after_sync(neo4j: Bench, page: Page, selector: str, id: str, work_hours: int) -> float:
    """Change a job's work, and wait until the text of an element has changed."""
    page.locator(selector).first.evaluate(_TEXT_CHANGES)
    Connection(neo4j.database).edit("change_job", id=id, work_hours=work_hours)
    shown_at = page.evaluate("window.changedAt")
    [(synced_at,)] = neo4j.run("MATCH (run:PpneoRun) RETURN max(run.at.epochMillis)")
    return (shown_at - synced_at) / 1000


def scrolling(neo4j: Bench, browser: Browser, jobs: int) -> Iterator[list[object]]:
    """Each frame scrolls on: three rows in the middle, as a wheel does, or a 200th of all, as the scroll bar does."""
    neo4j.load(Case(jobs, giant=False, calendars=True).draft())
    run_ppneo("sync", "--now", NOW)
    with site(browser) as (page, url):
        opening = [seconds_to_show(page, f"{url}#/chart", ".gantt_row") for _ in range(2)][-1]
        height = page.evaluate("document.querySelector('.gantt_ver_scroll').scrollHeight")
        for name, start, pixels in (("wheel", height // 2, 90), ("scroll bar", 0, height // 200)):
            frames = page.evaluate(_SCROLL, [start, pixels])
            if page.evaluate(_TOP_OF_THE_ROWS) <= start:
                raise RuntimeError("The chart did not scroll.")
            slowest = statistics.quantiles(frames, n=20)[-1]
            yield [name, opening, statistics.median(frames), slowest, page.locator("*").count()]


def database_hits(profile: dict[str, Any]) -> int:
    return profile.get("dbHits", 0) + sum(map(database_hits, profile.get("children", ())))


def first_screen(neo4j: Bench, browser: Browser, jobs: int | None) -> list[object]:
    """Of a new plan of so many jobs, or else of the stored one. The first opening includes Neo4j's planning."""
    if jobs:
        neo4j.load(Case(jobs, giant=False, calendars=False).draft())
        run_ppneo("sync", "--now", NOW)
    with site(browser) as (page, url):
        first, again = (seconds_to_show(page, url, ".projects tbody tr") for _ in range(2))
        lines, loaded = page.locator(".projects tbody tr").count(), page.evaluate(_DATA_LOADED)
    limits = {"skip": 0, "most": PAGE_ROWS + 1, "most_inside": MOST_SUMMED}
    profile = neo4j.driver.execute_query("PROFILE " + statement("web/projects"), limits).summary.profile
    [(stored,)] = neo4j.run("MATCH (job:Activity|Deliverable) RETURN count(job)")
    return [stored, lines, first, again, loaded / 1000, database_hits(profile)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chart", type=int, default=20_000, metavar="JOBS", help="the size of the chart")
    parser.add_argument("--graph", type=int, default=1_000_000, metavar="JOBS", help="that of the large graph")
    sizes = parser.parse_args()
    with temporary_neo4j() as neo4j, launched() as browser:
        rows = [liveness(neo4j, browser), *(chart_liveness(neo4j, browser, jobs) for jobs in _LIVE_CHARTS)]
        table(f"From a sync to the page, {_EDITS} edits", ["view", "median, s", "slowest, s", "within 1 s"], rows)
        columns = ["scrolled by", "opens in, s", "median frame, ms", "95th percentile, ms", "elements"]
        table(f"A chart of {sizes.chart:,} jobs", columns, scrolling(neo4j, browser, sizes.chart))
        columns = ["jobs", "lines", "first opening, s", "second, s", "data, kB", "database hits"]
        table("The first screen", columns, (first_screen(neo4j, browser, jobs) for jobs in (None, sizes.graph)))


if __name__ == "__main__":
    main()
