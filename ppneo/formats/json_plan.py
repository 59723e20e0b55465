"""Reads a JSON plan: the graph's own words, with links as the ids that they lead to.

Its keys come from `plan/properties.py` and `plan/model.py`, so a new property or relationship needs no change here.
"""

import difflib
import json
import re
from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ppneo.errors import PpneoError
from ppneo.formats.draft_links import DraftLink
from ppneo.formats.text import read_text
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import RELATIONSHIPS, Kind, Link, id_space
from ppneo.plan.properties import INPUTS, LINK_PROPERTIES, PRIVATE, PROPERTIES, InputType
from ppneo.plan.values import quote

FORMAT = 1
BASELINES = "baselines"
"""The key that `json_baselines.py` reads."""
SECTIONS = {
    "calendars": Kind.CALENDAR,
    "people": Kind.PERSON,
    "roles": Kind.ROLE,
    "deliverables": Kind.DELIVERABLE,
    "activities": Kind.ACTIVITY,
}
LINKS = {kind: {each.json_key: link for link, each in RELATIONSHIPS.items() if kind in each.subject} for kind in Kind}
"""For each kind of node, the keys that hold its links."""
_NESTED = {"parts": (Kind.DELIVERABLE, Link.PART_OF), "activities": (Kind.ACTIVITY, Link.PRODUCES)}
"""The lists that a deliverable may hold, with the kind of their items and the link from each to the deliverable."""
_LISTS = [each.name for each in INPUTS if each.type is InputType.LINES]
_MOST_ERRORS = 20
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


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
    parser = _Parser(document)
    if parser.errors:
        lines = parser.errors[:_MOST_ERRORS]
        if len(parser.errors) > _MOST_ERRORS:
            lines.append(f"and {len(parser.errors) - _MOST_ERRORS} more.")
        raise PpneoError("\n".join(f"{origin}: {line}" for line in lines))
    return Draft.of(parser.nodes, parser.links)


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


class _Inside(NamedTuple):
    """The deliverable that a nested list stands in, and the link from the list's items to it."""

    link: Link
    deliverable: int


class _List(NamedTuple):
    """A list of nodes that is still to be read. `where` names it in messages."""

    where: str
    kind: Kind
    items: object
    inside: _Inside | None = None


class _Reference(NamedTuple):
    """An id at a node's key for a link. It is looked up once all nodes are known."""

    where: str
    subject: int
    link: Link
    named: object
    """The id, or perhaps an object with the id and the link's properties."""


class _Parser:
    """Collects a document's nodes, links and errors. A queue takes the place of recursion, so any depth is read."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self.nodes: list[tuple[Kind, Record]] = []
        self.links: list[tuple[Link, int, int, Record]] = []
        self.errors: list[str] = []
        self._rows_by_id: dict[Kind, dict[object, list[int]]] = {id_space(kind): {} for kind in Kind}
        self._references: list[_Reference] = []
        self._lists = deque(_List(name, kind, document.get(name)) for name, kind in SECTIONS.items())

        self._check_keys("the plan", document, [*SECTIONS, BASELINES, "format"])
        while self._lists:
            self._read_list(*self._lists.popleft())
        for reference in self._references:
            self._resolve(*reference)

    def _read_list(self, where: str, kind: Kind, items: object, inside: _Inside | None) -> None:
        if not isinstance(items, list | tuple | None):
            self.errors.append(f"{where} must be a list; put it in [ ].")
            return
        for number, item in enumerate(items or (), 1):
            if not isinstance(item, Mapping):
                self.errors.append(f"item {number} of {where} must be an object; put it in {{ }}.")
                continue
            if inside:
                self.links.append((inside.link, len(self.nodes), inside.deliverable, {}))
            name = f"{kind.label.lower()} {quote(item['id'])}" if "id" in item else f"item {number} of {where}"
            self._read_node(name, kind, {"position": number, **item} if inside else item)

    def _read_node(self, where: str, kind: Kind, item: Mapping[str, Any]) -> None:
        row = len(self.nodes)
        nested = _NESTED if kind is Kind.DELIVERABLE else {}
        self._check_keys(where, item, [*PROPERTIES[kind], *LINKS[kind], *nested])
        values = self._values(where, item, PROPERTIES[kind])
        self.nodes.append((kind, values))
        self._rows_by_id[id_space(kind)].setdefault(values.get("id"), []).append(row)
        for key, link in LINKS[kind].items():
            if (given := item.get(key)) is not None:
                for named in given if isinstance(given, list | tuple) else [given]:
                    self._references.append(_Reference(f"{key} of {where}", row, link, named))
        for key, (inner_kind, link) in nested.items():
            self._lists.append(_List(f"{key} of {where}", inner_kind, item.get(key), _Inside(link, row)))

    def _resolve(self, where: str, subject: int, link: Link, named: object) -> None:
        """Link the subject to every node of the right kind that has the named id."""
        values: Record = {}
        if LINK_PROPERTIES[link] and isinstance(named, Mapping):
            self._check_keys(where, named, ["id", *LINK_PROPERTIES[link]])
            values = self._values(where, named, LINK_PROPERTIES[link])
            named = named.get("id")
        kind = RELATIONSHIPS[link].object
        rows_by_id = self._rows_by_id[id_space(kind)]
        with_id = rows_by_id.get(named, []) if isinstance(named, str | int) else []
        others = [row for row in with_id if self._kind_of(row) in kind]
        if not others:
            # Looking for a similar id is slow, so it is done only for the errors that are shown.
            advice = _suggestion(named, rows_by_id) if len(self.errors) < _MOST_ERRORS else ""
            self.errors.append(f"{where} names {quote(named)}, which is no {kind.label.lower()} in the plan.{advice}")
        for other in others:
            found = DraftLink.from_subject(link, subject, other, values)
            self.links.append((link, found.source, found.target, values))

    def _kind_of(self, row: int) -> Kind:
        kind, _ = self.nodes[row]
        return kind

    def _values(self, where: str, item: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
        """The named properties that the item sets. A plan given as a dict may hold dates, which become text."""
        values = {}
        for name in names:
            if (value := item.get(name)) is None:
                continue
            value = value.isoformat() if hasattr(value, "isoformat") else value
            elements = value if name in _LISTS and isinstance(value, list) else [value]
            if all(map(_is_storable, elements)):
                values[name] = value
            else:
                self.errors.append(f"{name} of {where} must be text, a number, true or false.")
        return values

    def _check_keys(self, where: str, item: Mapping[str, Any], known: list[str]) -> None:
        for key in item:
            if key not in known:
                public = [name for name in known if not name.startswith(PRIVATE)]
                advice = _suggestion(key, public) or f" Use {', '.join(public)}."
                self.errors.append(f"{where} has the unknown key {quote(key)}.{advice}")


def _is_storable(value: object) -> bool:
    """Whether Neo4j can hold the value as a property."""
    if isinstance(value, str):
        return value.isascii() or not _LONE_SURROGATE.search(value)
    return isinstance(value, float) or (isinstance(value, int) and abs(value) < 2**63)


def _suggestion(word: object, known: Collection[object]) -> str:
    """A sentence that offers the most similar known word, if one is similar."""
    matches = difflib.get_close_matches(str(word).lower(), [each for each in known if isinstance(each, str)], 1)
    return f" Did you mean {quote(matches[0])}?" if matches else ""


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object as a dict. Of a repeated key, `json` would silently keep the last value."""
    found = dict(pairs)
    if len(found) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        owner = f" of {quote(found['id'])}" if "id" in found else ""
        raise ValueError(f"the key {quote(key)}{owner} is given twice; keep one.")
    return found
