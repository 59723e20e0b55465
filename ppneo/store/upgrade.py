"""From format 1 to format 2, in which every node that is ppneo's says so.

The format number is raised first, so that an older ppneo stops writing. The graph's `result_names` are stored last, and
until then everything is read as in format 1. Each step between can be repeated, so an upgrade that was cut short goes
on with the next command that writes.
"""

import logging

from ppneo.errors import PpneoError
from ppneo.plan.properties import FORECAST_NAMES
from ppneo.plan.values import quote
from ppneo.store.batches import handles, write_each
from ppneo.store.calendar_hours import followed_calendars, store_hours
from ppneo.store.database import Database
from ppneo.store.graph_format import FORMAT
from ppneo.threads import progress

_RESERVED_PROPERTIES = {
    "Role": ["capacity"],
    "Deliverable": list(FORECAST_NAMES),
    "Activity": [
        *("duration_hours", "tie_break", "chosen_role", "turn"),
        *("actual_start", "actual_finish", "remaining_hours", "work_hours_low", "work_hours_high"),
        *FORECAST_NAMES,
    ],
}

log = logging.getLogger(__name__)


def refuse_unused_label(database: Database, only_label: str) -> None:
    """The upgrade happens once, and marks only labelled nodes as ppneo's. It would strand a plan without the label."""
    use = database.read("upgrade/read_label_use", only_label=only_label)[0]
    if use["has_plan"] and not use["is_used"]:
        raise PpneoError(
            f"This graph has format 1, and no job or role has the label {quote(only_label)}. Set it on the plan's "
            "nodes first. Nothing was written."
        )


def refuse_reserved_names(database: Database, only_label: str | None) -> None:
    """A user's own property must not silently become one of ppneo's."""
    rows = database.read("upgrade/read_reserved", only_label=only_label, reserved=_RESERVED_PROPERTIES)
    if rows:
        uses = ", ".join(f"{row['name']} (on {row['uses']:,}, such as {quote(row['example'])})" for row in rows)
        raise PpneoError(
            f"This graph has format 1, and its plan uses names that format {FORMAT} reserves: {uses}. "
            "Rename them; or, if they are another program's, label the plan and run `ppneo init --only-label`; or let "
            "ppneo have them, and all nodes that it would leave alone, with `ppneo sync --adopt`. Nothing was written."
        )


def begin(database: Database, only_label: str | None) -> None:
    """Shut out the writers of format 1."""
    log.info("Upgrading the graph to format %d, which earlier releases of ppneo refuse.", FORMAT)
    database.write(lambda run: run("upgrade/begin", format=FORMAT, only_label=only_label))


def mark_what_is_ours(database: Database) -> None:
    """No plan value and no result changes."""
    with progress("Upgrading the graph"):
        write_each(database, "upgrade/mark_schedules", handles(database.read, "upgrade/read_schedules"))
        write_each(database, "upgrade/mark_nodes", handles(database.read, "upgrade/read_nodes"))
        store_hours(database.read, database.write, followed_calendars(database.read))
