"""Reads the stored schedule for `ppneo show`, `status`, `check` and the demo."""

from collections.abc import Collection
from datetime import tzinfo
from typing import Any

from neo4j.time import DateTime

from ppneo.store.batches import handles, records
from ppneo.store.database import Database
from ppneo.store.facts import moment
from ppneo.store.graph_format import check_format
from ppneo.store.listener import plugin_status
from ppneo.store.saved_queries import SavedQuery

MOST_FOR_ATTENTION = 10_000


def jobs(database: Database, zone: tzinfo, most: int) -> list[dict[str, Any]]:
    """The rows of `ppneo show --json`: problems first, then by start."""
    check_format(database)
    return [with_times(row.data(), zone) for row in database.read("reports/jobs", most=most)]


def with_times(row: dict[str, Any], zone: tzinfo) -> dict[str, Any]:
    """A job's row, with datetimes in place of its times in seconds."""
    return row | {name: moment(row[name], zone) for name in ("start", "finish", "latest_finish")}


def chain(database: Database, job: str) -> list[str]:
    """The names of the activities on a job's critical chain, in the order that they start."""
    return [str(row["name"]) for row in database.read("reports/chain", job=job)]


def status(database: Database, zone: tzinfo) -> dict[str, Any]:
    """The answer to `cypher/queries/status.cypher`, with its times in this zone, and with `attention` and `plugin`."""

    def with_local_times(values: dict[str, Any]) -> dict[str, Any]:
        return {
            name: value.to_native().astimezone(zone).replace(microsecond=0) if isinstance(value, DateTime) else value
            for name, value in values.items()
        }

    check_format(database)
    found = with_local_times(database.read("queries/status")[0].data())
    needing_attention = attention(database, zone)
    return found | {
        "runs": [with_local_times(run) for run in found["runs"]],
        "attention": None if needing_attention is None else len(needing_attention),
        "plugin": plugin_status(database),
    }


def attention(database: Database, zone: tzinfo) -> list[str] | None:
    """The sentences of the query `attention`. None for a plan so large that it would hold up another command."""
    scope = database.read("reports/attention_scope", most=MOST_FOR_ATTENTION + 1)[0]
    if scope["activities"] > MOST_FOR_ATTENTION:
        return None
    if scope["has_people_at_risk"]:
        return [row["detail"] for row in SavedQuery("attention").run(database, zone, {}).rows]
    return [row["detail"] for row in database.read("reports/attention_to_jobs", timezone=str(zone))]


def nodes_as_text(database: Database, names: Collection[str]) -> list[dict[str, Any]]:
    """The plan and its dates for `ppneo check`, which shares no reading code with the scheduler."""
    check_format(database)
    stored = handles(database.read, "transfer/read_handles", most=2**62)
    batches = records(database.read, "reports/check_nodes", stored, names=list(names))
    return [node for batch in batches for node in batch["nodes"]]
