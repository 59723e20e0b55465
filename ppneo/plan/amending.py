"""A plan after an edit of some jobs' values, without validating all the others again."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft
from ppneo.plan.model import Link
from ppneo.plan.plan import Plan

_VALUES = ("sequential", "position", "priority", "deadline", "release_at", "fixed_start", "work", "started", "done")


def amend(plan: Plan, draft: Draft, edited: Ints, validate: Callable[[Draft], Plan]) -> Plan | None:
    """The plan of a draft that differs from this plan's only in the values, other than ids, of the edited nodes.

    Columns that stay the same are shared. None where the edit may reach further: if it is to a role, makes or
    mends a fault, or reopens done work, whose links were never read.
    """
    part = validate(draft.select(np.isin(draft.handle, _surroundings(draft, edited))))
    jobs, in_part = (np.flatnonzero(np.isin(each.handle, edited)) for each in (plan, part))
    faulty = plan.faults.keys() & jobs.tolist() or part.faults.keys() & in_part.tolist()
    if len(jobs) < len(edited) or faulty or (plan.done[jobs] & ~part.done[in_part]).any():
        return None

    def amended(column: NDArray[Any], of_part: NDArray[Any]) -> Any:
        if column[jobs].tobytes() != of_part[in_part].tobytes():
            column = column.copy()
            column[jobs] = of_part[in_part]
        return column

    pace = replace(plan.pace, duration=amended(plan.pace.duration, part.pace.duration))
    return replace(plan, pace=pace, **{name: amended(getattr(plan, name), getattr(part, name)) for name in _VALUES})


def _surroundings(draft: Draft, edited: Ints) -> Ints:
    """The edited nodes, what they link to, and the owners of both: all that their validation looks at."""
    near = np.append(edited, draft.target[np.isin(draft.source, edited)])
    return np.append(near, draft.source[(draft.link == Link.OWNS) & np.isin(draft.target, near)])
