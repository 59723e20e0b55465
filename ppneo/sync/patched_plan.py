"""A cached plan with a few nodes read again, without grouping or fingerprinting all the others again."""

from dataclasses import replace

import numpy as np

from ppneo.arrays import NONE, Ints
from ppneo.plan.draft import Draft
from ppneo.plan.model import JOB, Link
from ppneo.plan.patching import patched
from ppneo.store import fingerprints
from ppneo.sync.grouping import Grouping, connected_pieces
from ppneo.sync.plan_cache import StoredPlan


def patched_plan(old: StoredPlan, fresh: Draft) -> StoredPlan | None:
    """The plan with the values and links of these nodes, which may be new jobs. What it shares must be as it was.

    None if a node has other labels, another id or another key, or if the edit may join or part components.
    """
    row = old.draft.rows(fresh.handle)
    is_new = row == NONE
    if _identities(fresh, np.flatnonzero(~is_new)) != _identities(old.draft, row[~is_new]):
        return None
    draft = patched(old.draft, fresh)
    has_same_structure = draft.handle is old.draft.handle and draft.source is old.draft.source
    grouping = old.grouping if has_same_structure else _regrouped(old, draft, fresh, fresh.select(is_new))
    if grouping is None:
        return None
    node_fingerprints = np.insert(old.fingerprints, np.searchsorted(old.draft.handle, fresh.handle[is_new]), 0)
    node_fingerprints[draft.rows(fresh.handle)] = fingerprints.of_plan(fresh, old.shared, old.repeated)
    return replace(old, draft=draft, fingerprints=node_fingerprints, grouping=grouping)


def truly_edited(old: StoredPlan, fresh: Draft) -> Ints:
    """Those of these nodes that are new or differ. A mark also names nodes that an edit has only linked something to.

    A role that has only come to own new jobs does not count, since that concerns nothing but those.
    """
    is_kept = (fresh.link != Link.OWNS) | (old.draft.rows(fresh.target) != NONE)
    without_new_ownerships = replace(
        fresh,
        link=fresh.link[is_kept],
        source=fresh.source[is_kept],
        target=fresh.target[is_kept],
        link_values={name: column[is_kept] for name, column in fresh.link_values.items()},
    )
    row = old.draft.rows(fresh.handle)
    differs = fingerprints.of_plan(without_new_ownerships, old.shared, old.repeated) != old.fingerprints[row]
    # A link that is as it was still means something else if its target has only now become part of the plan.
    is_new = row == NONE
    links_to_new = np.isin(fresh.handle, fresh.source[is_kept & np.isin(fresh.target, fresh.handle[is_new])])
    edited: Ints = fresh.handle[differs | is_new | links_to_new]
    return edited


def _identities(draft: Draft, rows: Ints) -> str:
    return repr([column[rows].tolist() for column in (draft.kind, draft.column("id"), draft.column("component"))])


def _regrouped(old: StoredPlan, draft: Draft, fresh: Draft, new: Draft) -> Grouping | None:
    """The grouping of a single component that has other nodes or links. None unless it stays one, by itself."""
    keys, new_keys = old.grouping.keys, set(new.column("component").tolist())
    leads_outside = (draft.rows(fresh.target) == NONE) & (fresh.link != Link.FOLLOWS)
    if len(keys) > 1 or leads_outside.any() or not new.having(JOB).all() or not new_keys <= {*keys, ""}:
        return None
    is_disconnected = bool(connected_pieces(draft, old.shared).any())
    # A node without a key belongs to the component only by its links.
    if is_disconnected and "" in new_keys:
        return None
    component = np.zeros(len(draft), np.int64)
    return Grouping(component, keys, np.array([is_disconnected]), write_group=component)
