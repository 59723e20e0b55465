"""How the tests are ordered, and divided over the workers of pytest-xdist. This is a pytest plugin."""

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes all tests of the shared Neo4j, which holds one plan at a time. Any worker takes other files."""
    for item in items:
        # A file stays on one worker, so that what its tests share is made once.
        group = "neo4j" if "neo4j_address" in item.fixturenames else item.path.stem
        if item.path.parent.name == "plugin":
            group = "plugin"  # These have a Neo4j of their own.
        item.add_marker(pytest.mark.xdist_group(group))

    # Neo4j plans every statement anew after its indexes change, so the tests that drop them come after the others.
    items.sort(key=lambda item: "graph_without_schema" in item.fixturenames)
