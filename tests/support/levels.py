"""The two levels of tests. This is a pytest plugin.

A test is `quick` unless it uses one of `HEAVY_FIXTURES`, itself or through another fixture. A quick test fails as soon
as it reaches for a server, a browser, Java or a download, so none can be in the wrong level for long.
"""

import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from ppneo import settings

HEAVY_FIXTURES = {"neo4j_address", "neo4j_jars", "chromium", "full_java"}
HEAVY_PROGRAMS = {"java", "chromium", "docker"}
LOOPBACK_HOSTS = {None, "localhost", "127.0.0.1", "::1"}
# Read now, because tests change the environment that names it.
JAR_CACHE = str(settings.cache())

_quick_test_is_running = False


def refuse_in_a_quick_test(action):
    """Fail the running test if it is a quick one. `except Exception` in the code under test cannot hide that."""
    if _quick_test_is_running:
        fixtures = ", ".join(sorted(HEAVY_FIXTURES))
        pytest.fail(f"A quick test may not {action}. Give it the fixture for what it needs: {fixtures}.")


def pytest_configure():
    sys.addaudithook(_watch)


def pytest_itemcollected(item):
    if HEAVY_FIXTURES.isdisjoint(item.fixturenames):
        item.add_marker(pytest.mark.quick)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    with _guarding(item):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    with _guarding(item):
        return (yield)


@pytest.fixture(autouse=True)
def no_java_below_a_quick_test(request, monkeypatch):
    """`_watch` sees only this process. Any Java further down refuses to start with an option that it does not know."""
    if _is_quick(request.node):
        monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+AQuickTestMayNotStartJava")


def _is_quick(item):
    return item.get_closest_marker("quick") is not None


@contextmanager
def _guarding(item):
    global _quick_test_is_running
    _quick_test_is_running = _is_quick(item)
    try:
        yield
    finally:
        _quick_test_is_running = False


def _watch(event, arguments):
    """Python calls this before it starts a program, opens a file or looks up a host."""
    if not _quick_test_is_running:
        return
    match event, arguments:
        case "subprocess.Popen", (program, *_) if Path(str(program)).stem in HEAVY_PROGRAMS:
            refuse_in_a_quick_test(f"start {program}")
        case "open", (file, *_) if str(file).startswith(JAR_CACHE):
            refuse_in_a_quick_test("use Neo4j's jars, which may have to be downloaded")
        case "socket.getaddrinfo", (host, *_) if host not in LOOPBACK_HOSTS:
            refuse_in_a_quick_test(f"connect to {host}")
