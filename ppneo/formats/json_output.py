"""A plan, written as JSON."""

import json
import math
from pathlib import Path
from typing import Any

from ppneo.errors import PpneoError
from ppneo.formats.json_plan import FORMAT, SECTIONS, ambiguous_ids
from ppneo.plan.draft import Draft
from ppneo.plan.model import RELATIONSHIPS, Kind, Link
from ppneo.plan.properties import PROPERTIES
from ppneo.plan.values import quote
from ppneo.replacing import replace_text

_ALWAYS_A_LIST = [each.json_key for each in RELATIONSHIPS.values() if not each.is_single]


def write_plan(draft: Draft, path: Path) -> None:
    """Write the plan flat, a line for each node, in the order of their ids."""
    for complaint in ambiguous_ids(draft):
        raise PpneoError(f"{complaint} Nothing was written.")
    items = _items(draft)
    sections = [f'  "format": {FORMAT}']
    for name, kind in SECTIONS.items():
        chosen = sorted((item for item, of in zip(items, draft.kind, strict=True) if of == kind.value), key=_id)
        if lines := ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in chosen):
            sections.append(f'  "{name}": [\n{lines}\n  ]')
    replace_text(path, "{\n" + ",\n".join(sections) + "\n}\n")


def _items(draft: Draft) -> list[dict[str, Any]]:
    kinds, ids = [Kind(kind) for kind in draft.kind.tolist()], draft.column("id")
    items = []
    for row, kind in enumerate(kinds):
        if kind not in PROPERTIES:
            raise PpneoError(f"{quote(ids[row])} has the labels {kind.label}; keep one. Nothing was written.")
        record = draft.record(row)
        items.append({name: _finite(record[name]) for name in PROPERTIES[kind] if name in record})

    targets: dict[tuple[int, str], list[Any]] = {}
    ends = zip(map(Link, draft.link.tolist()), draft.rows(draft.source), draft.rows(draft.target), strict=True)
    for at, (link, source, target) in enumerate(ends):
        if RELATIONSHIPS[link].fits(kinds[source], kinds[target]):
            row, other = (target, source) if RELATIONSHIPS[link].subject_is_target else (source, target)
            key = RELATIONSHIPS[link].json_key
            values = {name: _finite(value) for name, value in draft.link_record(at).items()}
            targets.setdefault((row, key), []).append({"id": ids[other], **values} if values else ids[other])
        elif not (kinds[source] | kinds[target]) & (Kind.PERSON | Kind.CALENDAR):
            raise PpneoError(
                f"The {link.name} link from {quote(ids[source])} to {quote(ids[target])} joins the wrong kinds "
                "of node; mend it. Nothing was written."
            )
    for (row, key), found in sorted(targets.items()):
        items[row][key] = sorted(found, key=str) if len(found) > 1 or key in _ALWAYS_A_LIST else found[0]
    return items


def _id(item: dict[str, Any]) -> str:
    return str(item["id"])


def _finite(value: object) -> object:
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
