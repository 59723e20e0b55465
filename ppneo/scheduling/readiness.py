"""When work is ready: the one rule, which the scheduler, the critical path and `ppneo why` all follow.

A node is ready at the latest of its release and of what each link into it allows. If it has work to do, it can start
at the first opening of its clock from then on. A beginning alone takes the first of its links instead of the last.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, compiled_step
from ppneo.plan.clock import Clocks, opening, retreat
from ppneo.plan.plan import Plan
from ppneo.plan.times import NEVER
from ppneo.scheduling.link_kinds import earliest


class Allowed(NamedTuple):
    """The earliest start and finish that one link allows its successor."""

    start: int
    finish: int
    """-NEVER if the link does not hold back the finish."""


def release_times(plan: Plan, jobs: Ints, now: int, *, of_roles: bool = True) -> Ints:
    """Before when these jobs cannot start, whatever their links: now, their own dates and their roles' first day."""
    fixed_start = plan.fixed_start[jobs]
    available_from = np.append(plan.crews.available_from, -NEVER)[plan.crew[jobs]] if of_roles else now
    release = np.where(fixed_start < NEVER, fixed_start, now)
    for limit in (plan.release_at[jobs], available_from, now):
        np.maximum(release, limit, out=release)
    return release


@compiled_step
def allowed_by_link(clocks: Clocks, kind: np.void, start: int, finish: int, clock: int, duration: int) -> Allowed:
    """`start` and `finish` are the predecessor's, `clock` and `duration` the successor's."""
    time = earliest(clocks, kind, start, finish)
    if kind["to_finish"]:
        return Allowed(start_to_finish_by(clocks, clock, duration, time), time)
    return Allowed(time, -NEVER)


@compiled_step
def start_to_finish_by(clocks: Clocks, clock: int, duration: int, finish: int) -> int:
    """Work whose finish is held back starts no sooner than it must to end just then."""
    return retreat(clocks, clock, finish, duration)


@compiled_step
def first_workable(clocks: Clocks, clock: int, duration: int, ready: int) -> int:
    """When a node that is ready can start. One without work needs no open hours."""
    return opening(clocks, clock, ready) if duration else ready
