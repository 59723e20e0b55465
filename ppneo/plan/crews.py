"""Crews: what an activity takes while it runs, and in which hours.

A resource is a role, or a person with a calendar; the people are numbered after the roles. A crew needs an amount of
one or more resources, on one clock. Activities with the same needs share a crew. Crew r is role r at its usual work.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, is_first_of_run, matches, pack_pairs, totals, unpack_pairs
from ppneo.plan.hashing import combine, of_bytes
from ppneo.plan.modes import Members, Modes
from ppneo.plan.people import Holders
from ppneo.plan.times import NEVER
from ppneo.plan.values import Reader, quote
from ppneo.plan.working_time import WorkingTime

WHOLE = 10**9
"""The amount that stands for one unit. Amounts are whole numbers, so that they add up without an error."""
_FLOAT_ERROR = 1e-3


class Crews(NamedTuple):
    first: Ints
    """Crew c has the needs from `first[c]` up to `first[c + 1]`, its roles before its people."""
    resource: Ints
    """By need, as is `amount`."""
    amount: Ints
    clock: Ints
    """By crew, as are the next three."""
    available_from: Ints
    available_until: Ints
    fingerprint: Ints
    """Equal for equal crews, in any version of a plan."""
    capacity: Ints
    """By resource, as are the next two."""
    resource_hash: Ints
    resource_ids: list[str]

    @property
    def crew_of_need(self) -> Ints:
        return np.repeat(np.arange(len(self.clock)), np.diff(self.first))


class _Needs(NamedTuple):
    """Of the rows that may become crews, by row and then by resource."""

    row: Ints
    resource: Ints
    amount: Ints


def form_crews(roles: Reader, people: Reader, holders: Holders, modes: Modes, time: WorkingTime) -> tuple[Crews, Ints]:
    """The plan's crews, and that of each mode, or NONE."""
    role_count = len(roles.ids)
    crew_of_mode = modes.first_role()
    unusual = _unusual_modes(modes, holders, time)

    # There is a row for each role's usual work, and then one for each unusual mode.
    which, member = matches(modes.members.mode, unusual)
    members = Members(
        mode=np.concatenate([np.arange(role_count), role_count + which]),
        role=np.concatenate([np.arange(role_count), modes.members.role[member]]),
        units=np.concatenate([np.ones(role_count), modes.members.units[member]]),
    )
    role_capacity = np.nan_to_num(roles.read("capacity"), nan=1)
    needs = _needs(members, np.concatenate([time.role_rate, time.effort[member]]), holders, role_capacity)
    clock = np.concatenate([time.role_clock, time.clock[unusual]])

    ids = [*roles.ids, *people.ids]
    handles = np.concatenate([roles.draft.handle[roles.rows], people.draft.handle[people.rows]])
    resource_hash = combine(of_bytes(map(str.encode, ids)), handles)
    capacity = np.concatenate([_amount(role_capacity), np.full(len(people.ids), WHOLE)])
    need_hashes = combine(resource_hash[needs.resource], needs.amount, capacity[needs.resource])
    fingerprint = combine(totals(needs.row, need_hashes, len(clock)), time.clock_hash[clock])

    # Of equal rows, the first becomes the crew.
    _, first_rows, place = np.unique(fingerprint, return_index=True, return_inverse=True)
    kept = np.sort(first_rows)
    crew_of_mode[unusual] = np.searchsorted(kept, first_rows[place[role_count:]])
    crew_of_need, need = matches(needs.row, kept)

    available_from, available_until = np.full(len(clock), -NEVER), np.full(len(clock), NEVER)
    np.maximum.at(available_from, members.mode, roles.read("available_from")[members.role])
    np.minimum.at(available_until, members.mode, roles.read("available_until")[members.role])
    crews = Crews(
        first=np.searchsorted(crew_of_need, np.arange(len(kept) + 1)),
        resource=needs.resource[need],
        amount=needs.amount[need],
        clock=clock[kept],
        available_from=available_from[kept],
        available_until=available_until[kept],
        fingerprint=fingerprint[kept],
        capacity=capacity,
        resource_hash=resource_hash,
        resource_ids=ids,
    )
    return crews, crew_of_mode


def refuse_too_much_of_a_person(jobs: Reader, crews: Crews, job: Ints, crew: Ints) -> None:
    """Job `job[i]` would use `crew[i]`. Too much of a role is a fault already."""
    excessive = np.flatnonzero(crews.amount > crews.capacity[crews.resource])
    rows = np.flatnonzero(np.isin(crew, crews.crew_of_need[excessive]))
    which, place = matches(crews.crew_of_need[excessive], crew[rows])
    for faulty, need in zip(job[rows[which]].tolist(), excessive[place].tolist(), strict=True):
        jobs.fault(
            faulty,
            f"takes {crews.amount[need] / WHOLE:.0%} of person {quote(crews.resource_ids[crews.resource[need]])}; "
            "lower its units, or give one of its roles to somebody else",
        )


def _unusual_modes(modes: Modes, holders: Holders, time: WorkingTime) -> Ints:
    """Those that do not take one whole role, in that role's hours, at its own rate."""
    mode, role, units = modes.members
    is_unusual = ~is_first_of_run(mode) | (units != 1) | (time.clock[mode] != time.role_clock[role])
    is_unusual |= modes.is_duration[mode] & np.isin(role, holders.role)
    return np.unique(mode[is_unusual])


def _needs(members: Members, effort: Floats, holders: Holders, capacity: Floats) -> _Needs:
    """Each member takes its units of the role, and its effort of the role's people, who share that of a pool."""
    member, holder = matches(holders.role, members.role)
    sharing = np.clip(np.bincount(holders.role, minlength=len(capacity)), 1, np.maximum(capacity, 1))
    row = np.concatenate([members.mode, members.mode[member]])
    resource = np.concatenate([members.role, len(capacity) + holders.person[holder]])
    amount = _amount(np.concatenate([members.units, effort[member] / sharing[members.role[member]]]))

    # One person may hold several of a team's roles.
    pairs, place = np.unique(pack_pairs(row, resource), return_inverse=True)
    return _Needs(*unpack_pairs(pairs), totals(place, amount, len(pairs)))


def _amount(units: Floats) -> Ints:
    """Rounded down, so that six sixths fit in one."""
    return np.maximum(np.floor(units * WHOLE + _FLOAT_ERROR), 1).astype(np.int64)
