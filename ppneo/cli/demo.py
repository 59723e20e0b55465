"""`ppneo demo`: stores the example plans, schedules them, and prints the house."""

import logging
from collections import Counter
from typing import TYPE_CHECKING

from ppneo.cli.command import Arguments, Commands, add_command, answer, complain
from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from ppneo.plan.draft import Draft
    from ppneo.store.database import Database

NOW = "2027-01-04"

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    add_command(commands, "demo", demo)


def demo(arguments: Arguments) -> int:
    """Schedule a house and two shops in Neo4j, starting the local server unless NEO4J_URI names another."""
    from ppneo import settings
    from ppneo.server.local import LocalServer

    # The server goes first: after a fresh install, the large libraries below are still being byte-compiled.
    is_local = settings.named_address() is None
    if is_local:
        LocalServer().start()

    from ppneo.api.opening import open_database
    from ppneo.bundled import EXAMPLES
    from ppneo.formats.json_plan import read_plan
    from ppneo.reports.outline import outline
    from ppneo.reports.overview import job_table
    from ppneo.reports.table import cell
    from ppneo.reports.why import finishes_on
    from ppneo.store import views
    from ppneo.store.facts import facts, scheduled_job
    from ppneo.store.outline import first_jobs
    from ppneo.sync.once import sync
    from ppneo.sync.options import Options

    house, shops = read_plan(EXAMPLES / "house.json"), read_plan(EXAMPLES / "shops.json")
    options = Options(NOW)
    with open_database() as database:
        _store_missing(database, [house, shops])
        log.info("Scheduling a house and two shops")
        report = sync(database, options)
        jobs = views.jobs(database, options.zone, len(house) + len(shops))
        lines = outline(first_jobs(database, options.zone, len(house) + len(shops)))
        chain = views.chain(database, "house")
        bakery = facts(database, options.zone, ["bakery"])["bakery"]
    in_house = house.column("id").tolist()
    jobs = [job for job in jobs if job["id"] in in_house]
    lines = [line for line in lines if line.job["id"] in in_house]
    text = f"{job_table(lines)}\n\nCritical chain of the house:\n  {' > '.join(map(cell, chain))}"
    if bakery["finish"]:
        text += f"\n\nA bakery and a bookshop share their builders. {finishes_on(scheduled_job(bakery))}"
        text += "\nNext: `ppneo why bakery` explains that, and `ppneo web` serves the page that shows it all."
    answer(arguments, {"jobs": jobs, "critical_chain": chain}, text)
    if is_local:
        log.info("Neo4j keeps running at %s; `ppneo server stop` stops it.", database.address.uri)
    return complain(report.messages, report.problems)


def _store_missing(database: "Database", plans: list["Draft"]) -> None:
    """Store the plans that the database lacks. One that is there stays as it is, with the edits made to it."""
    from ppneo.plan.model import Kind
    from ppneo.store.schema import initialise
    from ppneo.store.transfer import load_plan, store_plan

    # One node more than the demo has is enough to show that the database holds something else.
    stored = Counter(load_plan(database, most=sum(map(len, plans)) + 1).names())
    missing, of_the_demo = [], Counter[str]()
    for plan in plans:
        # An earlier version of ppneo stored the shops without calendars, so a plan is known by its other nodes.
        essential = plan.select(~plan.having(Kind.CALENDAR))
        if Counter(essential.names()) <= stored:
            of_the_demo.update(plan.names())
        else:
            missing.append(plan)
    if not stored <= of_the_demo:
        raise PpneoError(
            f"The database at {database.address.uri} holds another plan, so the demo wrote nothing. "
            "Give it a server of its own: unset NEO4J_URI, and set PPNEO_HOME to a new folder."
        )
    for plan in missing:
        initialise(database)
        store_plan(database, plan)
