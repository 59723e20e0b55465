"""A plan as JSON that a person can write: the graph's own words, with links as the ids that they lead to."""

import difflib
import json
import re
from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from ppneo.errors import PpneoError
from ppneo.formats.text import read_text
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import RELATIONSHIPS, Kind, Link, id_space
from ppneo.plan.properties import INPUTS, LINK_PROPERTIES, PROPERTIES, InputType
from ppneo.plan.values import quote

FORMAT = 1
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
_LISTS = [each.name for each in INPUTS if each.type is InputType.LINES]
_MOST_ERRORS = 20
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


def read_plan(path: Path, encoding: str | None = None) -> Draft:
    try:
        document = json.loads(read_text(path, encoding), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise PpneoError(f"{path}, line {error.lineno}, column {error.colno}: {error.msg}. Mend the JSON.") from None
    except RecursionError:
        raise PpneoError(f"{path} is nested too deeply; list its deliverables flat, with part_of.") from None
    except ValueError as error:
        raise PpneoError(f"{path}: {error}") from None
    return parse_plan(document, str(path))


def parse_plan(document: object, origin: str) -> Draft:
    """Refuses a document of the wrong shape. Wrong values pass, and become problems as they do in the graph."""
    if not isinstance(document, Mapping):
        raise PpneoError(f"{origin} is no plan: it must be an object with {', '.join(SECTIONS)}.")
    if document.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
        raise PpneoError(f"{origin} has format {document['format']!r}, and this ppneo knows {FORMAT}; upgrade ppneo.")
    parser = _Parser(document)
    if parser.errors:
        more = len(parser.errors) - _MOST_ERRORS
        lines = [*parser.errors[:_MOST_ERRORS], *([f"and {more} more."] if more > 0 else [])]
        raise PpneoError("\n".join(f"{origin}: {line}" for line in lines))
    return Draft.of(parser.nodes, parser.links)


def ambiguous_ids(draft: Draft) -> Iterator[str]:
    """A sentence for each id that cannot stand for its node."""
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


class _Parser:
    def __init__(self, document: Mapping[str, Any]) -> None:
        self.nodes: list[tuple[Kind, Record]] = []
        self.links: list[tuple[Link, int, int, Record]] = []
        self.errors: list[str] = []
        self._places: dict[Kind, dict[object, list[int]]] = {id_space(kind): {} for kind in Kind}
        self._references: list[tuple[str, int, Link, object]] = []
        self._lists: deque[tuple[str, Kind, object, tuple[Link, int] | None]] = deque()

        self._known_keys("the plan", document, [*SECTIONS, "format"])
        self._lists.extend((name, kind, document.get(name), None) for name, kind in SECTIONS.items())
        while self._lists:
            self._read_list(*self._lists.popleft())
        for reference in self._references:
            self._resolve(*reference)

    def _read_list(self, where: str, kind: Kind, items: object, inside: tuple[Link, int] | None) -> None:
        if not isinstance(items, list | tuple | None):
            self.errors.append(f"{where} must be a list; put it in [ ].")
            return
        for number, item in enumerate(items or (), 1):
            if not isinstance(item, Mapping):
                self.errors.append(f"item {number} of {where} must be an object; put it in {{ }}.")
                continue
            if inside:
                self.links.append((inside[0], len(self.nodes), inside[1], {}))
            name = f"{kind.label.lower()} {quote(item['id'])}" if "id" in item else f"item {number} of {where}"
            self._read_node(name, kind, {"position": number, **item} if inside else item)

    def _read_node(self, where: str, kind: Kind, item: Mapping[str, Any]) -> None:
        place, nested = len(self.nodes), _NESTED if kind is Kind.DELIVERABLE else {}
        self._known_keys(where, item, [*PROPERTIES[kind], *LINKS[kind], *nested])
        values = self._values(where, item, PROPERTIES[kind])
        self.nodes.append((kind, values))
        self._places[id_space(kind)].setdefault(values.get("id"), []).append(place)
        for key, link in LINKS[kind].items():
            if (targets := item.get(key)) is not None:
                for target in targets if isinstance(targets, list | tuple) else [targets]:
                    self._references.append((f"{key} of {where}", place, link, target))
        for key, (inner, link) in nested.items():
            self._lists.append((f"{key} of {where}", inner, item.get(key), (link, place)))

    def _resolve(self, where: str, place: int, link: Link, target: object) -> None:
        values: Record = {}
        if link is Link.DEPENDS_ON and isinstance(target, Mapping):
            self._known_keys(where, target, ["id", *LINK_PROPERTIES])
            values, target = self._values(where, target, LINK_PROPERTIES), target.get("id")
        kind = RELATIONSHIPS[link].object
        places = self._places[id_space(kind)]
        others = places.get(target, []) if isinstance(target, str | int) else []
        others = [other for other in others if self.nodes[other][0] in kind]
        if not others:
            near = _near(target, places) if len(self.errors) < _MOST_ERRORS else ""
            self.errors.append(f"{where} names {quote(target)}, which is no {kind.label.lower()} in the plan.{near}")
        for other in others:
            self.links.append(
                (link, other, place, values) if RELATIONSHIPS[link].subject_is_target else (link, place, other, values)
            )

    def _values(self, where: str, item: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
        values = {}
        for name in names:
            if (value := item.get(name)) is None:
                continue
            value = value.isoformat() if hasattr(value, "isoformat") else value
            if all(map(_storable, value if name in _LISTS and isinstance(value, list) else [value])):
                values[name] = value
            else:
                self.errors.append(f"{name} of {where} must be text, a number, true or false.")
        return values

    def _known_keys(self, where: str, item: Mapping[str, Any], known: list[str]) -> None:
        for key in item:
            if key not in known:
                advice = _near(key, known) or f" Use {', '.join(known)}."
                self.errors.append(f"{where} has the unknown key {quote(key)}.{advice}")


def _storable(value: object) -> bool:
    if isinstance(value, str):
        return value.isascii() or not _HALF_A_CHARACTER.search(value)
    return isinstance(value, float) or (isinstance(value, int) and abs(value) < 2**63)


def _near(word: object, known: Collection[object]) -> str:
    matches = difflib.get_close_matches(str(word).lower(), [each for each in known if isinstance(each, str)], 1)
    return f" Did you mean {quote(matches[0])}?" if matches else ""


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        owner = f" of {quote(found['id'])}" if "id" in found else ""
        raise ValueError(f"the key {quote(key)}{owner} is given twice; keep one.")
    return found
