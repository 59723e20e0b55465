"""Runs the statements in `cypher/`. Time limits and retries all live here."""

import logging
import random
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any, Protocol, Self, TypeVar

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from ppneo.settings import Address
from ppneo.store.errors import NoAnswerError, PassingError, StoreError, not_an_address, translate
from ppneo.store.statements import statement
from ppneo.threads import every

CONNECT_SECONDS = 5
READ_SECONDS = 120
# Below the half minute in which a standby takes over: a frozen writer's locks last this long.
WRITE_SECONDS = 20
# As long as the driver's own managed transactions keep trying, which a cluster's election fits in.
RETRY_SECONDS = 30.0
# A connection that has rested this long is tested before use, since a firewall may have dropped it unannounced.
IDLE_SECONDS = 1
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.02, 1.0
_MOST_VALUES_LOGGED = 100

Result = TypeVar("Result")

logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Run(Protocol):
    """Runs the statement in `cypher/<name>.cypher`."""

    def __call__(self, name: str, /, **parameters: Any) -> list[neo4j.Record]: ...


class Database:
    """A pool of connections. Work that fails for a passing reason is tried again, for `retry_seconds`."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.retry_seconds = RETRY_SECONDS
        self._is_answering = False
        if not address.uri.startswith(("bolt", "neo4j")):
            raise not_an_address(address)
        try:
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=None if address.password is None else (address.username, address.password),
                connection_timeout=CONNECT_SECONDS,
                connection_acquisition_timeout=CONNECT_SECONDS,
                liveness_check_timeout=IDLE_SECONDS,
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
        return self.read_table(statement(name), **parameters).records

    def read_table(self, text: Any, /, **parameters: Any) -> neo4j.EagerResult:
        """The answer to a statement that is given in full, with the names of its columns."""

        def attempt() -> neo4j.EagerResult:
            with self._session() as session:
                return _whole(session.run(neo4j.Query(text, timeout=READ_SECONDS), _for_driver(parameters)))

        return self._retrying(attempt)

    def write(
        self,
        work: Callable[[Run], Result],
        *,
        seconds: float = WRITE_SECONDS,
        patience: float | None = None,
        results_only: bool = False,
        committing: Callable[[Run], AbstractContextManager[object]] = lambda _: nullcontext(),
    ) -> Result:
        """Do the work in one transaction, which gives up after waiting `patience` seconds for one lock.

        `results_only` tells the listener that the work changes nothing of the plan. `committing` surrounds the commit,
        and may run statements of its own before it.
        """

        def attempt() -> Result:
            token = secrets.token_hex(8)
            metadata = {"ppneo": token, "ppneo_results_only": True} if results_only else {"ppneo": token}
            with (
                self._session() as session,
                session.begin_transaction(metadata, seconds) as transaction,
                self._watched(token, patience) as note_progress,
            ):

                def run(name: str, /, **parameters: Any) -> list[neo4j.Record]:
                    answer = _whole(transaction.run(statement(name), _for_driver(parameters)))
                    note_progress()
                    return answer.records

                result = work(run)
                with committing(run):
                    transaction.commit()
                return result

        return self._retrying(attempt)

    def write_quietly(
        self, work: Callable[[Run], Result], *, seconds: float = WRITE_SECONDS, patience: float | None = None
    ) -> Result:
        """As `write`, for work that changes nothing of the plan or its schedule. It does not wake the service."""

        def counted(run: Run) -> Result:
            result = work(run)
            run("sync/count_quiet_commit")
            return result

        return self.write(counted, seconds=seconds, patience=patience, results_only=True)

    def bookmark(self) -> str:
        """A text that changes with every commit to the database, a moment before that commit can be read."""
        return self._ping()

    def wait_for(self, bookmark: str) -> None:
        """Return once every commit up to this bookmark can be read."""
        self._ping(after=neo4j.Bookmarks.from_raw_values(bookmark.split()))

    @contextmanager
    def without_retries(self) -> Iterator[None]:
        """For winding down: work on any thread that is waiting for Neo4j to come back gives up."""
        usual, self.retry_seconds = self.retry_seconds, 0
        try:
            yield
        finally:
            self.retry_seconds = usual

    def _ping(self, after: neo4j.Bookmarks | None = None) -> str:
        """Run a statement that reads nothing, and return the bookmark that Neo4j answers with."""

        def attempt() -> str:
            with self._session(after) as session:
                session.run(neo4j.Query(statement("sync/ping"), timeout=READ_SECONDS)).consume()
                return " ".join(sorted(session.last_bookmarks().raw_values))

        return self._retrying(attempt)

    def _retrying(self, attempt: Callable[[], Result]) -> Result:
        """Silence is only waited out from a server that was answering; a wrong address fails at once."""
        first_failure, pause = None, _FIRST_PAUSE_SECONDS
        while True:
            try:
                result = attempt()
            except PassingError as error:
                first_failure = first_failure or time.monotonic()
                is_silence = isinstance(error, NoAnswerError)
                if is_silence and not self._is_answering:
                    raise
                if time.monotonic() >= first_failure + self.retry_seconds:
                    self._is_answering = not is_silence
                    raise
                time.sleep(random.uniform(0, pause))
                pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
            else:
                self._is_answering = True
                return result

    @contextmanager
    def _session(self, after: neo4j.Bookmarks | None = None) -> Iterator[neo4j.Session]:
        try:
            with self._driver.session(database=self.address.database, fetch_size=-1, bookmarks=after) as session:
                yield session
        except (Neo4jError, DriverError, OSError) as error:
            raise translate(error, self.address) from error

    def _watched(self, token: str, patience: float | None) -> AbstractContextManager[Callable[[], None]]:
        """Neo4j has no lock timeout for a single transaction, so a second connection keeps watch.

        A look costs the server time for every lock that is held. So the caller notes its progress, which puts it off.
        """
        if not patience:
            return nullcontext(lambda: None)

        def stop_if_blocked() -> None:
            with suppress(StoreError):
                self.read("sync/stop_if_blocked", token=token, millis=patience * 1000)

        return every(patience * 1.25, stop_if_blocked)


class _LongList(list[Any]):
    """The driver writes out all parameters for its debug log, even with that off. This spares it the work."""

    def __repr__(self) -> str:
        return f"<{len(self)} values>"


def _for_driver(parameters: dict[str, Any]) -> dict[str, Any]:
    return {
        name: _LongList(value) if type(value) is list and len(value) > _MOST_VALUES_LOGGED else value
        for name, value in parameters.items()
    }


def _whole(result: neo4j.Result) -> neo4j.EagerResult:
    """The driver keeps the parameters in a reference cycle, where a batch of them would wait for the collector."""
    whole = result.to_eager_result()
    (whole.summary.parameters or {}).clear()
    return whole
