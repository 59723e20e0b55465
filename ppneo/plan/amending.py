"""A plan after an edit of some jobs, without validating all the others again.

Only the edited jobs and their surroundings are validated, as a small plan. Its rows then replace those of the large
one, or are put in between them. That costs a copy of each column that changes.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ppneo.arrays import NONE, Ints, find, with_last
from ppneo.plan.dependencies import Dependencies
from ppneo.plan.draft import Draft
from ppneo.plan.links import Pairs
from ppneo.plan.model import Link
from ppneo.plan.plan import Plan
from ppneo.plan.values import Column

_Links = TypeVar("_Links", Pairs, Dependencies)
# Each of these is a number in a table of the plan, so the small plan's must be translated.
_NUMBERED = ("role", "crew", "clock")
_MISSING = -2
"""In place of a crew or a clock that the large plan does not have."""


class _Edit(NamedTuple):
    """The edited jobs, in the order of their ids."""

    nearby: Plan
    """They and their surroundings."""
    job_nearby: Ints
    job: Ints
    """Their places in the large plan."""


def amend(
    plan: Plan, draft: Draft, edited: Ints, validate: Callable[[Draft], Plan], *, has_same_links: bool
) -> Plan | None:
    """The plan of a draft that differs from this plan's only in the edited nodes and in the links that leave them.

    They may be new. Those that are not must have kept their labels and ids. `has_same_links` says whether
    every link of the draft is as it was.

    Columns that stay the same are shared, which tells the engine what it can reuse. The answer is None where the edit
    may reach further: if it is to a role, makes or mends a fault, involves candidates, or changes which crews and
    clocks there are.
    """
    nearby = validate(draft.select(np.isin(draft.handle, _surroundings(draft, edited))))
    job_nearby = np.flatnonzero(np.isin(nearby.handle, edited))
    edits_a_role = len(job_nearby) < len(edited)
    if edits_a_role or _has_fault_or_options(nearby, job_nearby):
        return None

    is_new = ~np.isin(nearby.handle[job_nearby], plan.handle[np.isin(plan.handle, edited)])
    grown = _with_room_for(plan, nearby, job_nearby[is_new])
    if grown is None:
        return None
    in_plan = np.array([bisect_left(grown.ids, id) for id in nearby.ids], np.int64)
    edit = _Edit(nearby, job_nearby, in_plan[job_nearby])
    numbered = _translated(grown, edit, has_same_links=has_same_links)
    if _has_fault_or_options(grown, edit.job) or _changes_a_table(grown, edit, numbered):
        return None
    # A job without an id of its own cannot be found by it.
    if not np.array_equal(with_last(grown.handle, NONE)[in_plan], nearby.handle):
        return None

    of_nearby = {name: column[job_nearby] for name, column in _by_job(nearby).items()} | numbered
    columns: dict[str, Any] = {name: _amended(each, edit.job, of_nearby[name]) for name, each in _by_job(grown).items()}
    return replace(
        grown,
        inputs={name: _amended(each, edit.job, nearby.inputs[name][job_nearby]) for name, each in grown.inputs.items()},
        inside=_relinked(grown.inside, nearby.inside, edit, in_plan),
        dependencies=_relinked(grown.dependencies, nearby.dependencies, edit, in_plan),
        **columns,
    )


def _surroundings(draft: Draft, edited: Ints) -> Ints:
    """The edited nodes, what they link to, and the owners of both: all that their validation looks at."""
    linked = draft.target[np.isin(draft.source, edited)]
    near = np.append(edited, linked)
    owners = draft.source[(draft.link == Link.OWNS) & np.isin(draft.target, near)]
    return np.append(near, owners)


def _has_fault_or_options(plan: Plan, jobs: Ints) -> bool:
    return bool(plan.faults.keys() & jobs.tolist() or np.isin(jobs, plan.options.job).any())


def _by_job(plan: Plan) -> dict[str, Column]:
    """The fields that are a column by job."""
    return {name: each for name, each in vars(plan).items() if isinstance(each, np.ndarray) and name != "clock_hash"}


def _with_room_for(plan: Plan, nearby: Plan, new_jobs: Ints) -> Plan | None:
    """The plan with these jobs of the small one in it, still without links or a crew. None if an id is taken."""
    if not len(new_jobs):
        return plan
    new_ids = [nearby.ids[job] for job in new_jobs.tolist()]
    places = [bisect_left(plan.ids, id) for id in new_ids]
    if any(plan.ids[place : place + 1] == [id] for place, id in zip(places, new_ids, strict=True)):
        return None
    ids = plan.ids[: places[0]]
    for id, place, following in zip(new_ids, places, [*places[1:], len(plan)], strict=True):
        ids.append(id)
        ids += plan.ids[place:following]
    moved_to = np.delete(np.arange(len(ids)), places + np.arange(len(places)))

    def inserted(column: Column, of_nearby: Column | None) -> Column:
        return np.insert(column, places, NONE if of_nearby is None else of_nearby[new_jobs])

    columns: dict[str, Any] = {
        name: inserted(column, None if name in _NUMBERED else getattr(nearby, name))
        for name, column in _by_job(plan).items()
    }
    return replace(
        plan,
        ids=ids,
        inputs={name: inserted(column, nearby.inputs[name]) for name, column in plan.inputs.items()},
        options=plan.options._replace(job=moved_to[plan.options.job]),
        teams=plan.teams._replace(job=moved_to[plan.teams.job]),
        inside=_renumbered(plan.inside, moved_to),
        dependencies=_renumbered(plan.dependencies, moved_to),
        faults=dict(zip(moved_to[list(plan.faults)].tolist(), plan.faults.values(), strict=True)),
        **columns,
    )


def _translated(plan: Plan, edit: _Edit, *, has_same_links: bool) -> dict[str, Ints]:
    """The role, the crew and the clock of each edited job, in the numbers of the large plan."""
    nearby, job_nearby, job = edit
    roles = _places(plan.roles.handle, nearby.roles.handle)
    crews = _places(plan.crews.fingerprint, nearby.crews.fingerprint)

    # Two clocks may have equal hours, so a hash does not tell which is meant. Mostly a role does.
    clocks = np.full(len(nearby.clock_hash), _MISSING)
    clocks[nearby.roles.clock], clocks[NONE] = plan.roles.clock[roles], NONE
    clock, old_clock = clocks[nearby.clock[job_nearby]], plan.clock[job]
    has_same_hours = plan.clock_hash[old_clock] == nearby.clock_hash[nearby.clock[job_nearby]]
    return {
        "role": with_last(roles, NONE)[nearby.role[job_nearby]],
        "crew": with_last(crews, NONE)[nearby.crew[job_nearby]],
        "clock": np.where(has_same_hours & has_same_links, old_clock, clock),
    }


def _places(identities: Ints, wanted: Ints) -> Ints:
    """Where each of a few wanted ones stands among many, which are in no order; or _MISSING."""
    candidates = np.flatnonzero(np.isin(identities, wanted))
    candidates = candidates[np.argsort(identities[candidates])]
    return with_last(candidates, _MISSING)[find(identities[candidates], wanted)]


def _changes_a_table(plan: Plan, edit: _Edit, numbered: dict[str, Ints]) -> bool:
    """Whether validating everything might give other crews, clocks or teams, or give them in another order.

    The crew and the clock of each role's usual work are always there, whichever jobs have them.
    """

    def stays_usual(name: str, usual: Ints) -> bool:
        old, new = getattr(plan, name)[edit.job], numbered[name]
        is_usual = np.isin([old, new], with_last(usual, NONE)).all(axis=0)
        return bool((is_usual | (old == new)).all())

    def shares(of: Plan, jobs: Ints) -> list[float]:
        shares: list[float] = of.teams.share[np.isin(of.teams.job, jobs)].tolist()
        return shares

    return not (
        stays_usual("crew", np.arange(len(plan.roles.ids)))
        and stays_usual("clock", plan.roles.clock)
        and shares(plan, edit.job) == shares(edit.nearby, edit.job_nearby)
    )


def _amended(column: Column, rows: Ints, values: Column) -> Column:
    # Bytes are compared because NaN differs from itself.
    if column[rows].tobytes() == values.tobytes():
        return column
    changed = column.copy()
    changed[rows] = values
    return changed


def _relinked(links: _Links, links_nearby: _Links, edit: _Edit, in_plan: Ints) -> _Links:
    """With the links that the edited jobs have now. `in_plan` is the place of each job of the small plan."""
    is_edited = np.isin(links_nearby.job, edit.job_nearby)
    new = _renumbered(links_nearby, in_plan)
    new_columns = [column[is_edited] for column in new]
    old_rows = np.flatnonzero(np.isin(links.job, edit.job))
    if all(np.array_equal(column[old_rows], of_new) for column, of_new in zip(links, new_columns, strict=True)):
        return links
    places = np.searchsorted(np.delete(links.job, old_rows), new.job[is_edited])
    columns: list[Column] = [
        np.insert(np.delete(column, old_rows), places, of_new)
        for column, of_new in zip(links, new_columns, strict=True)
    ]
    return type(links)(*columns)


def _renumbered(links: _Links, new_job: Ints) -> _Links:
    return links._replace(job=new_job[links.job], other=new_job[links.other])
