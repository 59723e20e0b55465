"""The seconds of one sweep at several commits. Each commit's code runs on each commit's local server, on one store."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import neo4j

from benchmarks.bench import NOW
from benchmarks.markdown import table
from benchmarks.service import read_metric
from ppneo.server.configuration import free_port

SWEEPS = 5


def command(*arguments: object) -> list[str]:
    """Python imports ppneo from the folder that it runs in."""
    return [sys.executable, "-m", "ppneo", *map(str, arguments)]


def run(checkout: Path, *arguments: object) -> bytes:
    return subprocess.run(command(*arguments), cwd=checkout, capture_output=True, check=True).stdout


@contextmanager
def server_of(checkout: Path) -> Iterator[neo4j.Driver]:
    started = json.loads(run(checkout, "server", "start", "--json", "--bolt-port", free_port()))
    try:
        with neo4j.GraphDatabase.driver(started["uri"], auth=(started["username"], started["password"])) as driver:
            yield driver
    finally:
        run(checkout, "server", "stop")


def sweep_seconds(checkout: Path, driver: neo4j.Driver) -> float:
    """The median of the sweeps that follow some commits to foreign data."""
    port, seconds = free_port(), []
    serve = command("serve", "--now", NOW, "--metrics-port", port)
    with subprocess.Popen(serve, cwd=checkout, stderr=subprocess.DEVNULL) as service:
        try:
            while not read_metric(port, "sweeps_total") or read_metric(port, "backlog"):
                time.sleep(0.2)
            for _ in range(SWEEPS):
                time.sleep(1)
                sweeps, worked = read_metric(port, "sweeps_total"), read_metric(port, "sweep_seconds_total")
                driver.execute_query("CREATE (:Invoice)")
                while read_metric(port, "sweeps_total") == sweeps:
                    time.sleep(0.2)
                seconds.append(read_metric(port, "sweep_seconds_total") - worked)
        finally:
            service.terminate()
    return median(seconds)


def rows(checkouts: list[Path], jobs: int) -> Iterator[list[object]]:
    with server_of(checkouts[0]):
        run(checkouts[0], "generate", "--jobs", jobs)
        run(checkouts[0], "sync", "--now", NOW)
    for server in checkouts:
        with server_of(server) as driver:
            yield [server.name, *(sweep_seconds(code, driver) for code in checkouts)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkouts", nargs="+", type=Path, help="of one graph format, and without the plugin")
    parser.add_argument("--jobs", type=int, default=100_000)
    arguments = parser.parse_args()
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as home:
        os.environ["PPNEO_HOME"] = home
        columns = ["the server of", *(f"the code of {checkout.name}" for checkout in arguments.checkouts)]
        table("Seconds of one sweep", columns, rows(arguments.checkouts, arguments.jobs))


if __name__ == "__main__":
    main()
