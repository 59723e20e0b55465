"""The queries in `cypher/queries/`, and their answers as plain values."""

import difflib
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from typing import Any, NamedTuple

from neo4j.graph import Node, Relationship
from neo4j.time import Date, DateTime

from ppneo.bundled import CYPHER
from ppneo.errors import PpneoError
from ppneo.plan.times import parse_time
from ppneo.plan.values import quote
from ppneo.store.calendar_hours import followed_calendars, hours_by_id
from ppneo.store.database import Database
from ppneo.store.declared_cypher import DECLARED
from ppneo.store.graph_format import check_format
from ppneo.store.lookup import find
from ppneo.store.statements import source, statement, written_out

NAMES = sorted(file.stem for file in (CYPHER / "queries").glob("*.cypher"))
_DAYS = {"from", "to"}


class Answer(NamedTuple):
    columns: list[str]
    rows: list[dict[str, Any]]


@dataclass(frozen=True)
class SavedQuery:
    """One of the public queries. Its first line is its title, and its parameters are found in its text."""

    name: str

    def __post_init__(self) -> None:
        if self.name not in NAMES:
            near = difflib.get_close_matches(self.name, NAMES, 1)
            advice = f"did you mean {near[0]}?" if near else "`ppneo query` lists them."
            raise PpneoError(f"There is no query {quote(self.name)}; {advice}")

    @property
    def text(self) -> str:
        return str(statement(f"queries/{self.name}"))

    @property
    def title(self) -> str:
        return self.text.partition("\n")[0].removeprefix("// ")

    @property
    def parameters(self) -> list[str]:
        """Those that a user gives: a job, a person, or the first and the last of some days."""
        return sorted(set(re.findall(r"\$(\w+)", self.text)) - {"timezone"})

    @property
    def usage(self) -> str:
        words = (f"[{name}=DATE]" if name in _DAYS else f"{name}={name.upper()}" for name in self.parameters)
        return " ".join([self.name, *words])

    def run(self, database: Database, zone: tzinfo, values: Mapping[str, str]) -> Answer:
        """`values` names a job or a person by id or by name. A day that it leaves out is no limit."""
        if not set(self.parameters) - _DAYS <= values.keys() <= set(self.parameters):
            raise PpneoError(f"Run this query as: ppneo query {self.usage}")
        settings = check_format(database)
        ids = {noun: find(database, noun, text) for noun, text in values.items() if noun not in _DAYS}
        days = {name: _day(name, values.get(name)) for name in _DAYS.intersection(self.parameters)}
        text, more = (self.text, {}) if settings.is_upgraded else self._for_format_1(database)
        table = database.read_table(text, timezone=str(zone), **ids, **days, **more)
        return Answer(list(table.keys), [_plain(dict(record), zone) for record in table.records])

    def _for_format_1(self, database: Database) -> tuple[str, dict[str, Any]]:
        """Such a graph has no stored hours of calendars, and a query writes nothing, so they go in as a parameter."""
        template = source(f"templates/queries/{self.name}")
        text = written_out(template, DECLARED | {"stored_hours": "$hours[n.id]"})
        return text, {"hours": hours_by_id(followed_calendars(database.read)) if "$hours" in text else None}


def catalogue() -> Answer:
    """The queries themselves, as a table."""
    rows = [
        {"name": query.name, "parameters": query.parameters, "title": query.title} for query in map(SavedQuery, NAMES)
    ]
    return Answer(["name", "parameters", "title"], rows)


def _day(name: str, text: str | None) -> date | None:
    try:
        day = parse_time(text) if text else None
    except ValueError as error:
        raise PpneoError(f"{name} is given as {quote(text)}, which {error}.") from None
    if isinstance(day, datetime):
        raise PpneoError(f"{name} is given as {quote(text)}, which is no day; write it as 2027-03-01.")
    return day


def _plain(value: Any, zone: tzinfo) -> Any:
    """One of the driver's values as something that JSON and a table can show."""
    match value:
        case Node():
            return _plain(value.get("id"), zone)
        case Relationship():
            source, target = (_plain(end, zone) for end in value.nodes)
            return f"{source} {value.type} {target}"
        case list():
            return [_plain(each, zone) for each in value]
        case dict():
            return {name: _plain(each, zone) for name, each in value.items()}
        case DateTime() if value.tzinfo:
            return value.to_native().astimezone(zone)
        case DateTime() | Date():
            return value.to_native()
        case bool() | int() | str() | None:
            return value
        case float() if math.isfinite(value):
            return value
    return str(value)
