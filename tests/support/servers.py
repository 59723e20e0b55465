"""Local Neo4j servers, set up for tests."""

from contextlib import contextmanager

import pytest

from ppneo import settings
from ppneo.replacing import replacing
from ppneo.server.configuration import free_port
from ppneo.server.local import LocalServer
from scripts import list_jars

# For a Java that serves one test. The shared server lives long enough to need the optimising compiler.
SHORT_LIVED_JAVA = " ".join(
    [
        # Java's optimising compiler would take more of the processor than it wins back before the test ends.
        "-XX:TieredStopAtLevel=1",
        # The option above shrinks the room for compiled code to less than Neo4j needs.
        "-XX:ReservedCodeCacheSize=256m",
    ]
)

# Every test empties the graph and fills it again. Neo4j would take each such swing of its statistics as a reason to
# plan the statements anew, and planning them takes far longer than running them on a test's graph.
KEEP_QUERY_PLANS = "dbms.cypher.min_replan_interval=1d\n"


def start_short_lived(server, bolt_port, http_port, plugin=False):
    """Start a local server, with Java's options for a short life."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JAVA_TOOL_OPTIONS", SHORT_LIVED_JAVA)
        server.start(bolt_port, http_port, plugin=plugin)


@contextmanager
def on_this_machine(home):
    """The address of a new local server in that folder. It has no plugin, as a hosted Neo4j has none."""
    server = LocalServer(home)
    server.make_home()
    (server.home / "own.conf").write_text(KEEP_QUERY_PLANS)
    try:
        server.start(free_port(), free_port(), plugin=False)
        yield server.address()
    finally:
        server.stop()


@contextmanager
def with_the_plugin(home, version=None):
    """The address of a new local server that has loaded the plugin: the usual Neo4j, or a later version."""
    server = LaterServer(home, version) if version else LocalServer(home)
    server.make_home()
    (server.home / "own.conf").write_text(KEEP_QUERY_PLANS + (LaterServer.NO_FLEET if version else ""))
    try:
        start_short_lived(server, free_port(), free_port(), plugin=True)
        yield server.address()
    finally:
        server.stop()


class LaterServer(LocalServer):
    """A Neo4j of 2025 or later, from jars that are kept in the cache."""

    _MAIN_CLASS = "org.neo4j.server.Neo4jCommunity"
    NO_FLEET = "dbms.fleet_manager.enabled=false\nserver.fleet_discovery.enabled=false\n"

    def __init__(self, home, version):
        super().__init__(home)
        self._version = version

    def _class_path(self):
        folder, paths = settings.cache() / f"neo4j-{self._version}", list_jars.class_path(self._version)
        for path in paths:
            if not (folder / path).exists():
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                with replacing(folder / path) as new:
                    new.write_bytes(list_jars.download(path))
        return [folder / path for path in paths]
