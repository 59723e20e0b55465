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
    """The id of a "job", "person" or "role". Ids go first, then names as typed, then names in any case."""
    check_format(database)
    if database.read("reports/with_id", text=text, labels=_LABELS[noun]):
        return text
    names = _similar(database, noun, text)
    exact = [id for id, name in names.items() if name == text]
    matches = exact or [id for id, name in names.items() if name.lower() == text.lower()]
    if not matches:
        raise PpneoError(f"There is no {noun} {quote(text)}. {_advice(text.lower(), names)}")
    if len(matches) > 1:
        ids = ", ".join(map(quote, matches[:_MOST_NAMED]))
        raise PpneoError(f"More than one {noun} is named {quote(text)}; use an id, such as {ids}.")
    return matches[0]


def _similar(database: Database, noun: str, text: str) -> dict[str, str]:
    """The names, by id, of the nodes that share the most pairs of letters with the text."""
    letter_pairs = sorted({text.lower()[at : at + 2] for at in range(len(text) - 1)})
    rows = database.read("reports/similar", text=text, pieces=letter_pairs, labels=_LABELS[noun])
    return {row["id"]: row["name"] for row in rows}


def _advice(text: str, names: Mapping[str, str]) -> str:
    id_by_word = {word.lower(): id for id, name in names.items() for word in (name, id)}
    misspelt = difflib.get_close_matches(text, id_by_word)
    containing = [word for word in id_by_word if text and text in word]
    near = list(dict.fromkeys(id_by_word[word] for word in misspelt + containing))[:_MOST_NAMED]
    options = [quote(id) if names[id] == id else f"{quote(id)} ({quote(names[id])})" for id in near]
    return f"Did you mean {' or '.join(options)}?" if near else "Give its id or its name."
