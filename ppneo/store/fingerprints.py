"""A number for each node that changes whenever the node does. Those of a component add up to its own."""

import marshal
from collections.abc import Collection, Iterable
from itertools import repeat

import numpy as np

from ppneo.arrays import Ints, Objects
from ppneo.plan.draft import Draft
from ppneo.plan.hashing import combine, of_bytes
from ppneo.plan.model import LINK_PROPERTIES, PROPERTIES, Kind, Link
from ppneo.store.plans import SCHEDULED_BY

# The last version of marshal that writes equal values as equal bytes.
_MARSHAL = 2


def of_plan(draft: Draft, calendars: Draft, repeated: Collection[tuple[str, str]]) -> Ints:
    """Covers a node's labels, its properties, its links and calendar, and whether its id is used twice."""
    prints = combine(draft.handle, draft.kind, of_rows(draft.column(name) for name in SCHEDULED_BY))
    links = combine(draft.link, draft.source, draft.target)
    described = draft.link == Link.DEPENDS_ON
    links[described] = combine(
        links[described], of_rows(draft.link_column(name)[described] for name in LINK_PROPERTIES)
    )
    if len(calendars):
        follows = (draft.link == Link.FOLLOWS) & (calendars.rows(draft.target) >= 0)
        shared = np.array([("Calendar", id) in repeated for id in calendars.column("id")])
        each = of_rows(map(calendars.column, PROPERTIES[Kind.CALENDAR])) + shared
        links[follows] = combine(links[follows], each[calendars.rows(draft.target[follows])])
    np.add.at(prints, draft.rows(draft.source), links)
    if twice := {id for _, id in repeated}:
        prints += combine(draft.handle) * np.array([id in twice for id in draft.column("id")], np.int64)
    return prints


def of_rows(columns: Iterable[Objects]) -> Ints:
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return of_bytes(map(marshal.dumps, rows, repeat(_MARSHAL)))
