"""The *floor* of a sync: the time that Neo4j needs for its reads and writes alone.

A sync's transactions are recorded in a file, and then replayed with nothing computed.
`python -m benchmarks.scale.floor RECORDING sync ...` runs that command and records it.
"""

import gc
import pickle
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import neo4j

from ppneo import cli
from ppneo.store.database import Database
from ppneo.store.statements import statement

CONNECTIONS = 3
"""The most that a sync uses at once, which is to read one large component."""
BOOKKEEPING = {"sync/read_lease", "sync/stop_if_blocked", "sync/record_run"}
"""Transactions that start with one of these are left out: the floor pays for no lease, watch for locks or history."""
MUST_FOLLOW = {
    "sync/write_waits": {"sync/write_results", "sync/write_waits"},
    "sync/finish_write": {"sync/begin_write"},
}
"""A transaction that starts with a key would run into the locks of those statements, if it overtook them."""


class Call(NamedTuple):
    statement_name: str
    parameters: dict[str, Any]


class Transaction(NamedTuple):
    """A recorded transaction. Its times are `time.monotonic`'s."""

    started: float
    ended: float
    calls: list[Call]


def record(recording: Path, arguments: list[str]) -> int:
    """Run a ppneo command in this process, and append each of its transactions to the file."""
    plain_read, plain_write = Database.read, Database.write
    file_lock = threading.Lock()

    def save(started: float, calls: list[Call]) -> None:
        if calls and calls[0].statement_name not in BOOKKEEPING:
            with file_lock, recording.open("ab") as file:
                # Plain tuples, because this module is `__main__` here, where a reader would not find its classes.
                pickle.dump((started, time.monotonic(), [tuple(call) for call in calls]), file)

    def recorded_read(self: Database, name: str, /, **parameters: Any) -> Any:
        save(time.monotonic(), [Call(name, parameters)])
        return plain_read(self, name, **parameters)

    def recorded_write(self: Database, work: Any, **options: Any) -> Any:
        started = time.monotonic()
        calls: list[Call] = []

        def recorded_work(run: Any) -> Any:
            def recorded_run(name: str, /, **parameters: Any) -> Any:
                calls.append(Call(name, parameters))
                return run(name, **parameters)

            # The work may be tried again, and only its last try counts.
            calls.clear()
            return work(recorded_run)

        result = plain_write(self, recorded_work, **options)
        save(started, calls)
        return result

    recording.write_bytes(b"")
    Database.read, Database.write = recorded_read, recorded_write
    return cli.main(arguments)


def replay(recording: Path, driver: neo4j.Driver) -> float:
    """The seconds that the transactions take, when each connection takes the next as soon as it is free."""
    transactions = sorted(_read(recording), key=lambda transaction: transaction.started)
    submitted: list[tuple[Transaction, Future[None]]] = []
    gc.disable()
    began = time.perf_counter()
    with ThreadPoolExecutor(CONNECTIONS) as connections:
        for transaction in transactions:
            wait_for = [future for earlier, future in submitted if _must_follow(transaction, earlier)]
            submitted.append((transaction, connections.submit(_commit, driver, transaction.calls, wait_for)))
    seconds = time.perf_counter() - began
    gc.enable()

    # A transaction that failed raises its error here.
    for _, future in submitted:
        future.result()
    return seconds


def _must_follow(transaction: Transaction, earlier: Transaction) -> bool:
    blocking = MUST_FOLLOW.get(transaction.calls[0].statement_name)
    if blocking is None or earlier.ended > transaction.started:
        return False
    return any(call.statement_name in blocking for call in earlier.calls)


def _commit(driver: neo4j.Driver, calls: list[Call], wait_for: list[Future[None]]) -> None:
    def run_calls(runner: neo4j.Session | neo4j.ManagedTransaction) -> None:
        for call in calls:
            list(runner.run(statement(call.statement_name), call.parameters))

    for future in wait_for:
        future.result()
    with driver.session(fetch_size=-1) as session:
        if len(calls) == 1:
            run_calls(session)
        else:
            session.execute_write(run_calls)


def _read(recording: Path) -> Iterator[Transaction]:
    with recording.open("rb") as file:
        while file.peek(1):
            started, ended, calls = pickle.load(file)
            yield Transaction(started, ended, [Call(*call) for call in calls])


if __name__ == "__main__":
    sys.exit(record(Path(sys.argv[1]), sys.argv[2:]))
