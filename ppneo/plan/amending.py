"""A plan after an edit of some jobs' values, without validating all the others again."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft
from ppneo.plan.model import Link
from ppneo.plan.plan import Plan
from ppneo.plan.values import Column

# Which jobs and links there are does not change here, so these columns of a plan cannot either.
_STRUCTURE = ("id_hash", "handle", "is_deliverable", "role", "crew", "clock", "clock_hash", "blocks_contents")


def amend(plan: Plan, draft: Draft, edited: Ints, validate: Callable[[Draft], Plan]) -> Plan | None:
    """The plan of a draft that differs from this plan's only in the values, other than ids, of the edited nodes.

    Columns that stay the same are shared, which tells the engine what it can reuse. The answer is None where the edit
    may reach further: if it is to a role, makes or mends a fault, changes whose time a job takes, or reopens done work,
    whose links were never read.
    """
    nearby = validate(draft.select(np.isin(draft.handle, _surroundings(draft, edited))))
    jobs = np.flatnonzero(np.isin(plan.handle, edited))
    jobs_nearby = np.flatnonzero(np.isin(nearby.handle, edited))

    edits_a_role = len(jobs) < len(edited)
    involves_a_fault = plan.faults.keys() & jobs.tolist() or nearby.faults.keys() & jobs_nearby.tolist()
    if edits_a_role or involves_a_fault:
        return None
    reopens_work = (plan.done[jobs] & ~nearby.done[jobs_nearby]).any()
    if reopens_work or _may_take_other_time(plan, jobs, nearby, jobs_nearby):
        return None

    def amended(column: Column, of_nearby: Column) -> Column:
        # Bytes are compared because NaN differs from itself.
        if column[jobs].tobytes() == of_nearby[jobs_nearby].tobytes():
            return column
        changed = column.copy()
        changed[jobs] = of_nearby[jobs_nearby]
        return changed

    columns: dict[str, Any] = {
        name: amended(column, getattr(nearby, name))
        for name, column in vars(plan).items()
        if isinstance(column, np.ndarray) and name not in _STRUCTURE
    }
    inputs = {name: amended(column, nearby.inputs[name]) for name, column in plan.inputs.items()}
    return replace(plan, inputs=inputs, **columns)


def _may_take_other_time(plan: Plan, jobs: Ints, nearby: Plan, jobs_nearby: Ints) -> bool:
    """Whether the jobs' crews, clocks or options may differ between the two plans."""
    has_other_clock = plan.clock_hash[plan.clock[jobs]] != nearby.clock_hash[nearby.clock[jobs_nearby]]
    counts_other_hours = plan.is_duration[jobs] != nearby.is_duration[jobs_nearby]
    return bool((has_other_clock | counts_other_hours | np.isin(jobs, plan.options.job)).any())


def _surroundings(draft: Draft, edited: Ints) -> Ints:
    """The edited nodes, what they link to, and the owners of both: all that their validation looks at."""
    linked = draft.target[np.isin(draft.source, edited)]
    near = np.append(edited, linked)
    owners = draft.source[(draft.link == Link.OWNS) & np.isin(draft.target, near)]
    return np.append(near, owners)
