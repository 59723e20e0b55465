"""A number for each node that changes whenever its part of the plan does. A component's is the sum of its nodes'."""

import marshal
from collections.abc import Iterable
from itertools import repeat

import numpy as np

from ppneo.arrays import Ints, Objects
from ppneo.plan.draft import Draft
from ppneo.plan.hashing import combine, of_bytes
from ppneo.plan.model import SCHEDULED, Kind, Link
from ppneo.plan.properties import LINK_PROPERTIES, PROPERTIES, scheduling_inputs
from ppneo.plan.validation import RepeatedIds

# A node's name is read only if it has no id, and then its problem mentions it.
_INPUTS = [*dict.fromkeys(name for kind in SCHEDULED for name in scheduling_inputs(kind)), "name"]
# The last version of marshal that writes equal values as equal bytes.
_MARSHAL_VERSION = 2


def of_plan(draft: Draft, calendars: Draft, repeated: RepeatedIds) -> Ints:
    """Covers a node's labels, its inputs, the links that leave it, its calendar, and whether its id is used twice."""
    fingerprints = combine(draft.handle, draft.kind, of_rows(map(draft.column, _INPUTS)))
    np.add.at(fingerprints, draft.rows(draft.source), _of_links(draft, calendars, repeated))
    if used_twice := {id for _, id in repeated}:
        is_repeated = np.array([id in used_twice for id in draft.column("id")], np.int64)
        fingerprints += combine(draft.handle) * is_repeated
    return fingerprints


def of_rows(columns: Iterable[Objects]) -> Ints:
    """A hash of each row of some columns of plain values."""
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return of_bytes(map(marshal.dumps, rows, repeat(_MARSHAL_VERSION)))


def _of_links(draft: Draft, calendars: Draft, repeated: RepeatedIds) -> Ints:
    links = combine(draft.link, draft.source, draft.target)

    is_dependency = draft.link == Link.DEPENDS_ON
    properties = of_rows(draft.link_column(name)[is_dependency] for name in LINK_PROPERTIES)
    links[is_dependency] = combine(links[is_dependency], properties)

    if len(calendars):
        is_repeated = np.array([("Calendar", id) in repeated for id in calendars.column("id")])
        contents = of_rows(map(calendars.column, PROPERTIES[Kind.CALENDAR])) + is_repeated
        calendar = calendars.rows(draft.target)
        follows = (draft.link == Link.FOLLOWS) & (calendar >= 0)
        links[follows] = combine(links[follows], contents[calendar[follows]])
    return links
