"""Fixtures for the tests of queries and tables."""

import pytest


@pytest.fixture
def synced(graph):
    """Stores a plan and its schedule."""

    def load_and_sync(document, **options):
        graph.load(document)
        graph.sync(**options)

    return load_and_sync


@pytest.fixture
def ask(cli):
    """The chosen columns of a saved query's answer."""

    def run(query, *columns):
        answer = cli("query", *query.split(), "--json")
        assert answer.code == 0, answer.err
        return [row[columns[0]] if len(columns) == 1 else tuple(map(row.get, columns)) for row in answer.json["rows"]]

    return run
