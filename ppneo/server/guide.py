"""Serves the guide on loopback, for a Neo4j Browser that comes from somewhere else."""

from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from ppneo.server.configuration import HOST, choose_port


def guide_server(guide: bytes, port: int) -> ThreadingHTTPServer:
    """A server that answers every request with the guide. That holds no secrets, so any origin may read it."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.do_OPTIONS()
            self.wfile.write(guide)

        def do_OPTIONS(self) -> None:
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Access-Control-Allow-Origin", "*")
            self.send_header("Access-Control-Allow-Headers", "*")
            self.end_headers()

    return ThreadingHTTPServer((HOST, choose_port(port, port, "--serve")), Handler)
