"""Runs the page's server, on threads of its own."""

import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from ppneo.errors import PpneoError
from ppneo.sync.options import Options
from ppneo.web.access import Access, origin_of
from ppneo.web.app import MOST_BODY_BYTES, create_app
from ppneo.web.forecasts import Forecasts
from ppneo.web.links import Links, new_token
from ppneo.web.live import LiveGraph

LOOPBACK = "127.0.0.1"
_EVERY_ADDRESS = ("0.0.0.0", "::")
_THREADS, _MOST_CONNECTIONS = 8, 500
_LOOK_UP_SECONDS = 0.2
"""How often a waiting thread looks whether it should stop."""

# It warns whenever requests queue for a thread, as those for the page's own files do at every opening.
logging.getLogger("waitress.queue").setLevel(logging.ERROR)


class Server(NamedTuple):
    url: str
    has_token: bool
    """Whether `url` lets its reader in. If not, only personal links do."""
    thread: threading.Thread

    def wait(self) -> None:
        """Until Ctrl-C, which on Windows would not end a wait without a limit."""
        while self.thread.is_alive():
            self.thread.join(_LOOK_UP_SECONDS)


@contextmanager
def serving(
    options: Options, port: int, host: str | None = None, url: str | None = None, *, read_only: bool = False
) -> Iterator[Server]:
    """Serve the page until the block ends. With a `host` or a `url` others can reach it, so it has no shared token."""
    links, is_for_a_team = Links(), bool(host or url)
    public_origin = url and origin_of(url)
    if is_for_a_team and not links.listed():
        raise PpneoError("--host and --url work only with personal links; make one with `ppneo web link NAME`.")
    token = None if is_for_a_team else new_token()
    with (
        _listening(host or LOOPBACK, port) as listener,
        closing(LiveGraph()) as graph,
        closing(Forecasts(options)) as forecasts,
    ):
        origins = _own_origins(host or LOOPBACK, listener.getsockname()[1])
        access = Access([*origins, public_origin] if public_origin else origins, token, links)
        app = create_app(access, graph, forecasts, options, read_only=read_only)
        with _answering(app, listener) as thread:
            address = f"{public_origin or origins[0]}/"
            yield Server(f"{address}?token={token}" if token else address, bool(token), thread)


def _listening(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise PpneoError(
            f"Cannot listen on port {port} of {host} ({error.strerror}); choose another --port, or 0 for any."
        ) from None


def _own_origins(host: str, port: int) -> list[str]:
    """The names under which a browser reaches this socket with no proxy, the best first."""
    name = socket.gethostname() if host in _EVERY_ADDRESS else f"[{host}]" if ":" in host else host
    return [origin_of(f"http://{each}:{port}") for each in (name, LOOPBACK, "localhost")]


@contextmanager
def _answering(app: Flask, listener: socket.socket) -> Iterator[threading.Thread]:
    """Waitress's own loop ends only with its process, so this one is run in its place."""
    channels: dict[Any, Any] = {}
    server = create_server(
        app,
        channels,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_MOST_CONNECTIONS,
        # Flask refuses a large body with a sentence. This keeps a huge one from being read at all.
        max_request_body_size=16 * MOST_BODY_BYTES,
        ident="ppneo",
    )
    stopping = threading.Event()

    def answer() -> None:
        while not stopping.is_set():
            wasyncore.loop(_LOOK_UP_SECONDS, use_poll=True, map=channels, count=1)

    thread = threading.Thread(target=answer, name="web", daemon=True)
    thread.start()
    try:
        yield thread
    finally:
        stopping.set()
        thread.join()
        server.task_dispatcher.shutdown()
        wasyncore.close_all(channels)
