"""What happens between ppneo and a real Neo4j: firewalls, outages and certificates."""

import ssl
import threading
from dataclasses import replace

import pytest
import trustme
from neo4j.exceptions import IncompleteCommit, Neo4jError, SessionExpired

from ppneo.store import database
from ppneo.store.database import Database
from ppneo.store.errors import NoAnswerError, PassingError, translate
from tests.support.proxy import relaying


def through(proxy, graph):
    return Database(replace(graph.address, uri=f"bolt://127.0.0.1:{proxy.port}"))


@pytest.mark.parametrize("silently", [True, False])
def test_a_connection_that_a_firewall_dropped_while_idle_is_replaced(graph, monkeypatch, silently):
    monkeypatch.setattr(database, "IDLE_SECONDS", 0)
    monkeypatch.setattr(database, "CONNECT_SECONDS", 2)
    with relaying(graph.address.uri) as firewall, through(firewall, graph) as connected:
        connected.read("sync/ping")
        firewall.drop_connections(silently=silently)
        assert connected.write(lambda run: run("sync/ping")[0][0]) == 1


def test_an_outage_of_some_seconds_is_waited_out_and_a_longer_one_reported(graph):
    with relaying(graph.address.uri) as proxy, through(proxy, graph) as connected:
        connected.read("sync/ping")
        proxy.refusing = True
        proxy.drop_connections()
        recovery = threading.Timer(3, setattr, [proxy, "refusing", False])
        recovery.start()
        assert connected.read("sync/ping")[0][0] == 1
        recovery.join()

        proxy.refusing, connected.retry_seconds = True, 0.1
        proxy.drop_connections()
        with pytest.raises(NoAnswerError, match="No Neo4j answers"):
            connected.read("sync/ping")


@pytest.mark.parametrize(
    "code",
    [
        "Neo.ClientError.Cluster.NotALeader",
        "Neo.ClientError.General.ForbiddenOnReadOnlyDatabase",
        "Neo.ClientError.Security.AuthorizationExpired",
        "Neo.TransientError.Cluster.ReplicationFailure",
        "Neo.TransientError.General.DatabaseUnavailable",
        "Neo.TransientError.Transaction.LeaderSwitch",
    ],
)
def test_what_the_driver_calls_retryable_is_tried_again(graph, code):
    """Community has no cluster, so the error is made as the driver makes it from a server's reply."""
    errors = [Neo4jError._hydrate_neo4j(code=code, message="Not now"), SessionExpired("The leader has gone")]

    def work(run):
        run("sync/begin_write", keys=["once"])
        if errors:
            raise errors.pop()

    graph.database.write(work)
    assert graph.run("MATCH (s:Schedule) RETURN s.version") == [(1,)]


def test_a_commit_that_may_have_happened_is_not_repeated(graph):
    assert not isinstance(translate(IncompleteCommit("Cut off"), graph.address), PassingError)


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_an_untrusted_certificate_is_named_and_its_mends_work(graph, cli, monkeypatch, tmp_path, scheme):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")

    def shown(scheme):
        monkeypatch.setenv("NEO4J_URI", f"{scheme}://127.0.0.1:{proxy.port}")
        return cli("show")

    with relaying(graph.address.uri, tls=context) as proxy:
        refused = shown(f"{scheme}+s")
        assert refused.code == 2
        assert all(words in refused.err for words in ("is not trusted", "SSL_CERT_FILE", f"{scheme}+ssc://"))
        # With routing, the server would send the driver on to its own port, past the proxy.
        assert shown("bolt+ssc").code == 0
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        assert shown("bolt+s").code == 0
