"""What the benchmarks share: a Neo4j of their own, a quick way to load a plan into it, and the `ppneo` command."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import neo4j
import numpy as np
import psutil

from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind, Link
from ppneo.server.configuration import free_port
from ppneo.server.local import LocalServer
from ppneo.store.database import Database
from ppneo.store.schema import initialise
from ppneo.store.transfer import with_native_times

NOW = "2027-01-04T00:00Z"
DATA = Path(__file__).parents[2] / "shared" / "data"
PPNEO = [sys.executable, "-m", "ppneo"]
BATCH_ROWS = 20_000


class Bench:
    """A running Neo4j, both as ppneo sees it and through the plain driver."""

    def __init__(self, database: Database, driver: neo4j.Driver, server: psutil.Process) -> None:
        self.database, self.driver, self._server = database, driver, server

    def processor_seconds(self) -> float:
        """What the server has used so far."""
        times = self._server.cpu_times()
        return times.user + times.system

    def run(self, cypher: Any, **parameters: Any) -> list[Any]:
        with self.driver.session() as session:
            return [tuple(row) for row in session.run(cypher, parameters)]

    def load(self, draft: Draft) -> None:
        """Replace the stored plan. Plain CREATE is quicker than an import, which looks for each id first."""
        self.run("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 10000 ROWS")
        handle = np.empty(len(draft), np.int64)
        for kind in Kind:
            for rows in batches(draft.kind == kind):
                create = f"UNWIND $rows AS row CREATE (n:{kind.label}) SET n = row RETURN collect(id(n))"
                [(created,)] = self.run(create, rows=[with_native_times(draft.record(row)) for row in rows])
                handle[rows] = created
        for link in Link:
            for rows in batches(draft.link == link):
                self.run(
                    "UNWIND range(0, size($a) - 1) AS i MATCH (a), (b) WHERE id(a) = $a[i] AND id(b) = $b[i] "
                    f"CREATE (a)-[:{link.name}]->(b)",
                    a=handle[draft.source[rows]].tolist(),
                    b=handle[draft.target[rows]].tolist(),
                )
        initialise(self.database)


def batches(chosen: np.ndarray) -> list[np.ndarray]:
    """The numbers of the chosen rows, a transaction's worth at a time."""
    rows = np.flatnonzero(chosen)
    return [rows[start : start + BATCH_ROWS] for start in range(0, len(rows), BATCH_ROWS)]


@contextmanager
def temporary_neo4j(plugin: bool = True) -> Iterator[Bench]:
    with tempfile.TemporaryDirectory() as home, neo4j_in(Path(home), plugin) as bench:
        yield bench


@contextmanager
def neo4j_in(home: Path, plugin: bool = True) -> Iterator[Bench]:
    """A local server in this folder, which the commands that are started meanwhile use too."""
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        del os.environ[name]
    os.environ["PPNEO_HOME"] = str(home)
    server = LocalServer()
    try:
        running = server.start(free_port(), free_port(), plugin=plugin)
        address = server.address()
        login = address.username, address.password
        with (
            Database(address) as database,
            neo4j.GraphDatabase.driver(address.uri, auth=login, notifications_min_severity="OFF") as driver,
        ):
            yield Bench(database, driver, psutil.Process(running.pid))
    finally:
        server.stop()


def run_ppneo(*arguments: str) -> Any:
    """Run a command as a process, and return what it prints with `--json`."""
    return json.loads(subprocess.run([*PPNEO, *arguments, "--json"], capture_output=True, check=True).stdout)
