"""Who changed what on the page. A record is written in the transaction of its edits, so there is never one alone."""

from datetime import tzinfo
from typing import Any

from ppneo.store.database import Database, Run
from ppneo.store.facts import moment


def lock_job(run: Run, id: str) -> None:
    """Until the transaction ends, nobody else can change the job."""
    run("web/lock_job", id=id)


def record_change(run: Run, author: str, edits: list[str]) -> None:
    """Each edit is given as the words of `ppneo edit`."""
    run("web/record_change", author=author, edits=edits)


def last_changes(database: Database, zone: tzinfo, most: int) -> list[dict[str, Any]]:
    """The newest first."""
    return [dict(row) | {"at": moment(row["at"], zone)} for row in database.read("web/read_changes", most=most)]
