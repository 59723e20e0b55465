"""What an earlier import stored, and the file no longer has."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ppneo.plan.draft import Draft
from ppneo.plan.model import JOB, Kind, Link
from ppneo.store.database import Database, in_batches
from ppneo.store.plans import handles, records

BATCH_SECONDS = 300
KINDS = {kind.label: kind for kind in Kind}
_SUPERSEDED = (Link.ASSIGNED_TO, Link.PRODUCES, Link.PART_OF, Link.FOLLOWS)

Stored = tuple[int, str]
"""An internal id, and the id of that node or of that relationship's start."""


@dataclass(frozen=True)
class Update:
    """How far a file overrides what is stored."""

    prefix: str = ""
    stated: frozenset[str] = frozenset()
    """The properties and relationships that go if the file has none."""
    replace: bool = False

    def blank(self, names: Iterable[str]) -> dict[str, None]:
        return {name: None for name in names if self.replace or name in self.stated}


@dataclass
class Surplus:
    nodes: list[Stored] = field(default_factory=list)
    links: list[Stored] = field(default_factory=list)
    superseded: list[Stored] = field(default_factory=list)
    """Links that the file changed: a task lost its parent, role or calendar, or a dependency has another type."""


def settle(database: Database, draft: Draft, update: Update) -> Surplus:
    """After the draft is stored: remove the superseded links, and with `replace` all the surplus."""
    if not update.stated and not update.replace:
        return Surplus()
    surplus = _find(database, draft, update)
    links = surplus.superseded + (surplus.links if update.replace else [])
    nodes = surplus.nodes if update.replace else []

    def delete(part: slice) -> None:
        chosen = {"links": links[part], "nodes": nodes[part]}
        database.write(lambda run: run("transfer/delete_surplus", **chosen), seconds=BATCH_SECONDS)

    list(in_batches(max(len(links), len(nodes)), delete))
    return surplus


def _find(database: Database, draft: Draft, update: Update) -> Surplus:
    ids = draft.column("id")
    nodes = {(_space(Kind(kind)), id) for kind, id in zip(draft.kind.tolist(), ids, strict=True)}
    ends = ids[draft.rows(draft.source)], ids[draft.rows(draft.target)]
    links = set(zip(draft.link.tolist(), *ends, map(_type, draft.link_column("type")), strict=True))
    pairs = {link[:3] for link in links}

    surplus = Surplus()
    stored = handles(database.read, "transfer/read_prefixed", prefix=update.prefix)
    for batch in records(database.read, "transfer/read_own", stored, prefix=update.prefix):
        for handle, id, labels, leaving in batch["rows"]:
            if not any((_space(KINDS[label]), id) in nodes for label in labels if label in KINDS):
                surplus.nodes.append((handle, id))
                continue
            for link_handle, name, other, type in leaving:
                link = Link[name]
                if (link, id, other, _type(type if link is Link.DEPENDS_ON else None)) not in links:
                    changed = name in update.stated and (link in _SUPERSEDED or (link, id, other) in pairs)
                    (surplus.superseded if changed else surplus.links).append((link_handle, id))
    return surplus


def _space(kind: Kind) -> Kind:
    return JOB if kind in JOB else kind


def _type(type: object) -> str:
    return str(type or "FS").strip().upper()
