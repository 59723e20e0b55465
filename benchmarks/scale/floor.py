"""The floor of a sync: its reads and writes, played back from a tape with nothing computed.

`python -m benchmarks.scale.floor TAPE sync ...` runs that command and records the tape.
"""

import gc
import pickle
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import neo4j

from ppneo import cli
from ppneo.store.database import Database
from ppneo.store.statements import statement

# The most that a sync uses at once, which is to read one large component.
CONNECTIONS = 3
# The floor pays for no lease, no watch for locks and no history.
BOOKKEEPING = {"sync/read_lease", "sync/stop_if_blocked", "sync/record_run"}
# A transaction that starts with one of these would run into the locks of those, if it overtook them.
NEEDS = {"sync/write_waits": {"sync/write_results", "sync/write_waits"}, "sync/finish_write": {"sync/begin_write"}}

Transaction = list[tuple[str, dict[str, Any]]]


def record(tape: Path, arguments: list[str]) -> int:
    read, write, lock = Database.read, Database.write, threading.Lock()

    def keep(started: float, transaction: Transaction) -> None:
        if transaction and transaction[0][0] not in BOOKKEEPING:
            with lock, tape.open("ab") as file:
                pickle.dump((started, time.monotonic(), transaction), file)

    def reading(self: Database, name: str, /, **parameters: Any) -> Any:
        keep(time.monotonic(), [(name, parameters)])
        return read(self, name, **parameters)

    def writing(self: Database, work: Any, **options: Any) -> Any:
        started, transaction = time.monotonic(), []

        def recorded(run: Any) -> Any:
            transaction.clear()
            return work(lambda name, /, **values: transaction.append((name, values)) or run(name, **values))

        result = write(self, recorded, **options)
        keep(started, transaction)
        return result

    tape.write_bytes(b"")
    Database.read, Database.write = reading, writing
    return cli.main(arguments)


def play(tape: Path, driver: neo4j.Driver) -> float:
    """The seconds that it takes, when each connection takes the next transaction as soon as it is free."""

    def commit(transaction: Transaction, after: list[Future[None]]) -> None:
        for each in after:
            each.result()
        with driver.session(fetch_size=-1) as session:
            if len(transaction) == 1:
                list(session.run(statement(transaction[0][0]), transaction[0][1]))
            else:
                session.execute_write(lambda it: [list(it.run(statement(name), each)) for name, each in transaction])

    entries, played = sorted(_entries(tape), key=lambda entry: entry[0]), []
    gc.disable()
    began = time.perf_counter()
    with ThreadPoolExecutor(CONNECTIONS) as connections:
        for started, ended, transaction in entries:
            names = {name for name, _ in transaction}
            needs = NEEDS.get(transaction[0][0], set())
            after = [future for end, others, future in played if end <= started and others & needs]
            played.append((ended, names, connections.submit(commit, transaction, after)))
    seconds = time.perf_counter() - began
    gc.enable()
    for _, _, future in played:
        future.result()
    return seconds


def _entries(tape: Path) -> Iterator[tuple[float, float, Transaction]]:
    with tape.open("rb") as file:
        while file.peek(1):
            yield pickle.load(file)


if __name__ == "__main__":
    sys.exit(record(Path(sys.argv[1]), sys.argv[2:]))
