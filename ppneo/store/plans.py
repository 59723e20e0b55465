"""Reads the stored plan, a few components at a time."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from neo4j import Record

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft, find, objects
from ppneo.plan.model import LINK_PROPERTIES, PROPERTIES, Kind, Link
from ppneo.store.database import Run, in_batches

NO_HANDLES: Ints = np.empty(0, np.int64)
NOTHING = Draft.of([], [])

# As `cypher/sync/read_nodes.cypher` lists them.
_COLUMNS = {
    kind: [name for name in PROPERTIES[kind] if name != "name"] for kind in (Kind.ACTIVITY, Kind.DELIVERABLE, Kind.ROLE)
}
SCHEDULED_BY = [*dict.fromkeys(chain(*_COLUMNS.values())), "name"]
# Past this many steps outward, the server walks a whole component instead.
_STEPS = 4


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
    """What a statement returns for these nodes, asked in batches."""
    return chain.from_iterable(
        in_batches(len(nodes), lambda part: run(name, handles=nodes[part].tolist(), **parameters))
    )


def read_draft(run: Run, nodes: Ints) -> Draft:
    """Those of these nodes that still exist. The column `component` holds their keys, '' for none."""
    kind = np.zeros(len(nodes), np.int64)
    values = {name: np.empty(len(nodes), object) for name in [*SCHEDULED_BY, "component"]}
    keys: dict[str, str] = {}
    for group in records(run, "sync/read_nodes", nodes):
        rows = np.searchsorted(nodes, group["handles"])
        kind[rows] = group["kind"]
        table = np.array(group["rows"], object)
        for place, name in enumerate(_COLUMNS.get(group["kind"], ["id"])):
            values[name][rows] = table[:, place]
        values["component"][rows] = objects(map(keys.setdefault, group["keys"], group["keys"]))
        for handle, name in group["names"]:
            values["name"][np.searchsorted(nodes, handle)] = name
    draft = Draft(nodes, kind, values, *read_links(run, nodes))
    return draft if kind.all() else draft.select(kind > 0)


def read_calendars(run: Run, draft: Draft) -> Draft:
    """The calendars that the draft's nodes follow."""
    followed = distinct(draft.target[draft.link == Link.FOLLOWS])
    found = sorted(row for batch in records(run, "sync/read_calendars", followed) for row in batch["rows"])
    names = PROPERTIES[Kind.CALENDAR]
    calendars = Draft.of([(Kind.CALENDAR, dict(zip(names, values, strict=True))) for _, values in found], [])
    return replace(calendars, handle=np.array([handle for handle, _ in found], np.int64))


def read_links(run: Run, nodes: Ints) -> tuple[Ints, Ints, Ints, dict[str, Any]]:
    ends, tables = [np.empty((3, 0), np.int64)], [np.empty((0, len(LINK_PROPERTIES)), object)]
    for group in records(run, "sync/read_links", nodes):
        count = len(group["sources"])
        ends.append(np.array([np.full(count, Link[group["link"]]), group["sources"], group["targets"]]))
        tables.append(
            np.array(group["rows"], object) if group["rows"] else np.empty((count, len(LINK_PROPERTIES)), object)
        )
    link, source, target = np.concatenate(ends, axis=1)
    return link, source, target, dict(zip(LINK_PROPERTIES, np.concatenate(tables).T, strict=True))


def pull(run: Run, keys: Collection[str], seeds: Ints, known: Draft = NOTHING) -> tuple[Draft, set[str]]:
    """The components with these keys or nodes, and all that they are now linked to; and every key met.

    `known` holds nodes that need no reading. Their keys count as read, and `seeds` must list the rest.
    """
    read = keys_of(known)
    unread = set(keys) - read

    def next_to(part: Draft) -> Ints:
        unread.update(keys_of(part) - read)
        sources = [np.array(row["handles"], np.int64) for row in records(run, "sync/read_sources", part.handle)]
        found = members(run, unread)
        read.update(unread)
        unread.clear()
        return np.concatenate([part.target[part.link != Link.FOLLOWS], *sources, found])

    seeds = np.concatenate([seeds, next_to(NOTHING)])
    return explore(run, seeds, next_to, known), read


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
