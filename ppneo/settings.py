"""The settings that come from environment variables, read anew at each call. `docs/commands.md` lists them."""

import os
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

import platformdirs

from ppneo.errors import PpneoError


@dataclass(frozen=True)
class Address:
    """Where a Neo4j is, and how to log in."""

    uri: str
    username: str
    password: str | None = field(repr=False)
    database: str | None = None


def named_address() -> Address | None:
    """The database that the environment names, if it names one."""
    if uri := os.environ.get("NEO4J_URI"):
        return with_overrides(Address(uri, "neo4j", None))
    return None


def with_overrides(address: Address) -> Address:
    """The address, with any user, password and database that the environment names."""
    return Address(
        address.uri,
        os.environ.get("NEO4J_USERNAME") or address.username,
        os.environ.get("NEO4J_PASSWORD") or address.password,
        os.environ.get("NEO4J_DATABASE") or address.database,
    )


def home() -> Path:
    """The folder for the local server's data."""
    return _folder("PPNEO_HOME", platformdirs.user_data_path("ppneo", appauthor=False))


def cache() -> Path:
    """The folder for what can be downloaded again."""
    return _folder("PPNEO_CACHE", platformdirs.user_cache_path("ppneo", appauthor=False))


def zone() -> tzinfo:
    """The zone of times that have none, and of printed times."""
    name = os.environ.get("PPNEO_TIMEZONE")
    try:
        return ZoneInfo(name) if name else UTC
    except (KeyError, ValueError, OSError):
        raise PpneoError(f"PPNEO_TIMEZONE is {name!r}; name a time zone such as Europe/Amsterdam.") from None


def now_step() -> int:
    """Now is the clock rounded down to this many seconds."""
    return _whole_number("PPNEO_NOW_STEP", 3600)


def batch_size() -> int:
    """The jobs that are read together, and the most that are written in one transaction."""
    return _whole_number("PPNEO_BATCH_SIZE", 20_000)


def _folder(variable: str, default: Path) -> Path:
    return Path(os.environ.get(variable) or default).expanduser().absolute()


def _whole_number(variable: str, default: int) -> int:
    text = os.environ.get(variable) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise PpneoError(f"{variable} is {text!r}; use a whole number of 1 or more.")
    return int(text)
