"""Whole plans into the database, and out of it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import LINK_PROPERTIES, PROPERTIES, TIMES, Kind, Link
from ppneo.plan.times import parse_time
from ppneo.plan.values import quote
from ppneo.store.database import Database, Run, in_batches
from ppneo.store.plans import handles, records
from ppneo.store.surplus import BATCH_SECONDS, KINDS, Surplus, Update, settle

_ADD = Update()


def store_plan(
    database: Database, draft: Draft, progress: Callable[[int], None] = lambda _: None, update: Update = _ADD
) -> Surplus:
    """Create or update the draft's nodes by id, and add its links. Doing it again changes nothing."""
    changes_kind = _other_kind(database, draft, update)
    subject = draft.rows(np.where(draft.link == Link.OWNS, draft.target, draft.source))
    other = draft.rows(np.where(draft.link == Link.OWNS, draft.source, draft.target))
    # A link is written with the later of its two nodes, so a small plan is one transaction.
    last = np.maximum(subject, other)
    single = draft.link != Link.DEPENDS_ON
    last_of_subject = np.zeros(len(draft), np.int64)
    np.maximum.at(last_of_subject, subject[single], last[single])
    last = np.where(single, last_of_subject[subject], last)

    def write(part: slice) -> int:
        def work(run: Run) -> None:
            if changes_kind:
                run("transfer/change_kind", **_job_ids(draft, part))
            _write_nodes(run, draft, range(part.start, part.stop), update)
            links = np.flatnonzero((last >= part.start) & (last < part.stop))
            _write_links(run, draft, links, subject, other, update)

        database.write(work, seconds=BATCH_SECONDS)
        return int(part.stop)

    for stored in in_batches(len(draft), write):
        progress(stored)
    return settle(database, draft, update)


def load_plan(database: Database, most: int = 2**62) -> Draft:
    """The stored plan without its results, or its first nodes."""
    stored = handles(database.read, "transfer/read_handles", most=most)
    names = sorted({name for names in PROPERTIES.values() for name in names})
    nodes: list[tuple[Kind, Record]] = []
    place = {}
    for batch in records(database.read, "transfer/read_nodes", stored, names=names):
        for handle, labels, values in batch["rows"]:
            kind = Kind(sum(KINDS.get(label, 0) for label in labels))
            place[handle] = len(nodes)
            nodes.append((kind, {name: value for name, value in values if name in PROPERTIES.get(kind, names)}))
    links = [
        (Link[link], place[source], place[target], dict(values))
        for batch in records(database.read, "transfer/read_links", stored, names=LINK_PROPERTIES)
        for link, source, target, values in batch["rows"]
        if source in place and target in place
    ]
    return Draft.of(nodes, links)


def native(values: Mapping[str, Any]) -> dict[str, Any]:
    """The properties, with times as Cypher's own types where they can be read."""
    converted = dict(values)
    for name in converted.keys() & TIMES:
        with suppress(ValueError):
            converted[name] = parse_time(converted[name])
    return converted


def _other_kind(database: Database, draft: Draft, update: Update) -> bool:
    """Whether a job changes its kind. That is refused where it would strand what the draft does not hold."""
    batches = in_batches(len(draft), lambda part: database.read("transfer/read_other_kind", **_job_ids(draft, part)))
    found = [row for batch in batches for row in batch]
    known = set(draft.column("id")) if found else set()
    for id, contents in found:
        stranded = [
            each for each in contents if not (each.startswith(update.prefix) if update.replace else each in known)
        ]
        if stranded or not (update.stated or update.replace):
            inside = f", with {quote(stranded[0])} inside" if stranded else ""
            mend = "move that out" if update.replace else "give one of them another id, or add --replace"
            raise PpneoError(
                f"Job {quote(id)} is stored already, as the other kind of job{inside}; {mend}. Nothing was written."
            )
    return bool(found)


def _job_ids(draft: Draft, part: slice) -> dict[str, list[str]]:
    ids, kinds = draft.column("id")[part], draft.kind[part]
    return {kind.label: ids[kinds == kind].tolist() for kind in (Kind.ACTIVITY, Kind.DELIVERABLE)}


def _write_nodes(run: Run, draft: Draft, rows: range, update: Update) -> None:
    nodes: dict[str, list[dict[str, Any]]] = {label: [] for label in KINDS}
    of_kind = {kind.value: nodes[label] for label, kind in KINDS.items()}
    blank = {kind.value: update.blank(names) for kind, names in PROPERTIES.items()}
    for row in rows:
        of_kind[draft.kind[row]].append(blank[draft.kind[row]] | native(draft.record(row)))
    run("transfer/write_nodes", **nodes)


def _write_links(run: Run, draft: Draft, chosen: Ints, subject: Ints, other: Ints, update: Update) -> None:
    ids, blank = draft.column("id"), update.blank(LINK_PROPERTIES)
    targets: dict[tuple[int, int], list[str]] = defaultdict(list)
    dependencies = []
    for at in chosen.tolist():
        if draft.link[at] == Link.DEPENDS_ON.value:
            values = blank | draft.link_record(at)
            dependencies.append({"id": ids[subject[at]], "target": ids[other[at]], "values": values})
        else:
            targets[int(draft.link[at]), int(subject[at])].append(ids[other[at]])
    links: dict[str, list[dict[str, Any]]] = {link.name: [] for link in Link}
    labels = {kind.value: label for label, kind in KINDS.items()}
    for (link, row), named in targets.items():
        links[Link(link).name].append({"id": ids[row], "label": labels[draft.kind[row]], "targets": named})
    run("transfer/write_links", **links)
    run("transfer/write_dependencies", rows=dependencies)
