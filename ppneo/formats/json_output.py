"""Writes a draft as a JSON plan, for `ppneo export` and `generate --out`. `json_plan.py` reads it back."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from ppneo.errors import PpneoError
from ppneo.formats.draft_links import links_of
from ppneo.formats.json_nodes import SECTIONS
from ppneo.formats.json_plan import BASELINES, FORMAT, ambiguous_ids
from ppneo.plan.baseline import Baseline
from ppneo.plan.draft import Draft
from ppneo.plan.model import RELATIONSHIPS, Kind
from ppneo.plan.properties import PROPERTIES
from ppneo.plan.values import quote
from ppneo.replacing import replace_text

_ALWAYS_A_LIST = [each.json_key for each in RELATIONSHIPS.values() if each.is_list]


def write_plan(draft: Draft, path: Path, baselines: Sequence[Baseline] = ()) -> None:
    """Write the plan flat, a line for each node, in the order of their ids."""
    if complaint := next(ambiguous_ids(draft), None):
        raise PpneoError(f"{complaint} Nothing was written.")
    items, kinds = items_of(draft), draft.kind.tolist()
    _refuse_wrong_ends(draft)

    sections = [f'  "format": {FORMAT}']
    for name, wanted in SECTIONS.items():
        chosen = sorted((item for item, kind in zip(items, kinds, strict=True) if kind == wanted), key=_id)
        if chosen:
            sections.append(f'  "{name}": {_a_line_each(chosen, indent="  ")}')
    if baselines:
        sections.append(f'  "{BASELINES}": [\n' + ",\n".join(map(_baseline, baselines)) + "\n  ]")
    replace_text(path, "{\n" + ",\n".join(sections) + "\n}\n")


def items_of(draft: Draft) -> list[dict[str, Any]]:
    """Each node's JSON object, by row. A link between the wrong kinds of node is left out."""
    items = [_properties(draft, row, Kind(kind)) for row, kind in enumerate(draft.kind.tolist())]
    _add_links(items, draft)
    return items


def _baseline(baseline: Baseline) -> str:
    head: dict[str, Any] = {"name": baseline.name, "saved_at": baseline.saved_at.isoformat()}
    if baseline.is_periodic:
        head["periodic"] = True
    if baseline.file_prefix is not None:
        head["file_prefix"] = baseline.file_prefix
    fields = json.dumps(head, ensure_ascii=False).removesuffix("}")
    records = [dict(sorted(record.items())) for record in sorted(baseline.records, key=itemgetter("kind", "id"))]
    return f'    {fields}, "records": {_a_line_each(records, indent="    ")}}}'


def _a_line_each(items: Sequence[dict[str, Any]], indent: str) -> str:
    lines = ",\n".join(f"{indent}  {json.dumps(item, ensure_ascii=False)}" for item in items)
    return f"[\n{lines}\n{indent}]"


def _properties(draft: Draft, row: int, kind: Kind) -> dict[str, Any]:
    """One node's JSON object, so far without its links."""
    if kind not in PROPERTIES:
        raise PpneoError(
            f"{quote(draft.column('id')[row])} has the labels {kind.label}; keep one. Nothing was written."
        )
    record = draft.record(row)
    return {name: _finite(record[name]) for name in PROPERTIES[kind] if name in record}


def _add_links(items: list[dict[str, Any]], draft: Draft) -> None:
    """Put each link into its subject's object: the other end's id, or an object if the link has properties."""
    ids = draft.column("id")
    references: dict[tuple[int, str], list[Any]] = defaultdict(list)
    for link in links_of(draft):
        if link.fits:
            values = {name: _finite(value) for name, value in link.values.items()}
            reference = {"id": ids[link.other], **values} if values else ids[link.other]
            references[link.subject, RELATIONSHIPS[link.type].json_key].append(reference)
    for (row, key), found in sorted(references.items()):
        is_list = len(found) > 1 or key in _ALWAYS_A_LIST
        items[row][key] = sorted(found, key=str) if is_list else found[0]


def _refuse_wrong_ends(draft: Draft) -> None:
    """An odd link to a person or a calendar may be another program's, and is passed over."""
    ids, may_be_foreign = draft.column("id"), draft.having(Kind.PERSON | Kind.CALENDAR)
    for link in links_of(draft):
        if not (link.fits or may_be_foreign[link.source] or may_be_foreign[link.target]):
            raise PpneoError(
                f"The {link.type.name} link from {quote(ids[link.source])} to {quote(ids[link.target])} joins the "
                "wrong kinds of node; mend it. Nothing was written."
            )


def _id(item: dict[str, Any]) -> str:
    return str(item["id"])


def _finite(value: object) -> object:
    """JSON has no NaN or infinity, so those are written as text."""
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
