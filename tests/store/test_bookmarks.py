import pytest

from ppneo.store.bookmarks import last_transaction
from ppneo.store.lease import Lease
from ppneo.store.schema import initialise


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


@pytest.mark.parametrize("bookmark", ["", "FB:", "FB:not base64", "neo4j:bookmark:v1:tx42", "FB:kswQAAAAkA=="])
def test_a_bookmark_of_another_shape_is_not_guessed_at(bookmark):
    assert last_transaction(bookmark) is None
