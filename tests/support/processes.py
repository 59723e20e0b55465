"""Other processes: running the service as one, finding programs, and waiting for what they do."""

import os
import shutil
import signal
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from ppneo.server.configuration import free_port
from tests.support.levels import refuse_in_a_quick_test

ROOT = Path(__file__).parents[2]
_WITHOUT_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def eventually(condition, seconds=90, every=0.05):
    """Wait for a true value, and return it. The limit is only there so that a failure does not hang."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(every)
    return found


def fetched(url):
    """The text at an address on this machine, past any proxy that the environment names."""
    with _WITHOUT_PROXY.open(url, timeout=10) as response:
        return response.read().decode()


class Served:
    """A running `ppneo serve`: its process, the port of its metrics, and what it has logged."""

    def __init__(self, process, port, log):
        self.process, self.port, self._log = process, port, log

    @property
    def log(self):
        return self._log.read_text()

    def get(self, path):
        """The status and text of one of its pages. The status is None while nothing answers."""
        try:
            with _WITHOUT_PROXY.open(f"http://127.0.0.1:{self.port}{path}", timeout=10) as response:
                return response.status, response.read().decode()
        except urllib.error.HTTPError as error:
            with error:
                return error.code, error.read().decode()
        except OSError:
            return None, ""

    def metric(self, name):
        """The sum of a metric's samples, which is 0 while there are none."""
        families = text_string_to_metric_families(self.get("/metrics")[1])
        return sum(sample.value for family in families for sample in family.samples if sample.name == f"ppneo_{name}")


@contextmanager
def serving(folder, *arguments):
    """`ppneo serve` as a process of its own."""
    port = free_port()
    log = folder / f"serve-{port}.log"
    command = [sys.executable, "-m", "ppneo", "serve", "--metrics-port", str(port), *arguments]
    with log.open("w") as output, subprocess.Popen(command, stderr=output) as process:
        try:
            yield Served(process, port, log)
        finally:
            process.send_signal(signal.SIGCONT)  # The test may have frozen it.
            process.terminate()
            try:
                process.wait(60)
            finally:
                process.kill()
                print(log.read_text()[-5000:])  # pytest shows this if the test fails.
    assert "Traceback" not in log.read_text()


def need(program, variable):
    """A program that pip cannot install, from the PATH or a variable. Without it a test skips, but in CI it fails."""
    refuse_in_a_quick_test(f"use {program}")
    if found := os.environ.get(variable) or shutil.which(program):
        return found
    missing = f"needs `{program}` on the PATH, or {variable} set"
    if os.environ.get("CI"):
        pytest.fail(missing)
    pytest.skip(missing)
