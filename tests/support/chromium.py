"""A real Chromium, for the tests of the chart."""

import os
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.support.processes import eventually, need

NO_BACKGROUND_TRAFFIC = (
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
)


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


def box(locator):
    """An element's place and size. It is asked for until there is one, because scrolling replaces the chart's rows."""
    return eventually(locator.bounding_box, 10)
