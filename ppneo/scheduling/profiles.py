"""How much of each resource is still free over all time, for placing work one activity after another.

A resource's profile is a step function, kept as its steps in the order of time. Neighbouring steps always differ, so a
role that is busy without a break has few. Finding room costs a binary search and the steps that are passed.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_step, record_type, totals
from ppneo.plan.clock import Clocks, advance, opening
from ppneo.plan.times import NEVER
from ppneo.scheduling.ledger import needs_of
from ppneo.scheduling.resources import Resources

_STEP = record_type(
    time=np.int64,  # When it begins.
    free=np.int64,
    freed_by=np.int64,  # A node that ends then, if more is free than before.
)


class Profiles(NamedTuple):
    crews: Records
    needs: Records
    capacity: Ints
    first: Ints
    """By resource: its first step, which begins at -NEVER."""
    last: Ints
    """And its last, which begins at NEVER."""
    steps: Records


class Fit(NamedTuple):
    """The first stretch of time in which there is room for some work."""

    start: int
    finish: int
    behind: int
    """The node whose end made that room, or NONE if the work did not have to wait."""
    skips_a_gap: bool
    """Whether there may have been room before, but not for long enough."""


def new_profiles(resources: Resources, nodes_of_crew: Ints) -> Profiles:
    """With space for so many nodes of each crew. Call `clear` before each use."""
    crews, needs, capacity = resources
    space = 2 * totals(needs["resource"], nodes_of_crew[needs["crew"]], len(capacity)) + 2
    first = np.cumsum(space) - space
    return Profiles(crews, needs, capacity, first, first + 1, np.empty(space.sum(), _STEP))


@compiled_step
def clear(profiles: Profiles) -> None:
    """Make every resource wholly free."""
    for resource, first in enumerate(profiles.first):
        profiles.last[resource] = first + 1
        for place, time in ((first, -NEVER), (first + 1, NEVER)):
            step = profiles.steps[place]
            step["time"], step["free"], step["freed_by"] = time, profiles.capacity[resource], NONE


@compiled_step
def first_fit(profiles: Profiles, clocks: Clocks, clock: int, crew: int, ready: int, seconds: int) -> Fit:
    """Where so many open seconds of a crew's work fit without a break. The clock must be open at `ready`."""
    steps, needs = profiles.steps, needs_of(profiles.crews, crew)
    start, finish = ready, advance(clocks, clock, ready, seconds)
    behind, skips_a_gap = NONE, False
    # Each need in turn moves the start to where it has room, until all agree.
    need, agreeing = needs.start, 0
    while agreeing < len(needs):
        agreeing += 1
        amount = profiles.needs[need]["amount"]
        step = _step_at(profiles, profiles.needs[need]["resource"], start)
        while steps[step]["time"] < finish:
            following = steps[step + 1]
            if steps[step]["free"] < amount and following["time"] > start:
                skips_a_gap |= steps[step]["time"] > start
                start, behind, agreeing = opening(clocks, clock, following["time"]), following["freed_by"], 1
                finish = advance(clocks, clock, start, seconds)
            step += 1
        need = need + 1 if need + 1 < needs.stop else needs.start
    return Fit(start, finish, behind, skips_a_gap)


@compiled_step
def reserve(profiles: Profiles, node: int, crew: int, start: int, finish: int) -> None:
    """Take what the crew needs between two times."""
    steps = profiles.steps
    for need in needs_of(profiles.crews, crew):
        resource, amount = profiles.needs[need]["resource"], profiles.needs[need]["amount"]
        first = stop = _split(profiles, resource, _step_at(profiles, resource, start), start)
        while steps[stop + 1]["time"] <= finish:
            stop += 1
        stop = _split(profiles, resource, stop, finish)
        steps[stop]["freed_by"] = node
        for step in range(first, stop):
            steps[step]["free"] -= amount
        _join_if_alike(profiles, resource, stop)
        _join_if_alike(profiles, resource, first)


@compiled_step
def _step_at(profiles: Profiles, resource: int, time: int) -> int:
    low, high = profiles.first[resource], profiles.last[resource]
    while high - low > 1:
        middle = (low + high) >> 1
        if profiles.steps[middle]["time"] <= time:
            low = middle
        else:
            high = middle
    return int(low)


@compiled_step
def _split(profiles: Profiles, resource: int, step: int, time: int) -> int:
    """The step that begins at this time, which lies in the given one. It is made if need be."""
    steps = profiles.steps
    if steps[step]["time"] == time:
        return step
    for moved in range(profiles.last[resource], step - 1, -1):
        steps[moved + 1] = steps[moved]
    profiles.last[resource] += 1
    steps[step + 1]["time"] = time
    return step + 1


@compiled_step
def _join_if_alike(profiles: Profiles, resource: int, step: int) -> None:
    """Remove a step in which as much is free as in the one before it."""
    steps = profiles.steps
    if steps[step]["free"] == steps[step - 1]["free"]:
        for moved in range(step, profiles.last[resource]):
            steps[moved] = steps[moved + 1]
        profiles.last[resource] -= 1
