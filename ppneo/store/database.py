"""Runs the statements in `cypher/`. Time limits, retries and batching all live here."""

import logging
import random
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache
from typing import Any, Protocol, Self, TypeVar

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from ppneo import settings
from ppneo.bundled import CYPHER
from ppneo.settings import Address
from ppneo.store.errors import ConflictError, StoreError, TooLargeError, not_an_address, translate
from ppneo.threads import every

CONNECT_SECONDS = 5
READ_SECONDS = 120
# Below the half minute in which a standby takes over: a frozen writer's locks last this long.
WRITE_SECONDS = 20
ATTEMPTS = 8

Result = TypeVar("Result")

logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Run(Protocol):
    """Runs the statement in `cypher/<name>.cypher`."""

    def __call__(self, name: str, /, **parameters: Any) -> list[neo4j.Record]: ...


@cache
def statement(name: str) -> Any:
    return (CYPHER / f"{name}.cypher").read_text(encoding="utf-8")


class Database:
    def __init__(self, address: Address) -> None:
        self.address = address
        if not address.uri.startswith(("bolt", "neo4j")):
            raise not_an_address(address)
        try:
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=None if address.password is None else (address.username, address.password),
                connection_timeout=CONNECT_SECONDS,
                connection_acquisition_timeout=CONNECT_SECONDS,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
        except (DriverError, ValueError) as error:
            raise not_an_address(address) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._driver.close()

    def read(self, name: str, /, **parameters: Any) -> list[neo4j.Record]:
        return self.read_table(name, **parameters).records

    def read_table(self, name: str, /, **parameters: Any) -> neo4j.EagerResult:
        def attempt() -> neo4j.EagerResult:
            with self._session() as session:
                return _whole(session.run(neo4j.Query(statement(name), timeout=READ_SECONDS), parameters))

        return _retrying(attempt)

    def write(
        self,
        work: Callable[[Run], Result],
        *,
        seconds: float = WRITE_SECONDS,
        patience: float | None = None,
        committing: Callable[[Run], AbstractContextManager[object]] = lambda _: nullcontext(),
    ) -> Result:
        """Do the work in one transaction, which gives up after waiting `patience` seconds for one lock."""

        def attempt() -> Result:
            token = secrets.token_hex(8)
            with (
                self._session() as session,
                session.begin_transaction({"ppneo": token}, seconds) as transaction,
                self._watched(token, patience) if patience else nullcontext(),
            ):

                def run(name: str, /, **parameters: Any) -> list[neo4j.Record]:
                    return _whole(transaction.run(statement(name), parameters)).records

                result = work(run)
                with committing(run):
                    transaction.commit()
                return result

        return _retrying(attempt)

    def bookmark(self) -> str:
        with self._session() as session:
            session.run(neo4j.Query(statement("sync/ping"), timeout=READ_SECONDS)).consume()
            return " ".join(sorted(session.last_bookmarks().raw_values))

    @contextmanager
    def _session(self) -> Iterator[neo4j.Session]:
        try:
            with self._driver.session(database=self.address.database, fetch_size=-1) as session:
                yield session
        except (Neo4jError, DriverError, OSError) as error:
            raise translate(error, self.address) from error

    def _watched(self, token: str, patience: float) -> AbstractContextManager[None]:
        """Neo4j has no lock timeout for a single transaction, so a second connection keeps watch."""

        def stop_if_blocked() -> None:
            with suppress(StoreError):
                self.read("sync/stop_if_blocked", token=token, millis=patience * 1000)

        return every(patience * 1.25, stop_if_blocked)


def in_batches(
    count: int, work: Callable[[slice], Result], cut: Callable[[int, int], int] = lambda _, stop: stop
) -> Iterator[Result]:
    """Work through `count` items a slice at a time, with smaller slices after one that was too large.

    `cut` may move the end of a slice forward to a better place.
    """
    start, size = 0, settings.batch_size()
    while start < count:
        stop = count if start + size >= count else cut(start, start + size)
        try:
            result = work(slice(start, stop))
        except TooLargeError:
            if stop - start == 1:
                raise
            size = (stop - start) // 2
        else:
            yield result
            start = stop


def _whole(result: neo4j.Result) -> neo4j.EagerResult:
    """The driver keeps the parameters in a reference cycle, where a batch of them would wait for the collector."""
    whole = result.to_eager_result()
    (whole.summary.parameters or {}).clear()
    return whole


def _retrying(attempt: Callable[[], Result]) -> Result:
    for failures in range(ATTEMPTS - 1):
        try:
            return attempt()
        except ConflictError:
            time.sleep(random.uniform(0, 0.02 * 2**failures))
    return attempt()
