"""Reads a JSON plan: the graph's own words, with links as the ids that they lead to.

Its keys come from `plan/properties.py` and `plan/model.py`, so a new property or relationship needs no change here.
`json_nodes.py` reads its nodes and `json_links.py` its links, both a key at a time: a step for each object would take
several times as long as scheduling them.
"""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ppneo.errors import PpneoError
from ppneo.formats.json_links import read_links
from ppneo.formats.json_nodes import SECTIONS, read_nodes
from ppneo.formats.json_objects import Batch, Mistakes, Place
from ppneo.formats.text import read_text
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind, id_space
from ppneo.plan.values import quote

FORMAT = 1
BASELINES = "baselines"
"""The key that `json_baselines.py` reads."""


def read_plan(path: Path, encoding: str | None = None) -> Draft:
    """Read a file as JSON, and then as a plan."""
    return parse_plan(read_document(path, encoding), str(path))


def read_document(path: Path, encoding: str | None = None) -> Any:
    try:
        return json.loads(read_text(path, encoding), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise PpneoError(f"{path}, line {error.lineno}, column {error.colno}: {error.msg}. Mend the JSON.") from None
    except RecursionError:
        raise PpneoError(f"{path} is nested too deeply; list its deliverables flat, with part_of.") from None
    except ValueError as error:
        raise PpneoError(f"{path}: {error}") from None


def parse_plan(document: object, origin: str) -> Draft:
    """Read decoded JSON as a plan. `origin` names it in messages.

    A document of the wrong shape is refused. Wrong values pass, and become problems as they do in the graph.
    """
    if not isinstance(document, Mapping):
        raise PpneoError(f"{origin} is no plan: it must be an object with {', '.join(SECTIONS)}.")
    if document.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
        raise PpneoError(f"{origin} has format {document['format']!r}, and this ppneo knows {FORMAT}; upgrade ppneo.")
    mistakes = Mistakes()
    top = Batch([document], mistakes, place=lambda _: Place(), where=lambda _: "the plan")
    top.check_keys([*SECTIONS, BASELINES, "format"])
    nodes = read_nodes(document, mistakes)
    links = read_links(nodes, mistakes)
    mistakes.refuse(origin)
    handle = np.arange(len(nodes.kind))
    return Draft(handle, nodes.kind, nodes.values, links.link, links.source, links.target, links.values)


def ambiguous_ids(draft: Draft) -> Iterator[str]:
    """A sentence for each id that is missing, is not text, or is used twice. Links in a file could not name it."""
    spaces = {kind.value: id_space(kind) for kind in Kind}
    ids = draft.column("id").tolist()
    for row, id in enumerate(ids):
        if not isinstance(id, str) or not id:
            name = draft.column("name")[row] if id is None else id
            yield f"{Kind(int(draft.kind[row])).label} {quote(name or '')} has no id in text; give it one."
    uses = Counter(zip(map(spaces.get, draft.kind.tolist()), ids, strict=True))
    for (_, id), count in uses.items():
        if count > 1 and isinstance(id, str):
            yield f"The id {quote(id)} is used {count} times; give each its own."


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object as a dict. Of a repeated key, `json` would silently keep the last value."""
    found = dict(pairs)
    if len(found) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        owner = f" of {quote(found['id'])}" if "id" in found else ""
        raise ValueError(f"the key {quote(key)}{owner} is given twice; keep one.")
    return found
