"""Finds the database for the commands, the page and `ppneo.connect`."""

from ppneo import settings
from ppneo.server.local import LocalServer
from ppneo.store.database import Database


def open_database() -> Database:
    """The database that NEO4J_URI names, or else the local server."""
    return Database(settings.named_address() or settings.with_overrides(LocalServer().address()))
