"""What can go wrong with the database, by what the caller can do about it."""

from neo4j.exceptions import (
    AuthError,
    ConfigurationError,
    DriverError,
    IncompleteCommit,
    Neo4jError,
    SessionExpired,
    WriteServiceUnavailable,
)

from ppneo.errors import PpneoError
from ppneo.settings import Address
from ppneo.store.tls import tls_complaint


class StoreError(PpneoError):
    """Anything that went wrong with the database."""


class PassingError(StoreError):
    """Nothing was committed, and the same work may succeed in a moment."""


class UnreachableError(StoreError):
    """The database cannot be used just now. Whether a commit that was under way took effect may be unknown."""


class NoAnswerError(UnreachableError, PassingError):
    """No connection could be made, or one broke before its commit."""


class UnavailableError(UnreachableError, PassingError):
    """The server answers, but cannot do the work yet: it is starting, say, or its cluster is choosing a leader."""


class RefusedError(StoreError):
    """The address, the certificate, the user or the database name is wrong."""


class ConflictError(PassingError):
    """Another transaction got in the way; the same work may succeed at once."""


class BlockedError(StoreError):
    """Somebody's open transaction holds a lock that the work needs."""


class TooLargeError(StoreError):
    """The work ran out of memory or time; less of it may succeed."""


class NoSuchProcedureError(StoreError):
    """The server has not loaded the plugin that a statement calls."""


class NotWriterError(StoreError):
    """Another process holds the lease, or ours ran out."""


class StoppedError(StoreError):
    """The process is stopping, and leaves the rest to the next sync."""


def translate(error: Neo4jError | DriverError | OSError, address: Address) -> StoreError:
    """One of the driver's errors as one of ours, with a message that names the mend."""
    code = getattr(error, "code", None) or ""
    detail = " ".join(str(getattr(error, "message", None) or error).split())
    if isinstance(error, AuthError) or "Authentication" in code:
        return RefusedError(
            f"Neo4j at {address.uri} refused user {address.username!r}; check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    if code.endswith("DatabaseNotFound"):
        return RefusedError(f"Neo4j at {address.uri} has no database {address.database!r}; check NEO4J_DATABASE.")
    if isinstance(error, ConfigurationError):
        return not_an_address(address)
    if not isinstance(error, Neo4jError):
        return _connection_error(error, address, detail)
    if code.endswith("ProcedureNotFound"):
        return NoSuchProcedureError(detail)
    if code.endswith("ConstraintValidationFailed") and detail.startswith("That would close a cycle"):
        return StoreError(detail)  # The listener's own sentence.
    if "Memory" in code or "TimedOut" in code:
        return TooLargeError(f"A transaction ran out of memory or time: {detail}")
    if code.endswith(("Terminated", "LockClientStopped", "LockAcquisitionTimeout")):
        return BlockedError("Another transaction holds a lock for too long; commit it or roll it back.")
    if code.endswith(("DeadlockDetected", "EntityNotFound", "Outdated")):
        return ConflictError(f"Other transactions keep getting in the way; try again. {detail}")
    if error.is_retryable():
        return _unavailable(address, detail)
    return StoreError(f"Neo4j refused a statement ({code}): {detail}")


def _connection_error(error: DriverError | OSError, address: Address, detail: str) -> StoreError:
    if isinstance(error, IncompleteCommit):
        return UnreachableError(
            f"The connection to Neo4j at {address.uri} broke in a commit; see whether it took effect, and try again."
        )
    if isinstance(error, SessionExpired | WriteServiceUnavailable):
        return _unavailable(address, detail)
    if complaint := tls_complaint(address.uri):
        return RefusedError(complaint)
    return NoAnswerError(f"No Neo4j answers at {address.uri}; start it, or check NEO4J_URI.")


def _unavailable(address: Address, detail: str) -> UnavailableError:
    return UnavailableError(f"Neo4j at {address.uri} cannot take the work just now; try again later. {detail}")


def not_an_address(address: Address) -> RefusedError:
    return RefusedError(f"NEO4J_URI is {address.uri!r}; write it as bolt://host:7687 or neo4j+s://host.")
