"""A TCP proxy on loopback, in front of a real Neo4j, that fails in the ways that networks do."""

import math
import random
import select
import socket
import socketserver
import threading
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit


class Proxy(socketserver.ThreadingTCPServer):
    """Listens on a free port, and passes each connection on to the target."""

    cuts = 0
    """How many connections have been cut for using up their allowance."""
    cutting = True
    """Whether bytes count against a connection's allowance."""
    refusing = False
    """Whether new connections are closed at once."""

    def __init__(self, target, most_bytes, tls):
        super().__init__(("127.0.0.1", 0), Relay)
        self.target, self.tls, self.port = target, tls, self.server_address[1]
        self._most_bytes, self._rng = most_bytes, random.Random(0)
        self.relays = []

    def allowance(self):
        """How many bytes the next connection carries before it is cut."""
        return self._rng.randint(1, self._most_bytes) if self._most_bytes else math.inf

    def drop_connections(self, silently=False):
        """End the open connections. A silent end swallows whatever is sent, as many firewalls do."""
        for relay in self.relays:
            relay.swallowing, relay.ended = True, not silently


class Relay(socketserver.BaseRequestHandler):
    """One connection through the proxy."""

    swallowing = ended = False

    def handle(self):
        proxy = self.server
        proxy.relays.append(self)
        with suppress(OSError), ExitStack() as stack:
            if not proxy.refusing:
                client = self.request
                if proxy.tls:
                    client = stack.enter_context(proxy.tls.wrap_socket(client, server_side=True))
                server = stack.enter_context(socket.create_connection((proxy.target.hostname, proxy.target.port)))
                self._relay({client: server, server: client})

    def _relay(self, other_end):
        """Pass on what either end sends, until one of them closes or the allowance is used up."""
        proxy, bytes_left = self.server, self.server.allowance()
        for end in other_end:
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while not self.ended:
            readable, _, _ = select.select(list(other_end), [], [], 0.2)
            for end in readable:
                data = end.recv(65536)
                if proxy.cutting:
                    bytes_left -= len(data)
                if bytes_left <= 0:
                    proxy.cuts += 1
                    return
                if not data:
                    return
                if not self.swallowing:
                    other_end[end].sendall(data)


@contextmanager
def relaying(uri, *, most_bytes=None, tls=None):
    """`most_bytes` cuts every connection after a seeded number of bytes; `tls` is a context to serve it with."""
    with Proxy(urlsplit(uri), most_bytes, tls) as proxy:
        threading.Thread(target=proxy.serve_forever).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()
            proxy.drop_connections()
