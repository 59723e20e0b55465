"""What can go wrong with the database, by what the caller can do about it."""

from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from ppneo.errors import PpneoError
from ppneo.settings import Address


class StoreError(PpneoError):
    pass


class UnreachableError(StoreError):
    """Whether a commit that was under way took effect is unknown."""


class RefusedError(StoreError):
    """The address, the user or the database name is wrong."""


class ConflictError(StoreError):
    """Another transaction got in the way; the same work may succeed at once."""


class BlockedError(StoreError):
    """Somebody's open transaction holds a lock that the work needs."""


class TooLargeError(StoreError):
    """The work ran out of memory or time; less of it may succeed."""


class NotWriterError(StoreError):
    """Another process holds the lease, or ours ran out."""


class StoppedError(StoreError):
    """The process is stopping, and leaves the rest to the next sync."""


def translate(error: Neo4jError | DriverError | OSError, address: Address) -> StoreError:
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
    if not isinstance(error, Neo4jError) or code.endswith("DatabaseUnavailable"):
        return UnreachableError(f"No Neo4j answers at {address.uri}; start it, or check NEO4J_URI.")
    if "Memory" in code or "TimedOut" in code:
        return TooLargeError(f"A transaction ran out of memory or time: {detail}")
    if code.endswith(("Terminated", "LockClientStopped", "LockAcquisitionTimeout")):
        return BlockedError("Another transaction holds a lock for too long; commit it or roll it back.")
    if code.endswith(("DeadlockDetected", "EntityNotFound", "Outdated", "NotALeader")):
        return ConflictError(f"Other transactions keep getting in the way; try again. {detail}")
    return StoreError(f"Neo4j refused a statement ({code}): {detail}")


def not_an_address(address: Address) -> RefusedError:
    return RefusedError(f"NEO4J_URI is {address.uri!r}; write it as bolt://host:7687 or neo4j+s://host.")
