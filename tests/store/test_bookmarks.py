from concurrent.futures import ThreadPoolExecutor

import pytest

from ppneo.store.bookmarks import last_transaction
from ppneo.store.commits import Commits
from ppneo.store.lease import Lease
from ppneo.store.schema import initialise
from tests.support.processes import eventually


def test_only_the_commits_of_others_count(graph):
    initialise(graph.database)
    lease = Lease(graph.database, "serve")
    lease.take()
    before = lease.commits.of_others()
    for _ in range(140):
        assert lease.renew()
    assert lease.commits.of_others() == before
    graph.run("CREATE (:Anything)")
    lease.renew()
    assert lease.commits.of_others() != before


def test_a_commit_counts_only_once_all_of_it_can_be_read(graph):
    """Neo4j gives a commit its number before it changes the store, which for a large one takes a while."""
    create = "UNWIND range(1, $count) AS n CREATE (:Invoice {number: n})"
    graph.run(create, count=1)  # A new label or property name is a commit of its own.
    commits = Commits(graph.database)
    before = commits.of_others()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(graph.run, create, count=50_000)
        eventually(lambda: commits.of_others() != before, every=0)
        assert graph.one("MATCH (n:Invoice) RETURN count(n)") == 50_001


@pytest.mark.parametrize("bookmark", ["", "FB:", "FB:not base64", "neo4j:bookmark:v1:tx42", "FB:kswQAAAAkA=="])
def test_a_bookmark_of_another_shape_is_not_guessed_at(bookmark):
    assert last_transaction(bookmark) is None
