"""A draft's links as files describe them: at their subject, which names the other end.

The subject is the source of most relationships, but a deliverable names its owner. `plan/model.py` declares which.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import RELATIONSHIPS, Kind, Link


class DraftLink(NamedTuple):
    """One link of a draft. Its ends are rows of that draft."""

    type: Link
    source: int
    target: int
    values: Record
    fits: bool = True
    """Whether its ends are the kinds of node that this relationship joins."""

    @property
    def subject(self) -> int:
        return self.target if RELATIONSHIPS[self.type].subject_is_target else self.source

    @property
    def other(self) -> int:
        return self.source if RELATIONSHIPS[self.type].subject_is_target else self.target


def links_of(draft: Draft) -> Iterator[DraftLink]:
    """Every link, in the draft's order."""
    kinds = [Kind(kind) for kind in draft.kind.tolist()]
    types = map(Link, draft.link.tolist())
    sources, targets = draft.rows(draft.source).tolist(), draft.rows(draft.target).tolist()
    for index, (type, source, target) in enumerate(zip(types, sources, targets, strict=True)):
        fits = RELATIONSHIPS[type].fits(kinds[source], kinds[target])
        yield DraftLink(type, source, target, draft.link_record(index), fits)
