"""The Python API."""

import logging
import os
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, Literal, Self

from ppneo import settings
from ppneo.formats.json_output import schedule_rows
from ppneo.formats.json_plan import parse_plan
from ppneo.formats.reading import ReadOptions, read_file
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.server.local import LocalServer
from ppneo.settings import Address
from ppneo.store.database import Database
from ppneo.sync import edits, one_pass
from ppneo.sync.options import Options

log = logging.getLogger(__name__)


def schedule(
    plan: str | os.PathLike[str] | Mapping[str, Any],
    *,
    now: str | date | None = None,
    preemption: bool = True,
    prefix: str | None = None,
    ignore_roles: bool = False,
    date_order: Literal["dmy", "mdy"] | None = None,
    encoding: str | None = None,
) -> list[dict[str, Any]]:
    """Schedule a plan file, or a JSON plan as a dict, with no database. Returns a row for each job."""
    options = Options(now, preemption)
    if isinstance(plan, Mapping):
        draft = parse_plan(plan, "The plan")
    else:
        file = read_file(Path(plan), ReadOptions(prefix, ignore_roles, date_order, encoding), options.zone)
        draft = file.draft
        for note in file.findings.notes():
            log.warning("%s", note)
    valid = validate(draft, options.zone)
    results = engine.schedule(valid, options.now(), preemption=preemption, zone=options.zone)
    return list(schedule_rows(draft, valid, results, options.zone))


class Connection:
    def __init__(self, database: Database) -> None:
        self._database = database

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def sync(
        self,
        *,
        now: str | date | None = None,
        full: bool = False,
        only: str | None = None,
        preemption: bool = True,
    ) -> dict[str, Any]:
        """Bring the stored schedule up to date. Returns what `ppneo sync --json` prints."""
        return vars(one_pass.sync(self._database, Options(now, preemption), full=full, only=only))

    def edit(self, name: str, /, **values: Any) -> None:
        """Make one of the edits in `cypher/edits/`, or raise PpneoError and change nothing."""
        edits.edit(self._database, name, values)


def connect(
    uri: str | None = None,
    *,
    username: str = "neo4j",
    password: str | None = None,
    database: str | None = None,
) -> Connection:
    """Without a `uri`, the database is the one that the commands use."""
    return Connection(open_database() if uri is None else Database(Address(uri, username, password, database)))


def open_database() -> Database:
    return Database(settings.named_address() or settings.with_overrides(LocalServer().address()))
