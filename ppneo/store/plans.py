"""Reads the stored plan, a few components at a time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from neo4j import Record

from ppneo import settings
from ppneo.arrays import Ints, Objects, find
from ppneo.plan.draft import Columns, Draft, objects
from ppneo.plan.model import LINK_PROPERTIES, PROPERTIES, Kind, Link
from ppneo.store.database import BATCH_SECONDS, Database, Run, in_batches
from ppneo.threads import ahead, side_by_side

NO_HANDLES: Ints = np.empty(0, np.int64)
NOTHING = Draft.of([], [])

# As `cypher/sync/read_nodes.cypher` lists them.
_COLUMNS = {
    kind: [name for name in PROPERTIES[kind] if name != "name"] for kind in (Kind.ACTIVITY, Kind.DELIVERABLE, Kind.ROLE)
}
SCHEDULED_BY = [*dict.fromkeys(chain(*_COLUMNS.values())), "name"]
# Past this many steps outward, the server walks a whole component instead.
_STEPS = 4


class OverlapError(Exception):
    """A pull that was confined to some components has met another."""


def catalog(run: Run) -> tuple[dict[str, int], bool]:
    """How many nodes carry each component key, and whether there are any that carry none."""
    found = run("sync/read_catalog")[0]
    sizes = dict(found["sizes"])
    return sizes, found["nodes"] != sum(sizes.values())


def handles(run: Run, name: str, **parameters: Any) -> Ints:
    return distinct(np.array(run(name, **parameters)[0]["handles"], np.int64))


def members(run: Run, keys: Collection[str]) -> Ints:
    return handles(run, "sync/read_members", keys=list(keys)) if keys else NO_HANDLES


def records(run: Run, name: str, nodes: Ints, **parameters: Any) -> Iterator[Record]:
    """What a statement returns for these nodes, asked in batches. Until the last, `run` may be in use."""
    batches = in_batches(len(nodes), lambda part: run(name, handles=nodes[part].tolist(), **parameters))
    return chain.from_iterable(ahead(batches) if len(nodes) > settings.batch_size() else batches)


def write_each(database: Database, name: str, nodes: Ints) -> None:
    """Run a statement that changes nodes for all of these, a transaction for each batch."""

    def write(part: slice) -> None:
        database.write(lambda run: run(name, handles=nodes[part].tolist()), seconds=BATCH_SECONDS)

    list(in_batches(len(nodes), write))


def read_draft(run: Run, nodes: Ints) -> Draft:
    """Those of these nodes that are still the plan's. The column `component` holds their keys, '' for none."""
    kind = np.zeros(len(nodes), np.int64)
    values: Columns = defaultdict(lambda: np.empty(len(nodes), object))
    keys: dict[str, str] = {}
    for group in records(run, "sync/read_nodes", nodes):
        rows = np.searchsorted(nodes, group["handles"])
        kind[rows] = group["kind"]
        for name, column in _used(_COLUMNS.get(group["kind"], ["id"]), group["rows"]):
            values[name][rows] = column
        values["component"][rows] = objects(map(keys.setdefault, group["keys"], group["keys"]))
        for handle, name in group["names"]:
            values["name"][np.searchsorted(nodes, handle)] = name
    draft = Draft(nodes, kind, dict(values), *_read_links(run, nodes))
    return draft if kind.all() else draft.select(kind > 0)


def read_calendars(run: Run, draft: Draft) -> Draft:
    """The calendars that the draft's nodes follow."""
    followed = distinct(draft.target[draft.link == Link.FOLLOWS])
    found = sorted(row for batch in records(run, "sync/read_calendars", followed) for row in batch["rows"])
    names = PROPERTIES[Kind.CALENDAR]
    calendars = Draft.of([(Kind.CALENDAR, dict(zip(names, values, strict=True))) for _, values in found], [])
    return replace(calendars, handle=np.array([handle for handle, _ in found], np.int64))


def read_joins(run: Run, nodes: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The two ends of the links that leave these nodes, a batch at a time."""
    for sources, targets in records(run, "sync/read_joins", nodes):
        yield np.array(sources, np.int64), np.array(targets, np.int64)


def _read_links(run: Run, nodes: Ints) -> tuple[Ints, Ints, Ints, Columns]:
    ends, described, count = [np.empty((3, 0), np.int64)], [], 0
    for group in records(run, "sync/read_links", nodes):
        ends.append(np.array([np.full(len(group["sources"]), Link[group["link"]]), group["sources"], group["targets"]]))
        described += [(name, count, column) for name, column in _used(LINK_PROPERTIES, group["rows"])]
        count += len(group["sources"])
    values = {name: np.empty(count, object) for name in {name for name, _, _ in described}}
    for name, first, column in described:
        values[name][first : first + len(column)] = column
    link, source, target = np.concatenate(ends, axis=1)
    return link, source, target, values


def _used(names: Sequence[str], rows: list[list[Any]]) -> Iterator[tuple[str, Objects]]:
    """The columns in which anything is set. Most are not, and would only take memory."""
    for name, column in zip(names, zip(*rows, strict=True), strict=False):
        if column.count(None) < len(column):
            yield name, objects(column)


def pull(
    run: Run, keys: Collection[str], seeds: Ints, known: Draft = NOTHING, *, confined: bool = False
) -> tuple[Draft, set[str]]:
    """These nodes and all that they are now linked to, by whole components; and every key met.

    Between them, the seeds (ascending) and `known` hold all nodes with these keys. Those of `known` need no reading.
    """
    met = set(keys)

    def outward(part: Draft) -> Ints:
        others = keys_of(part) - met
        if others and confined:
            raise OverlapError
        met.update(others)
        return np.append(part.target[part.link != Link.FOLLOWS], members(run, others))

    def inward(nodes: Ints) -> Ints:
        found = [np.array(row["handles"], np.int64) for row in records(run, "sync/read_sources", nodes)]
        return np.concatenate([NO_HANDLES, *found])

    # The seeds are nearly always all there is, so they get a second connection.
    seeds = seeds[find(known.handle, seeds) < 0]
    first, sources = side_by_side(0 if confined else len(seeds), lambda: read_draft(run, seeds), lambda: inward(seeds))
    draft, further = known + first if len(known) else first, np.append(outward(first), sources)
    return explore(run, further, lambda part: np.append(outward(part), inward(part.handle)), draft), met


def explore(
    run: Run, seeds: Ints, next_to: Callable[[Draft], Ints], draft: Draft = NOTHING, steps: int = _STEPS
) -> Draft:
    """Read outward from the seeds until nothing new is next to what was read."""
    asked = draft.handle
    while len(seeds := distinct(seeds[find(asked, seeds) < 0])):
        if steps == 0:
            seeds = distinct(np.concatenate([seeds, handles(run, "sync/read_reach", handle=int(seeds[0]))]))
            seeds = seeds[find(asked, seeds) < 0]
        part = read_draft(run, seeds)
        draft = draft + part if len(draft) else part
        asked = np.sort(np.concatenate([asked, seeds]), kind="stable")
        seeds, steps = next_to(part), max(steps - 1, 0)
    return draft


def keys_of(draft: Draft) -> set[str]:
    return set(draft.column("component").tolist()) - {""}


def distinct(values: Ints | Sequence[int]) -> Ints:
    ascending = np.sort(np.asarray(values, np.int64))
    return ascending[np.diff(ascending, prepend=-1) > 0]
