"""`ppneo demo`."""

import logging

from ppneo.cli.command import Arguments, Commands, add_command, answer, complain
from ppneo.errors import PpneoError

NOW = "2027-01-04"

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    add_command(commands, "demo", demo)


def demo(arguments: Arguments) -> int:
    """Schedule a house in Neo4j, starting the local server unless NEO4J_URI names another."""
    from ppneo import settings
    from ppneo.api import open_database
    from ppneo.bundled import EXAMPLES
    from ppneo.formats.json_plan import read_plan
    from ppneo.reports.overview import job_table
    from ppneo.reports.table import cell
    from ppneo.server.local import LocalServer
    from ppneo.store import views
    from ppneo.store.schema import initialise
    from ppneo.store.transfer import load_plan, store_plan
    from ppneo.sync.one_pass import sync
    from ppneo.sync.options import Options

    house, options = read_plan(EXAMPLES / "house.json"), Options(NOW)
    is_local = settings.named_address() is None
    if is_local:
        LocalServer().start()
    with open_database() as database:
        stored = load_plan(database, len(house) + 1)
        if len(stored) and stored.names() != house.names():
            raise PpneoError(
                f"The database at {database.address.uri} holds another plan, so the demo wrote nothing. "
                "Give it a server of its own: unset NEO4J_URI, and set PPNEO_HOME to a new folder."
            )
        log.info("Scheduling the house (the first run compiles the engine)")
        if not len(stored):
            initialise(database)
            store_plan(database, house)
        report = sync(database, options)
        jobs, chain = views.jobs(database, options.zone, len(house)), views.chain(database, "house")
    text = f"{job_table(jobs)}\n\nCritical chain of the house:\n  {' > '.join(map(cell, chain))}"
    answer(arguments, {"jobs": jobs, "critical_chain": chain}, text)
    if is_local:
        log.info("Neo4j keeps running at %s; `ppneo server stop` stops it.", database.address.uri)
    return complain(report.messages, report.problems)
