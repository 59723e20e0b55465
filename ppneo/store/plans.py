"""Reads nodes of the stored plan into drafts. Statements answer with columns, which is far faster than rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import Ints, Objects, distinct
from ppneo.plan.draft import Columns, Draft, objects
from ppneo.plan.model import SCHEDULED, Kind, Link
from ppneo.plan.properties import LINK_PROPERTIES, PROPERTIES, scheduling_inputs
from ppneo.store.batches import records
from ppneo.store.database import Run

_INPUTS_BY_KIND = {kind.value: scheduling_inputs(kind) for kind in SCHEDULED}
_OF_SEVERAL_LABELS = ["id"]


class _Links(NamedTuple):
    link: Ints
    source: Ints
    target: Ints
    values: Columns


def read_draft(run: Run, nodes: Ints) -> Draft:
    """Those of these nodes, which must ascend, that are still the plan's, with the links that leave them.

    The draft has the extra column `component`, with each node's key or ''.
    """
    kind = np.zeros(len(nodes), np.int64)
    values: Columns = defaultdict(lambda: np.empty(len(nodes), object))
    # A million equal keys take far less memory as one string.
    shared_keys: dict[str, str] = {}
    for of_one_kind in records(run, "sync/read_nodes", nodes):
        rows = np.searchsorted(nodes, of_one_kind["handles"])
        kind[rows] = of_one_kind["kind"]
        names = _INPUTS_BY_KIND.get(of_one_kind["kind"], _OF_SEVERAL_LABELS)
        for name, column in _columns_in_use(names, of_one_kind["rows"]):
            values[name][rows] = column
        values["component"][rows] = objects(map(shared_keys.setdefault, of_one_kind["keys"], of_one_kind["keys"]))
        for handle, name in of_one_kind["names"]:
            values["name"][np.searchsorted(nodes, handle)] = name
    links = _read_links(run, nodes)
    draft = Draft(nodes, kind, dict(values), links.link, links.source, links.target, links.values)
    was_found = kind > 0
    return draft if was_found.all() else draft.select(was_found)


def read_shared(run: Run, draft: Draft, people: Draft | None = None) -> Draft:
    """What the draft's components share with others: the calendars that they follow, and their roles' people.

    `people` is what `read_people` gave, if it was asked already.
    """
    people = read_people(run, draft) if people is None else people
    followed = np.concatenate([each.target[each.link == Link.FOLLOWS] for each in (draft, people)])
    return people + read_calendar_nodes(run, distinct(followed))


def read_people(run: Run, draft: Draft) -> Draft:
    """The people with a calendar who hold any of the draft's roles, with links to all their roles and calendars."""
    batches = records(run, "sync/read_people", draft.handle[draft.having(Kind.ROLE)])
    by_handle = dict(sorted({row["handle"]: row for row in batches}.items()))
    nodes = [(Kind.PERSON, {"id": row["id"], "name": row["name"]}) for row in by_handle.values()]
    links: list[tuple[Link, int, int, dict[str, object]]] = [
        (link, handle, target, {})
        for handle, row in by_handle.items()
        for link, targets in ((Link.HAS_ROLE, row["roles"]), (Link.FOLLOWS, row["calendars"]))
        for target in sorted(targets)
    ]
    return replace(Draft.of(nodes, links), handle=np.array(list(by_handle), np.int64))


def read_calendar_nodes(run: Run, nodes: Ints) -> Draft:
    values_by_handle = dict(row for batch in records(run, "sync/read_calendars", nodes) for row in batch["rows"])
    found = sorted(values_by_handle)
    names = PROPERTIES[Kind.CALENDAR]
    calendars = [(Kind.CALENDAR, dict(zip(names, values_by_handle[handle], strict=True))) for handle in found]
    return replace(Draft.of(calendars, []), handle=np.array(found, np.int64))


def read_link_ends(run: Run, nodes: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The two ends of the links that leave these nodes and join a component together, a batch at a time."""
    for batch in records(run, "sync/read_link_ends", nodes):
        yield np.array(batch["sources"], np.int64), np.array(batch["targets"], np.int64)


def _read_links(run: Run, nodes: Ints) -> _Links:
    ends = [np.empty((3, 0), np.int64)]
    properties: list[tuple[str, int, Objects]] = []
    count = 0
    for of_one_type in records(run, "sync/read_links", nodes):
        sources, targets = of_one_type["sources"], of_one_type["targets"]
        ends.append(np.array([np.full(len(sources), Link[of_one_type["link"]]), sources, targets]))
        in_use = _columns_in_use(LINK_PROPERTIES[Link[of_one_type["link"]]], of_one_type["rows"])
        properties += [(name, count, column) for name, column in in_use]
        count += len(sources)
    values: Columns = defaultdict(lambda: np.empty(count, object))
    for name, first, column in properties:
        values[name][first : first + len(column)] = column
    link, source, target = np.concatenate(ends, axis=1)
    return _Links(link, source, target, dict(values))


def _columns_in_use(names: Sequence[str], rows: list[list[Any]]) -> Iterator[tuple[str, Objects]]:
    """The columns in which anything is set. Most are not, and would only take memory. A row may end early."""
    for name, column in zip(names, zip_longest(*rows), strict=False):
        if column.count(None) < len(column):
            yield name, objects(column)
