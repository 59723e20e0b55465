"""A large draft with a few nodes read again or added, at the cost of copying the columns that change."""

from dataclasses import replace

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.plan.draft import Draft
from ppneo.plan.values import Column


def patched(draft: Draft, fresh: Draft) -> Draft:
    """With the values and the links that the nodes of `fresh` have there. Those that are new are added.

    The others must have kept their labels. Columns that stay the same are shared, those of the links too.
    """
    is_new = draft.rows(fresh.handle) < 0
    grown = _with_nodes(draft, fresh.select(is_new)) if is_new.any() else draft
    amended = grown.with_values_of(fresh.select(~is_new))
    is_replaced = np.isin(draft.source, fresh.handle)
    if comparable_links(draft, np.flatnonzero(is_replaced)) == comparable_links(fresh, np.arange(len(fresh.link))):
        return amended
    return _with_links(amended, ~is_replaced, fresh)


def _with_nodes(draft: Draft, new: Draft) -> Draft:
    places = np.searchsorted(draft.handle, new.handle)
    return replace(
        draft,
        handle=np.insert(draft.handle, places, new.handle),
        kind=np.insert(draft.kind, places, new.kind),
        values={name: np.insert(draft.column(name), places, new.column(name)) for name in draft.values | new.values},
    )


def _with_links(draft: Draft, is_kept: Flags, fresh: Draft) -> Draft:
    def joined(column: Column, of_fresh: Column) -> Column:
        return np.concatenate([column[is_kept], of_fresh])

    return replace(
        draft,
        link=joined(draft.link, fresh.link),
        source=joined(draft.source, fresh.source),
        target=joined(draft.target, fresh.target),
        link_values={
            name: joined(draft.link_column(name), fresh.link_column(name))
            for name in draft.link_values | fresh.link_values
        },
    )


def comparable_links(draft: Draft, rows: Ints) -> list[str]:
    """Some links in a form that can be compared: as text, because 1, 1.0 and true differ to the validation."""
    ends = np.column_stack([draft.link[rows], draft.source[rows], draft.target[rows]]).tolist()
    records = [sorted(draft.link_record(row).items()) for row in rows.tolist()]
    return sorted(map(repr, zip(ends, records, strict=True)))
