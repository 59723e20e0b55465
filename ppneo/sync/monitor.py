"""`/healthz` and Prometheus's `/metrics`."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Gauge,
    ProcessCollector,
    generate_latest,
)

from ppneo.errors import PpneoError
from ppneo.sync.report import Report

_GAUGES = {
    "writer": "1 while this process holds the lease",
    "backlog": "Components and batches of new nodes that wait for a pass, or are in a lane",
    "stalled_components": "Components that an open transaction locks",
    "warm_nodes": "Jobs and roles kept in memory",
}
_TEXT = "text/plain; charset=utf-8"


class Monitor:
    """Counts what the service does, and asks it for the rest when a page is requested."""

    def __init__(self, health_problem: Callable[[], str | None], gauges: Callable[[], Mapping[str, float]]) -> None:
        self._health_problem = health_problem
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        counter = partial(Counter, namespace="ppneo", registry=self.registry)
        gauge = partial(Gauge, namespace="ppneo", registry=self.registry)
        self._passes = counter("passes", "Passes that did something")
        self._written = counter("jobs_written", "Jobs of which a result changed")
        self._moved = counter("jobs_moved", "Jobs whose dates changed")
        self._seconds = counter("pass_seconds", "Time spent in passes", ["phase"])
        self._sweeps = counter("sweeps", "Finished searches for unmarked edits")
        self._sweep_seconds = counter("sweep_seconds", "Time spent in sweeps")
        self._last_pass = gauge("last_pass_timestamp_seconds", "When a pass last did something")
        for name, meaning in _GAUGES.items():
            gauge(name, meaning).set_function(partial(lambda name: gauges()[name], name))

    def count_pass(self, report: Report) -> None:
        self._passes.inc()
        self._written.inc(report.written)
        self._moved.inc(report.moved)
        self._last_pass.set_to_current_time()
        for phase, seconds in report.seconds.items():
            self._seconds.labels(phase).inc(seconds)

    def count_sweep(self, seconds: float) -> None:
        self._sweeps.inc()
        self._sweep_seconds.inc(seconds)

    def page(self, path: str) -> tuple[HTTPStatus, str, bytes]:
        """The status, the content type and the body of the answer."""
        if path == "/metrics":
            return HTTPStatus.OK, CONTENT_TYPE_LATEST, generate_latest(self.registry)
        if path != "/healthz":
            return HTTPStatus.NOT_FOUND, _TEXT, b"Ask for /healthz or /metrics.\n"
        if problem := self._health_problem():
            return HTTPStatus.SERVICE_UNAVAILABLE, _TEXT, f"{problem}\n".encode()
        return HTTPStatus.OK, _TEXT, b"ok\n"

    @contextmanager
    def listening(self, host: str, port: int) -> Iterator[None]:
        """Serve the pages on another thread for as long as the block lasts."""
        page = self.page

        class Handler(BaseHTTPRequestHandler):
            timeout = 10

            def do_GET(self) -> None:
                status, content_type, body = page(self.path.partition("?")[0])
                self.send_response(status)
                self.send_header("Content-Type", content_type)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, format: str, *arguments: object) -> None:
                """A probe every few seconds is not worth logging."""

        try:
            server = ThreadingHTTPServer((host, port), Handler)
        except OSError as error:
            raise PpneoError(
                f"Port {port} is taken or not allowed on {host}; choose another with --metrics-port or --metrics-host."
            ) from error
        with server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            try:
                yield
            finally:
                server.shutdown()
