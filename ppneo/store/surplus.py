"""What is stored under a file's prefix and is not in the file, and how much of that `import --replace` may delete."""

from collections.abc import Iterable, Set
from dataclasses import asdict, dataclass, field

import numpy as np

from ppneo.plan.draft import Draft
from ppneo.plan.model import KIND_BY_LABEL, RELATIONSHIPS, REPLACED_LINKS, Kind, Link, id_space
from ppneo.plan.values import quote
from ppneo.store.batches import BATCH_SECONDS, handles, in_batches, records
from ppneo.store.database import Database


@dataclass(frozen=True)
class Update:
    """How far a file overrides what is stored."""

    prefix: str = ""
    stated: frozenset[str] = frozenset()
    """The properties and relationships that go if the file has none."""
    replace: bool = False
    detach: bool = False
    """Whether `replace` also deletes nodes that have foreign relationships, with those."""
    kept_ids: frozenset[str] = frozenset()
    """The ids that an export carried. Links among them are compared too, but no node outside the prefix is surplus."""

    def covers(self, id: str) -> bool:
        return id.startswith(self.prefix) or id in self.kept_ids

    def blank(self, names: Iterable[str]) -> dict[str, None]:
        return {name: None for name in names if self.replace or name in self.stated}


@dataclass(frozen=True)
class StoredNode:
    handle: int
    label: str
    id: str

    def __str__(self) -> str:
        return f"{self.label} {quote(self.id)}"


@dataclass(frozen=True)
class StoredLink:
    handle: int
    type: str
    source: str
    target: str

    def __str__(self) -> str:
        return f"{quote(self.source)} {self.type} {quote(self.target)}"


@dataclass
class Surplus:
    nodes: list[StoredNode] = field(default_factory=list)
    """Those that `replace` deletes."""
    links: list[StoredLink] = field(default_factory=list)
    """Those that `replace` deletes from nodes that are in the file."""
    superseded: list[StoredLink] = field(default_factory=list)
    """Links that the file changed: a task lost its parent, role or calendar, or a dependency has another type."""
    not_ours: list[StoredNode] = field(default_factory=list)
    """Nodes that stay because ppneo neither made nor scheduled them."""
    attached: dict[StoredNode, list[str]] = field(default_factory=dict)
    """The types of the foreign relationships of each surplus node that has any. It stays, unless `detach`."""
    merged: int = 0
    """How many activities of single resources become part of their tasks' teams."""


def find_surplus(database: Database, draft: Draft, update: Update, merged: Set[str] = frozenset()) -> Surplus:
    """Compare the stored plan with the draft. It writes nothing, so it is also what a dry run reports.

    `merged` has the ids of the shares that become part of a team, and so are no surplus.
    """
    surplus = Surplus(merged=len(merged))
    if not update.stated and not update.replace:
        return surplus
    file = _File(draft)
    searched = "" if update.kept_ids else update.prefix
    stored = handles(database.read, "transfer/read_prefixed", prefix=searched)
    for batch in records(database.read, "transfer/read_own", stored, prefix=searched):
        for handle, id, labels, is_ours, leaving in batch["rows"]:
            kinds = [KIND_BY_LABEL[label] for label in labels if label in KIND_BY_LABEL]
            if not any(file.has_node(kind, id) for kind in kinds):
                if id.startswith(update.prefix) and id not in merged:
                    node = StoredNode(handle, kinds[0].label, id)
                    (surplus.nodes if is_ours else surplus.not_ours).append(node)
                continue
            for link_handle, name, target, dependency_type in leaving:
                link = StoredLink(link_handle, name, id, target)
                if target in merged or not update.covers(target) or file.accounts_for(link, dependency_type):
                    continue
                is_superseded = name in update.stated and file.speaks_of(link)
                (surplus.superseded if is_superseded else surplus.links).append(link)
    _spare_attached(database, surplus, update.detach)
    return surplus


def delete_links(database: Database, links: list[StoredLink]) -> None:
    def delete(part: slice) -> None:
        rows = [asdict(link) for link in links[part]]
        database.write(lambda run: run("transfer/delete_links", links=rows), seconds=BATCH_SECONDS)

    list(in_batches(len(links), delete))


def delete_nodes(database: Database, nodes: list[StoredNode], detach: bool) -> list[StoredNode]:
    """Returns those that were deleted: one that has gained a foreign relationship meanwhile is not."""

    def delete(part: slice) -> list[int]:
        rows = [asdict(node) for node in nodes[part]]
        found = database.write(
            lambda run: run("transfer/delete_nodes", nodes=rows, detach=detach), seconds=BATCH_SECONDS
        )
        return list(found[0]["handles"])

    deleted = {handle for batch in in_batches(len(nodes), delete) for handle in batch}
    return [node for node in nodes if node.handle in deleted]


def _spare_attached(database: Database, surplus: Surplus, detach: bool) -> None:
    by_handle = {node.handle: node for node in surplus.nodes}
    for row in records(database.read, "transfer/read_foreign_links", np.array(list(by_handle), np.int64)):
        surplus.attached[by_handle[row["handle"]]] = sorted(set(row["types"]))
    if not detach:
        surplus.nodes = [node for node in surplus.nodes if node not in surplus.attached]


class _File:
    """The nodes and links of a draft, by id."""

    def __init__(self, draft: Draft) -> None:
        ids = draft.column("id")
        self._nodes = {(id_space(Kind(kind)), id) for kind, id in zip(draft.kind.tolist(), ids, strict=True)}
        names = [Link(link).name for link in draft.link.tolist()]
        sources, targets = ids[draft.rows(draft.source)], ids[draft.rows(draft.target)]
        types = map(_dependency_type, draft.link_column("type"))
        self._links = set(zip(names, sources, targets, types, strict=True))
        self._pairs = set(zip(names, sources, targets, strict=True))
        self._replacing = {_slot(*pair) for pair in self._pairs if Link[pair[0]] in REPLACED_LINKS}

    def has_node(self, kind: Kind, id: str) -> bool:
        return (id_space(kind), id) in self._nodes

    def accounts_for(self, link: StoredLink, dependency_type: str | None) -> bool:
        """Whether the file has this link, or one that takes its place when the file is stored."""
        type = _dependency_type(dependency_type if link.type == Link.DEPENDS_ON.name else None)
        is_in_file = (link.type, link.source, link.target, type) in self._links
        return is_in_file or _slot(link.type, link.source, link.target) in self._replacing

    def speaks_of(self, link: StoredLink) -> bool:
        """Whether the file says that this link is gone, rather than merely not mentioning it."""
        is_stated_per_task = Link[link.type] in REPLACED_LINKS and not RELATIONSHIPS[Link[link.type]].subject_is_target
        return is_stated_per_task or (link.type, link.source, link.target) in self._pairs


def _slot(name: str, source: str, target: str) -> tuple[str, str]:
    """A link's type and the node whose links of that type a file replaces."""
    return name, target if RELATIONSHIPS[Link[name]].subject_is_target else source


def _dependency_type(type: object) -> str:
    return str(type or "FS").strip().upper()
