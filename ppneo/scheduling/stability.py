"""Rescheduling only the roles that an edit touched, and how invalid that leaves a schedule.

This is section 2.5.4 of the thesis, and the engine's half of `serve --stable`; `sync/stable.py` is the other. An
activity is either movable, and scheduled as usual, or held at its stored dates.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, compiled_if_large, with_last
from ppneo.plan.clock import Clocks, between
from ppneo.plan.times import HORIZON, HOUR, NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.graph import from_edges
from ppneo.scheduling.network import Network
from ppneo.scheduling.propagation import Urgency, inherit
from ppneo.scheduling.scheduler import Timeline, simulate

# A change of work up to this size moves nothing, if the work starts at least that far ahead.
SMALL_CHANGE = 2 * HOUR
FAR_AHEAD = 14 * 24 * HOUR


class Dates(NamedTuple):
    """A schedule's dates for each node; NEVER where it has none."""

    start: Ints
    finish: Ints
    interruptions: Ints
    """A row (node, stop, resumption) for each."""


def edited(changes: Changes, dates: Dates, now: int) -> Flags:
    """The nodes that changed, but for small changes of work that starts far ahead."""
    net = changes.net
    work_change = np.abs(net.work - changes.carried(changes.old_net.work))
    is_negligible = (work_change > 0) & (work_change <= SMALL_CHANGE) & (dates.start >= now + FAR_AHEAD)
    has_other_change = changes.predecessors | changes.urgency | changes.timing | changes.role
    lacks_dates = ~net.is_gate & (dates.finish == NEVER)
    is_edited: Flags = has_other_change | lacks_dates | (changes.work & ~is_negligible)
    return is_edited


def movable(changes: Changes, is_edited: Flags) -> Flags:
    """The edited activities, those of edited deliverables, and all others that share a role with them."""
    plan, net = changes.plan, changes.net
    is_edited_job = np.zeros(len(plan), np.bool_)
    is_edited_job[net.job[is_edited]] = True
    has_edited_parent = with_last(is_edited_job[net.job], False)[net.parent]
    must_move = ~plan.is_deliverable[net.job] & (is_edited | has_edited_parent)

    role = plan.role[net.job]
    is_affected_role = _roles_that_lost_work(changes)
    is_affected_role[role[must_move & (role != NONE)]] = True
    is_movable: Flags = must_move | with_last(is_affected_role, False)[role]
    return is_movable


def _roles_that_lost_work(changes: Changes) -> Flags:
    """By role of the new plan: whether any of its work is gone, or has gone to another role."""
    old_role = changes.old_net.role
    has_stayed = np.zeros(len(old_role), np.bool_)
    has_stayed[changes.old_node[~changes.role]] = True
    vacated = old_role[~has_stayed & (old_role != NONE)]
    return np.isin(changes.plan.roles.id_hash, changes.old_plan.roles.id_hash[vacated])


def simulate_around(net: Network, urgency: Urgency, held: Flags, dates: Dates, preemption: bool) -> Timeline:
    """A held activity keeps its dates: its finish releases its successors, its start is its predecessors' deadline."""
    pinned = net._replace(
        clock=np.where(held, NONE, net.clock),
        role=np.where(held, NONE, net.role),
        release=np.where(held, dates.start, net.release),
        fixed_start=np.where(held, dates.start, net.fixed_start),
        duration=np.where(held, dates.finish - dates.start, net.duration),
        must_finish_by=np.where(held, HORIZON, net.must_finish_by),
    )
    # Held work waits for nothing, so the edges into it are dropped.
    kept = ~held[net.graph.head]
    graph = from_edges(len(held), net.graph.tail[kept], net.graph.head[kept], net.graph.label[kept])
    return simulate(pinned._replace(graph=graph), inherit(pinned, urgency), preemption)


def drift(net: Network, timeline: Timeline, held: Flags, dates: Dates) -> Ints:
    """The seconds by which each held activity starts too early, plus those by which its length is wrong."""
    ready = last_predecessors(net, timeline.start, timeline.finish).ready
    node, stop, resumption = dates.interruptions.T.copy()
    busy = _open_seconds(net.clocks, net.clock, dates.start, dates.finish)
    np.subtract.at(busy, node, _open_seconds(net.clocks, net.clock[node], stop, resumption))
    too_early, wrong_length = np.maximum(ready - dates.start, 0), np.abs(busy - net.duration)
    return np.where(held, too_early + wrong_length, 0)


@compiled_if_large
def _open_seconds(clocks: Clocks, clock: Ints, start: Ints, stop: Ints) -> Ints:
    seconds = np.empty(len(clock), np.int64)
    for row in range(len(clock)):
        seconds[row] = between(clocks, clock[row], start[row], stop[row])
    return seconds
