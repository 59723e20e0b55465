"""The tests in this folder share a Neo4j that has loaded the plugin. The one of all other tests has not."""

import os

import pytest

from ppneo.store.schema import initialise
from tests.support.servers import with_the_plugin

# Read now, because each test's environment is cleared of ppneo's variables.
VERSION = os.environ.get("PPNEO_TEST_NEO4J")


@pytest.fixture(scope="package")
def neo4j_address(tmp_path_factory):
    with with_the_plugin(tmp_path_factory.mktemp("plugin"), VERSION) as address:
        yield address


@pytest.fixture
def graph(graph):
    """The plan was deleted a batch at a time, which may have left marks."""
    graph.run("MATCH (mark:PpneoEdit) DELETE mark")
    initialise(graph.database)
    return graph
