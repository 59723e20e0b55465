"""The ways in which each job can be done: by whom, and with how much of them.

An activity is done by all the roles that it is assigned to, or else by one of its candidates, or else by its
deliverable's owner. For queries, that rule is `cypher/fragments/roles_of.cypher`.

Mode j belongs to job j. After those comes a mode for each candidate of the activities that leave the choice open.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, find, is_first_of_run, pack_pairs
from ppneo.plan.draft import objects
from ppneo.plan.links import Links, ToRoles
from ppneo.plan.properties import TURN_ROLE
from ppneo.plan.times import HOUR, NEVER
from ppneo.plan.values import Reader, quote


class Members(NamedTuple):
    """The roles that work together in each mode, by mode and then by role."""

    mode: Ints
    role: Ints
    units: Floats


class Modes(NamedTuple):
    job: Ints
    is_duration: Flags
    """Whether its hours are `duration_hours`."""
    estimate: Ints
    remaining: Ints
    """The seconds that are left, of work or of duration."""
    members: Members
    has_candidates: Flags
    """By job, as is `owner`."""
    owner: Ints

    def first_role(self) -> Ints:
        """For each mode the member with the lowest id, or NONE."""
        role = np.full(len(self.job), NONE)
        is_first = is_first_of_run(self.members.mode)
        role[self.members.mode[is_first]] = self.members.role[is_first]
        return role


def read_modes(jobs: Reader, roles: Reader, links: Links, is_open: Flags) -> Modes:
    """The roles must have been read, since their faults pass to the open work that needs them."""
    job_count = len(is_open)
    candidates = links.candidates()
    assignees = _with_choices_of_improve(jobs, roles, links.assignees(), candidates)
    is_assigned, has_candidates = (np.bincount(each.job, minlength=job_count) > 0 for each in (assignees, candidates))
    owner, left_to = links.owners(names_its_roles=is_assigned | has_candidates)
    is_duration = jobs.given("duration_hours")
    _refuse_work_beside_duration(jobs, candidates, is_duration)

    is_pinned = _pinned(jobs, roles, assignees, candidates, is_open)
    is_free = ~is_assigned[candidates.job]
    job = np.concatenate([np.arange(job_count), candidates.job[is_free]])
    mode_of_candidate = np.where(is_free, job_count + np.cumsum(is_free) - 1, candidates.job)

    estimate = np.where(is_duration, jobs.read("duration_hours"), jobs.read("work_hours"))[job]
    has_own_estimate = (is_free | is_pinned) & ~np.isnan(candidates.number)
    estimate[mode_of_candidate[has_own_estimate]] = np.rint(candidates.number[has_own_estimate] * HOUR)
    unspent = np.maximum(estimate - jobs.read("spent_hours")[job], 0)
    remaining = np.where(jobs.given("remaining_hours")[job], jobs.read("remaining_hours")[job], unspent)

    members = _members(assignees, only_role=np.concatenate([left_to, candidates.role[is_free]]))
    _refuse_unusable_roles(jobs, roles, members, job[members.mode], is_open)
    return Modes(job, is_duration[job], estimate, remaining, members, has_candidates, owner)


def _with_choices_of_improve(jobs: Reader, roles: Reader, assignees: ToRoles, candidates: ToRoles) -> ToRoles:
    """The candidate that `improve` chose counts as assigned, for as long as the activity has a turn and no assignment.

    The choice lapses if the role has a fault or a last day, since another candidate might then save the work.
    """
    if TURN_ROLE not in jobs.draft.values:
        return assignees
    job, role = candidates.job, candidates.role
    is_named = jobs.draft.column(TURN_ROLE)[jobs.rows[job]] == objects(roles.ids)[role]
    is_dependable = (roles.read("available_until")[role] == NEVER) & ~np.isin(role, list(roles.faults))
    holds = is_named & is_dependable & jobs.given("turn")[job] & ~np.isin(job, assignees.job)
    job, role = np.append(assignees.job, job[holds]), np.append(assignees.role, role[holds])
    units = np.append(assignees.number, np.full(holds.sum(), np.nan))
    by_job = np.argsort(job, kind="stable")
    return ToRoles(job[by_job], role[by_job], units[by_job])


def _members(assignees: ToRoles, only_role: Ints) -> Members:
    """The assignees, and by mode the one role that does it wholly, or NONE."""
    alone = np.flatnonzero(only_role != NONE)
    mode = np.concatenate([assignees.job, alone])
    role = np.concatenate([assignees.role, only_role[alone]])
    units = np.concatenate([np.nan_to_num(assignees.number, nan=1), np.ones(len(alone))])
    order = np.argsort(mode, kind="stable")
    return Members(mode[order], role[order], units[order])


def _pinned(jobs: Reader, roles: Reader, assignees: ToRoles, candidates: ToRoles, is_open: Flags) -> Flags:
    """Whether each candidate is the one that its activity is assigned to. Any other assignment contradicts them."""
    is_pinned = np.zeros(len(candidates.job), np.bool_)
    rows = np.flatnonzero(np.isin(assignees.job, candidates.job))
    job, role = assignees.job[rows], assignees.role[rows]
    candidate = find(pack_pairs(candidates.job, candidates.role), pack_pairs(job, role))
    is_pinned[candidate[candidate != NONE]] = True
    for index in np.flatnonzero((candidate == NONE) & is_open[job]).tolist():
        jobs.fault(
            int(job[index]),
            f"is assigned to {quote(roles.ids[role[index]])}, which is not among its candidates; "
            "make that role a candidate, or remove the assignment or the candidates",
        )
    for index in np.flatnonzero(~is_first_of_run(job) & is_open[job]).tolist():
        jobs.fault(
            int(job[index]),
            "is assigned to several roles, though only one of its candidates does it; "
            "keep one assignment, or remove the candidates",
        )
    return is_pinned


def _refuse_work_beside_duration(jobs: Reader, candidates: ToRoles, is_duration: Flags) -> None:
    for job in np.flatnonzero(is_duration & jobs.given("work_hours")).tolist():
        jobs.fault(job, "has both work_hours and duration_hours; keep one")
    for job in candidates.job[is_duration[candidates.job] & ~np.isnan(candidates.number)].tolist():
        jobs.fault(job, "has duration_hours, and a candidate with work_hours; keep one")


def _refuse_unusable_roles(jobs: Reader, roles: Reader, members: Members, job: Ints, is_open: Flags) -> None:
    """`job` goes by member."""
    matters = is_open[job]
    jobs.inherit_faults(roles, job[matters], members.role[matters], "cannot be done by its role")
    capacity = roles.read("capacity")[members.role]
    for member in np.flatnonzero(matters & (members.units > capacity)).tolist():
        jobs.fault(
            int(job[member]),
            f"takes {members.units[member]:g} units of role {quote(roles.ids[members.role[member]])}, which has a "
            f"capacity of {capacity[member]:g}; lower the units or raise the capacity",
        )
