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

ROOT = Path(__file__).parents[2]


def eventually(condition, seconds=90, every=0.05):
    """Wait for a true value, and return it. The limit is only there so that a failure does not hang."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(every)
    return found


def fetched(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=10) as response:
        return response.read().decode()


class Served:
    def __init__(self, process, port, log):
        self.process, self.port, self._log = process, port, log

    @property
    def log(self):
        return self._log.read_text()

    def get(self, path):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(f"http://127.0.0.1:{self.port}{path}", timeout=10) as response:
                return response.status, response.read().decode()
        except urllib.error.HTTPError as error:
            with error:
                return error.code, error.read().decode()
        except OSError:
            return None, ""

    def metric(self, name):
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
            process.send_signal(signal.SIGCONT)
            process.terminate()
            try:
                process.wait(60)
            finally:
                process.kill()
                print(log.read_text()[-5000:])
    assert "Traceback" not in log.read_text()


def need(program, variable):
    """A program that pip cannot install, from the PATH or a variable. Without it a test skips, but in CI it fails."""
    if found := os.environ.get(variable) or shutil.which(program):
        return found
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs `{program}` on the PATH, or {variable} set")
