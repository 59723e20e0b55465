"""A live schedule for everyone's work, kept in Neo4j. Every name not listed here is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from ppneo.api.forecasting import forecast
    from ppneo.api.improving import improve
    from ppneo.api.offline import schedule
    from ppneo.api.online import connect
    from ppneo.matching.matcher import Matcher
    from ppneo.matching.named import match

__all__ = ["Matcher", "PpneoError", "connect", "forecast", "improve", "match", "schedule"]

# Loaded on first use, so that `ppneo --help` does not wait for numba and the driver.
_HOMES = {
    "connect": "ppneo.api.online",
    "forecast": "ppneo.api.forecasting",
    "improve": "ppneo.api.improving",
    "schedule": "ppneo.api.offline",
    "match": "ppneo.matching.named",
    "Matcher": "ppneo.matching.matcher",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ppneo' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
