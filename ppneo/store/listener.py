"""Asks the server about ppneo's listener, which marks every commit that touches the plan. It may well be absent."""

from typing import NamedTuple

from ppneo.errors import PpneoError
from ppneo.plugin import source
from ppneo.store.database import Database, Run
from ppneo.store.errors import NoSuchProcedureError
from ppneo.store.graph_format import check_format
from ppneo.store.schema import initialise


class Listener(NamedTuple):
    """For as long as this stays the same, every edit has left a mark."""

    version: str
    instance: str
    """Differs after every restart of the database."""
    lapses: int
    """How many commits it has left to a sweep."""

    @property
    def is_up_to_date(self) -> bool:
        return self.version == source.version()


def read_listener(read: Run) -> Listener | None:
    try:
        rows = read("plugin/read_listener")
    except NoSuchProcedureError:
        return None
    return Listener(**rows[0]) if rows else None


def plugin_status(database: Database) -> dict[str, bool]:
    listener = read_listener(database.read)
    return {
        "loaded": listener is not None,
        "up_to_date": listener is not None and listener.is_up_to_date,
        "refuse_cycles": check_format(database).refuse_cycles,
    }


def refuse_cycles(database: Database, refuse: bool) -> None:
    """Store the rule in the graph, where the listener reads it at every commit."""
    if refuse and read_listener(database.read) is None:
        raise PpneoError(
            "Only the plugin can refuse a commit, and this Neo4j has not loaded it; "
            "put the jar of `ppneo plugin build` into its plugins folder, and restart it."
        )
    initialise(database)
    database.write_quietly(lambda run: run("plugin/write_refuse_cycles", refuse=refuse))
