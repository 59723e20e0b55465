"""A real Chromium, for the tests of the page and the chart."""

import os
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.processes import eventually, need

MARKUP = [
    *("</script><script>throw 1</script>", "<!--<script>", "<img src=x onerror=alert(1)>", "=1+1", "@SUM(1)"),
    *("[red]", 'it\'s "`quoted`"', "$data ${style} {job}", "שלום (עולם)", "two  spaces, a comma"),
]
"""Names that must stay text, wherever they are shown."""
NO_BACKGROUND_TRAFFIC = (
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
)

# The limit is only there so that a failure does not hang. Neo4j takes seconds to plan a statement that is new to it.
expect.set_options(timeout=60_000)


@contextmanager
def launched():
    """A headless browser that sends nothing of its own accord. As root it cannot have its sandbox."""
    program = need("chromium", "CHROMIUM")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(
            executable_path=program, args=NO_BACKGROUND_TRAFFIC, chromium_sandbox=not is_root
        ) as browser,
    ):
        yield browser


@contextmanager
def opened(browser, file):
    """The page, offline. It must raise no error and ask for nothing but itself."""
    errors, requests = [], []
    with browser.new_context(offline=True, viewport={"width": 1400, "height": 900}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri())
        yield page
    assert (errors, requests) == ([], [file.as_uri()])


def names(page, rows=".gantt_row"):
    """The names in the chart's outline, for an `expect`."""
    return page.locator(f"{rows} [data-column-name=name] .gantt_tree_content")


def row(page, name):
    return page.locator(".gantt_row").filter(has=page.locator("[data-column-name=name]").get_by_text(name, exact=True))


def drawn(page, name, mark=None):
    """A job's bar in the chart, or its marks of one class."""
    number = row(page, name).get_attribute("data-task-id")
    return page.locator(f"[data-row='{number}'] .{mark}" if mark else f".gantt_task_line[data-task-id='{number}']")


def box(locator):
    """An element's place and size. It is asked for until there is one, because scrolling replaces the chart's rows."""
    return eventually(locator.bounding_box, 10)
