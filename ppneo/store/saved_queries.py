"""The queries in `cypher/queries/`, and their answers as plain values."""

import difflib
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any, NamedTuple

from neo4j.graph import Node, Relationship
from neo4j.time import Date, DateTime

from ppneo.bundled import CYPHER
from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.store.database import Database
from ppneo.store.graph_format import check_format
from ppneo.store.lookup import find
from ppneo.store.statements import statement

NAMES = sorted(file.stem for file in (CYPHER / "queries").glob("*.cypher"))


class Answer(NamedTuple):
    columns: list[str]
    rows: list[dict[str, Any]]


@dataclass(frozen=True)
class SavedQuery:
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
        """Those that a user must give, each named for what it identifies: a job or a person."""
        return sorted(set(re.findall(r"\$(\w+)", self.text)) - {"timezone"})

    @property
    def usage(self) -> str:
        return " ".join([self.name, *(f"{name}={name.upper()}" for name in self.parameters)])

    def run(self, database: Database, zone: tzinfo, values: Mapping[str, str]) -> Answer:
        if sorted(values) != self.parameters:
            raise PpneoError(f"Run this query as: ppneo query {self.usage}")
        check_format(database)
        ids = {noun: find(database, noun, text) for noun, text in values.items()}
        records, _, columns = database.read_table(f"queries/{self.name}", timezone=str(zone), **ids)
        return Answer(list(columns), [_plain(dict(record), zone) for record in records])


def catalogue() -> Answer:
    rows = [
        {"name": query.name, "parameters": query.parameters, "title": query.title} for query in map(SavedQuery, NAMES)
    ]
    return Answer(["name", "parameters", "title"], rows)


def _plain(value: Any, zone: tzinfo) -> Any:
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
