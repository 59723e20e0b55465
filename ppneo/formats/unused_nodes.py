"""Leaves out of an export the unused people, calendars and roles that the file could not hold.

No job needs them, and they may be another program's, so they must never stop an export.
"""

from collections import Counter
from itertools import compress

import numpy as np

from ppneo.arrays import Flags
from ppneo.formats.findings import Findings
from ppneo.plan.draft import Draft
from ppneo.plan.model import JOB, Kind, Link

_NOUNS = {Kind.PERSON: "people", Kind.CALENDAR: "calendars", Kind.ROLE: "roles"}


def without_unwritable(draft: Draft, findings: Findings) -> Draft:
    """Leave out each unused node that no plan file could hold, and count it in the findings."""
    ids, names = draft.column("id").tolist(), draft.column("name").tolist()
    unused = _unused(draft)
    is_contested = _has_contested_id(draft, unused)
    keep = np.ones(len(draft), np.bool_)
    for row in np.flatnonzero(unused).tolist():
        kind, id = Kind(int(draft.kind[row])), ids[row]
        if kind not in _NOUNS:
            reason = "nodes with several of the plan's labels"
        elif not isinstance(id, str) or not id or is_contested[row]:
            reason = f"{_NOUNS[kind]} without an id of their own in text"
        elif isinstance(names[row], list):
            reason = f"{_NOUNS[kind]} whose name is a list"
        else:
            continue
        keep[row] = False
        findings.leave_out(reason)
    return draft.subgraph(keep)


def without_unfollowed_calendars(draft: Draft, findings: Findings) -> Draft:
    """For an outline, which needs every calendar's hours. Nothing has checked those of one that nothing follows."""
    unfollowed = _unused(draft) & (draft.kind == Kind.CALENDAR)
    findings.leave_out("calendars that nothing follows", int(unfollowed.sum()))
    return draft.subgraph(~unfollowed)


def _has_contested_id(draft: Draft, unused: Flags) -> Flags:
    """Whether each node shares its id with another of its kind.

    If the plan uses only one of them, that one keeps it.
    """
    holds_a_needed_role = (draft.link == Link.HAS_ROLE) & ~unused[draft.rows(draft.target)]
    is_used = ~unused | np.isin(draft.handle, draft.source[holds_a_needed_role])
    keys = list(zip(draft.kind.tolist(), map(repr, draft.column("id")), strict=True))
    among_all, among_used = Counter(keys), Counter(compress(keys, is_used))
    return np.array([(among_used if used else among_all)[key] > 1 for key, used in zip(keys, is_used, strict=True)])


def _unused(draft: Draft) -> Flags:
    """All but the jobs, the roles linked to one, and the calendars that a job, a role or its person follows."""
    needed = draft.having(JOB)
    source, target = draft.rows(draft.source), draft.rows(draft.target)
    touches_job = needed[source] | needed[target]
    is_role = draft.having(Kind.ROLE)
    for end in (source, target):
        needed[end[touches_job & is_role[end]]] = True
    is_follower = draft.having(JOB | Kind.ROLE)
    is_follower[source[(draft.link == Link.HAS_ROLE) & is_role[target]]] = True
    follows = (draft.link == Link.FOLLOWS) & is_follower[source]
    needed[target[follows & draft.having(Kind.CALENDAR)[target]]] = True
    return ~needed
