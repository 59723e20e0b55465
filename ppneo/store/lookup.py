"""From what a user calls a job, person or role to its id."""

import difflib
from collections.abc import Mapping

from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.store.database import Database
from ppneo.store.graph_format import check_format

_LABELS = {"job": ["Activity", "Deliverable"], "person": ["Person"], "role": ["Role"]}
_MOST_NAMED = 5


def find(database: Database, noun: str, text: str) -> str:
    """An id counts before a name, and a name as typed before one in another case."""
    check_format(database)
    if database.read("reports/with_id", text=text, labels=_LABELS[noun]):
        return text
    pieces = sorted({text.lower()[at : at + 2] for at in range(len(text) - 1)})
    rows = database.read("reports/similar", text=text, pieces=pieces, labels=_LABELS[noun])
    names: dict[str, str] = {row["id"]: row["name"] for row in rows}
    named = [id for id, name in names.items() if name == text]
    named = named or [id for id, name in names.items() if name.lower() == text.lower()]
    if not named:
        raise PpneoError(f"There is no {noun} {quote(text)}. {_advice(text.lower(), names)}")
    if len(named) > 1:
        ids = ", ".join(map(quote, named[:_MOST_NAMED]))
        raise PpneoError(f"More than one {noun} is named {quote(text)}; use an id, such as {ids}.")
    return named[0]


def _advice(text: str, names: Mapping[str, str]) -> str:
    ids = {word.lower(): id for id, name in names.items() for word in (name, id)}
    words = difflib.get_close_matches(text, ids) + [word for word in ids if text and text in word]
    near = list(dict.fromkeys(ids[word] for word in words))[:_MOST_NAMED]
    options = [quote(id) if names[id] == id else f"{quote(id)} ({quote(names[id])})" for id in near]
    return f"Did you mean {' or '.join(options)}?" if near else "Give its id or its name."
