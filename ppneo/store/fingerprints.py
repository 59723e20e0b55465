"""A number for each node that changes whenever its part of the plan does. A component's is the sum of its nodes'."""

import marshal
from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from ppneo.arrays import Ints, Objects, totals
from ppneo.plan.draft import Columns, Draft, is_set
from ppneo.plan.hashing import combine, of_bytes
from ppneo.plan.model import SCHEDULED, Kind, Link
from ppneo.plan.properties import ALL_LINK_PROPERTIES, INPUT_BY_NAME, PROPERTIES, scheduling_inputs
from ppneo.plan.validation import RepeatedIds

# A node's name is read only if it has no id, and then its problem mentions it.
_INPUTS = [*dict.fromkeys(name for kind in SCHEDULED for name in scheduling_inputs(kind)), "name"]
_COMMON_INPUTS = [name for name in _INPUTS if INPUT_BY_NAME[name].is_common]
_OTHER_INPUTS = [name for name in _INPUTS if name not in _COMMON_INPUTS]
# The last version of marshal that writes equal values as equal bytes.
_MARSHAL_VERSION = 2


def of_plan(draft: Draft, shared: Draft, repeated: RepeatedIds) -> Ints:
    """Covers a node's labels, inputs, calendar and people, the links that leave it, and whether its id repeats."""
    fingerprints = combine(draft.handle, draft.kind, of_rows(map(draft.column, _COMMON_INPUTS)))
    fingerprints += _where_set(fingerprints, draft.values, _OTHER_INPUTS)
    of_shared = _of_shared(shared, repeated)
    np.add.at(fingerprints, draft.rows(draft.source), _of_links(draft, shared, of_shared))

    role = draft.rows(shared.target)
    holds = (shared.link == Link.HAS_ROLE) & (role >= 0)
    np.add.at(fingerprints, role[holds], combine(shared.target[holds], of_shared[shared.rows(shared.source[holds])]))
    if used_twice := {id for _, id in repeated}:
        is_repeated = np.array([id in used_twice for id in draft.column("id")], np.int64)
        fingerprints += combine(draft.handle) * is_repeated
    return fingerprints


def of_rows(columns: Iterable[Objects]) -> Ints:
    """A hash of each row of some columns of plain values."""
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return of_bytes(map(marshal.dumps, rows, repeat(_MARSHAL_VERSION)))


def _where_set(seeds: Ints, columns: Columns, names: Sequence[str]) -> Ints:
    """A hash of each row's seed and its values in these columns, or 0 if it has none. Most rows have none."""
    hashes = np.zeros(len(seeds), np.int64)
    for place, name in enumerate(names):
        if name in columns:
            rows = np.flatnonzero(is_set(columns[name]))
            hashes[rows] += combine(seeds[rows] + place, of_rows([columns[name][rows]]))
    return hashes


def _of_shared(shared: Draft, repeated: RepeatedIds) -> Ints:
    """For each calendar its contents, and for each person who they are and the contents of their calendar."""
    names = zip(shared.kind.tolist(), shared.column("id"), strict=True)
    is_repeated = np.array([(Kind(kind).label, id) in repeated for kind, id in names], np.int64)
    contents = combine(shared.handle, of_rows(map(shared.column, PROPERTIES[Kind.CALENDAR])) + is_repeated)
    calendar = shared.rows(shared.target)
    follows = (shared.link == Link.FOLLOWS) & (calendar >= 0)
    return contents + totals(shared.rows(shared.source[follows]), combine(contents[calendar[follows]]), len(shared))


def _of_links(draft: Draft, shared: Draft, of_shared: Ints) -> Ints:
    links = combine(draft.link, draft.source, draft.target)
    links += _where_set(links, draft.link_values, ALL_LINK_PROPERTIES)
    calendar = shared.rows(draft.target)
    follows = (draft.link == Link.FOLLOWS) & (calendar >= 0)
    links[follows] = combine(links[follows], of_shared[calendar[follows]])
    return links
