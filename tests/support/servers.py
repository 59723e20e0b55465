"""Local Neo4j servers, set up for tests."""

from contextlib import contextmanager

import pytest

from ppneo.server.configuration import free_port
from ppneo.server.local import LocalServer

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


def start_short_lived(server, bolt_port, http_port):
    """Start a local server, with Java's options for a short life."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JAVA_TOOL_OPTIONS", SHORT_LIVED_JAVA)
        server.start(bolt_port, http_port)


@contextmanager
def on_this_machine(home):
    """The address of a new local server in that folder."""
    server = LocalServer(home)
    server.make_home()
    (server.home / "own.conf").write_text(KEEP_QUERY_PLANS)
    try:
        server.start(free_port(), free_port())
        yield server.address()
    finally:
        server.stop()
