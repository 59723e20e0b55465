"""Fixtures for the tests of `ppneo web`."""

import json
from contextlib import ExitStack
from http.client import HTTPConnection, HTTPMessage
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import pytest

from ppneo.sync.options import Options
from ppneo.web import forecasts
from ppneo.web.server import serving


class Answer(NamedTuple):
    status: int
    headers: HTTPMessage
    text: str

    @property
    def json(self):
        return json.loads(self.text)


class Site:
    """A running page, seen by a client that sends exactly the headers that it is given."""

    def __init__(self, url, port=None):
        self.url, self.port = url, port or urlsplit(url).port
        self.origin = f"http://127.0.0.1:{self.port}"
        self.token = parse_qs(urlsplit(url).query).get("token", [None])[0]

    def request(self, method, path, headers, body=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def get(self, path):
        return self.request("GET", path, {"Authorization": f"Bearer {self.token}"})

    def post(self, path, data):
        headers = {"Authorization": f"Bearer {self.token}", "Origin": self.origin, "Content-Type": "application/json"}
        return self.request("POST", path, headers, json.dumps(data))


@pytest.fixture
def site_at():
    return Site


@pytest.fixture
def web(monkeypatch):
    """Starts the page's server in this process. It makes no forecast of its own unless it is told to."""

    def start(port=0, forecasting=False, **settings):
        if not forecasting:
            monkeypatch.setattr(forecasts, "MOST_JOBS", 0)
        return Site(stack.enter_context(serving(Options(), port, **settings)).url, port)

    with ExitStack() as stack:
        yield start
