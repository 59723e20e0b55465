"""A TCP proxy on loopback that cuts every connection after a seeded number of bytes."""

import random
import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Proxy(socketserver.ThreadingTCPServer):
    cuts = 0
    cutting = True


@contextmanager
def cutting_proxy(uri, most_bytes):
    target, rng, closing = urlsplit(uri), random.Random(0), threading.Event()

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            left = rng.randint(1, most_bytes)
            with suppress(OSError), socket.create_connection((target.hostname, target.port)) as upstream:
                for end in (self.request, upstream):
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                other = {self.request: upstream, upstream: self.request}
                while not closing.is_set():
                    for end in select.select(list(other), [], [], 0.2)[0]:
                        data = end.recv(65536)
                        left -= len(data) * proxy.cutting
                        proxy.cuts += left <= 0
                        if not data or left <= 0:
                            return
                        other[end].sendall(data)

    with Proxy(("127.0.0.1", 0), Relay) as proxy:
        threading.Thread(target=proxy.serve_forever).start()
        try:
            yield proxy
        finally:
            closing.set()
            proxy.shutdown()
