"""Whole plans into the database, and out of it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import JOB, KIND_BY_LABEL, RELATIONSHIPS, REPLACED_LINKS, Kind, Link
from ppneo.plan.properties import LINK_PROPERTIES, PROPERTIES, TIMES
from ppneo.plan.times import parse_time
from ppneo.store.batches import BATCH_SECONDS, handles, in_batches, records
from ppneo.store.database import Database, Run
from ppneo.store.namesakes import Namesake, check_import, namesakes
from ppneo.store.shares import Share, find_shares, merge_shares
from ppneo.store.surplus import Surplus, Update, delete_links, delete_nodes, find_surplus

_ADD = Update()
_INSTEAD_OF = {"work_hours": "duration_hours", "duration_hours": "work_hours"}
"""An activity may have only one of these, so a file that gives one takes the other away."""


def preview(database: Database, draft: Draft, update: Update) -> Surplus:
    """What `store_plan` would refuse or delete, without writing anything."""
    return _compare(database, draft, update, find_shares(database, draft, update))


def _compare(database: Database, draft: Draft, update: Update, shares: list[Share]) -> Surplus:
    merged = {share.id for share in shares}
    check_import(database, draft, update, merged)
    return find_surplus(database, draft, update, merged)


def store_plan(
    database: Database, draft: Draft, progress: Callable[[int], None] = lambda _: None, update: Update = _ADD
) -> Surplus:
    """Create or update the draft's nodes by id, and add its links. Doing it again changes nothing."""
    shares = find_shares(database, draft, update)
    surplus = _compare(database, draft, update, shares)
    writer = _PlanWriter(draft, update)

    def write(part: slice) -> int:
        database.write(lambda run: writer.write(run, part), seconds=BATCH_SECONDS)
        return int(part.stop)

    for stored in in_batches(len(draft), write):
        progress(stored)
    merge_shares(database, shares, draft, update)
    if writer.has_changed_kinds or shares:
        # Such a job's link to its parent was made anew, as the other type.
        again = find_surplus(database, draft, update)
        surplus.links, surplus.superseded = again.links, again.superseded
    delete_links(database, surplus.superseded)
    if update.replace:
        delete_links(database, surplus.links)
        surplus.nodes = delete_nodes(database, surplus.nodes, update.detach)
    return surplus


def load_plan(database: Database, most: int = 2**62) -> Draft:
    """The stored plan without its results, or its first nodes."""
    return load_nodes(database, handles(database.read, "transfer/read_handles", most=most))


def load_nodes(database: Database, stored: Ints, also: Collection[str] = ()) -> Draft:
    """These nodes with their inputs and any further properties, and the links among them."""
    names = sorted({*also, *(name for names in PROPERTIES.values() for name in names)})
    wanted = {kind: {*also, *names} for kind, names in PROPERTIES.items()}
    nodes: list[tuple[Kind, Record]] = []
    place = {}
    for batch in records(database.read, "transfer/read_nodes", stored, names=names):
        for handle, labels, values in batch["rows"]:
            kind = Kind(sum(KIND_BY_LABEL.get(label, 0) for label in labels))
            place[handle] = len(nodes)
            nodes.append((kind, {name: value for name, value in values if name in wanted.get(kind, names)}))
    links = [
        (Link[link], place[source], place[target], dict(values))
        for batch in records(database.read, "transfer/read_links", stored)
        for link, source, target, values in batch["rows"]
        if source in place and target in place
    ]
    return Draft.of(nodes, links)


def with_native_times(values: Mapping[str, Any]) -> dict[str, Any]:
    """The properties, with times as Cypher's own types where they can be read."""
    converted = dict(values)
    for name in converted.keys() & TIMES:
        with suppress(ValueError):
            converted[name] = parse_time(converted[name])
    return converted


class _PlanWriter:
    """Writes a draft part by part, in order, and remembers where each node went so that later parts can link to it."""

    def __init__(self, draft: Draft, update: Update) -> None:
        self._draft, self._update = draft, update
        self.has_changed_kinds = False
        self._ids = draft.column("id")
        self._handle = np.full(len(draft), -1)
        self._was_stored = np.zeros(len(draft), np.bool_)
        self._source, self._target = draft.rows(draft.source), draft.rows(draft.target)
        is_reversed = np.array([RELATIONSHIPS[link].subject_is_target for link in Link])[draft.link]
        self._subject = np.where(is_reversed, self._target, self._source)
        self._other = np.where(is_reversed, self._source, self._target)
        self._written_with = self._rows_to_write_links_with()

    def _rows_to_write_links_with(self) -> Ints:
        """A link is written with the later of its two nodes, so a small plan is one transaction.

        The links that replace a node's stored ones are written together, or one would replace the other.
        """
        later_end = np.maximum(self._source, self._target)
        replaces = np.isin(self._draft.link, REPLACED_LINKS)
        last_of_subject = np.zeros(len(self._draft), np.int64)
        np.maximum.at(last_of_subject, self._subject[replaces], later_end[replaces])
        return np.where(replaces, last_of_subject[self._subject], later_end)

    def write(self, run: Run, part: slice) -> None:
        run("transfer/lock")
        stored = namesakes(run, self._draft, part)
        self._change_kinds(run, stored)
        self._update_nodes(run, stored)
        self._create_nodes(run, [row for row in range(part.start, part.stop) if row not in stored])
        links = np.flatnonzero((self._written_with >= part.start) & (self._written_with < part.stop))
        self._delete_replaced_links(run, links)
        self._write_links(run, links)

    def _change_kinds(self, run: Run, stored: Mapping[int, Namesake]) -> None:
        becoming: dict[str, list[int]] = {kind.label: [] for kind in JOB}
        for row, node in stored.items():
            if (label := self._kind(row).label) not in node.labels:
                becoming[label].append(node.handle)
        if any(becoming.values()):
            run("transfer/change_kind", **becoming)
            self.has_changed_kinds = True

    def _update_nodes(self, run: Run, stored: Mapping[int, Namesake]) -> None:
        blank = {kind: self._update.blank(names) for kind, names in PROPERTIES.items()}
        rows = []
        for row, node in stored.items():
            self._handle[row], self._was_stored[row] = node.handle, True
            stated = with_native_times(self._draft.record(row))
            superseded = {other: None for name, other in _INSTEAD_OF.items() if name in stated}
            if "done" in self._update.stated and not stated.get("done"):
                # The file says that it is open, which a stored date would overrule.
                superseded["actual_finish"] = None
            values = blank[self._kind(row)] | superseded | stated
            if not node.is_plans:
                # What it has already agrees with the file, but may be stored as another type.
                values = {name: value for name, value in values.items() if name not in dict(node.values)}
            rows.append({"handle": node.handle, "id": node.id, "values": values})
        if rows:
            run("transfer/update_nodes", rows=rows)

    def _create_nodes(self, run: Run, new: list[int]) -> None:
        by_kind = defaultdict(list)
        for row in new:
            by_kind[self._kind(row)].append(row)
        for kind, rows in by_kind.items():
            values = [with_native_times(self._draft.record(row)) for row in rows]
            self._handle[rows] = run("transfer/create_nodes", label=kind.label, rows=values)[0]["handles"]

    def _delete_replaced_links(self, run: Run, links: Ints) -> None:
        replacing = links[np.isin(self._draft.link[links], REPLACED_LINKS) & self._was_stored[self._subject[links]]]
        others = defaultdict(list)
        for at in replacing.tolist():
            others[int(self._subject[at]), Link(self._draft.link[at])].append(int(self._handle[self._other[at]]))
        rows = [
            {"handle": int(self._handle[row]), "id": self._ids[row], "type": link.name, "others": kept}
            for (row, link), kept in others.items()
        ]
        if rows:
            run("transfer/delete_replaced_links", rows=rows)

    def _write_links(self, run: Run, links: Ints) -> None:
        blank, names = self._update.blank(LINK_PROPERTIES[Link.DEPENDS_ON]), [link.name for link in Link]
        source, target = self._source[links], self._target[links]
        ends = zip(
            self._handle[source].tolist(),
            self._ids[source],
            self._handle[target].tolist(),
            self._ids[target],
            strict=True,
        )
        dependencies, others = [], []
        for at, link, both_ends in zip(links.tolist(), self._draft.link[links].tolist(), ends, strict=True):
            if link == Link.DEPENDS_ON:
                dependencies.append([blank | self._draft.link_record(at), *both_ends])
            else:
                # A link to a role is written whole: one without units takes one.
                values = (
                    dict.fromkeys(LINK_PROPERTIES[link]) | self._draft.link_record(at)
                    if LINK_PROPERTIES[link]
                    else None
                )
                others.append([names[link], *both_ends, values])
        run("transfer/write_links", rows=others)
        run("transfer/write_dependencies", rows=dependencies)

    def _kind(self, row: int) -> Kind:
        return Kind(int(self._draft.kind[row]))
