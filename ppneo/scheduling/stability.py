"""Rescheduling only the roles that an edit touched, and how invalid that leaves a schedule."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled_if_large
from ppneo.plan.clock import Clocks, between
from ppneo.plan.times import HORIZON, HOUR, NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.graph import from_edges
from ppneo.scheduling.network import Network
from ppneo.scheduling.propagation import Urgency, inherit
from ppneo.scheduling.scheduler import Timeline, simulate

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
    small = np.abs(net.work - changes.carried(changes.old_net.work)) <= SMALL_CHANGE
    negligible = small & (net.work != changes.carried(changes.old_net.work)) & (dates.start >= now + FAR_AHEAD)
    other = changes.predecessors | changes.urgency | changes.timing | changes.role
    undated = ~net.is_gate & (dates.finish == NEVER)
    touched: Flags = other | undated | (changes.work & ~negligible)
    return touched


def movable(changes: Changes, touched: Flags) -> Flags:
    """The touched activities, those of touched deliverables, and all others that share a role with them."""
    plan, net, old_plan, old_net = changes.plan, changes.net, changes.old_plan, changes.old_net
    touched_job = np.zeros(len(plan) + 1, np.bool_)
    touched_job[net.job[touched]] = True
    is_activity = ~plan.is_deliverable[net.job]
    seeds = is_activity & (touched | touched_job[np.append(net.job, -1)[net.whole]])

    left = np.ones(len(old_net.job) + 1, np.bool_)
    left[changes.old[~changes.role]] = False
    vacated = old_plan.roles.id_hash[old_net.role[left[:-1] & (old_net.role >= 0)]]
    roles = np.append(np.isin(plan.roles.id_hash, vacated), False)
    role = plan.role[net.job]
    roles[role[seeds & (role >= 0)]] = True
    return np.where(seeds, True, roles[role])


def simulate_around(net: Network, urgency: Urgency, held: Flags, dates: Dates, preemption: bool) -> Timeline:
    """A held activity keeps its dates: its finish releases its successors, its start is its predecessors' deadline."""
    pinned = net._replace(
        clock=np.where(held, -1, net.clock),
        role=np.where(held, -1, net.role),
        release=np.where(held, dates.start, net.release),
        fixed_start=np.where(held, dates.start, net.fixed_start),
        duration=np.where(held, dates.finish - dates.start, net.duration),
        until=np.where(held, HORIZON, net.until),
    )
    free = ~held[net.graph.head]
    graph = from_edges(len(held), net.graph.tail[free], net.graph.head[free], net.graph.label[free])
    return simulate(pinned._replace(graph=graph), inherit(pinned, urgency), preemption)


def drift(net: Network, timeline: Timeline, held: Flags, dates: Dates) -> Ints:
    """The seconds by which each held activity starts too early, plus those by which its length is wrong."""
    ready = last_predecessors(net, timeline.start, timeline.finish).ready
    node, stop, resumption = dates.interruptions.T.copy()
    busy = _open_seconds(net.clocks, net.clock, dates.start, dates.finish)
    np.subtract.at(busy, node, _open_seconds(net.clocks, net.clock[node], stop, resumption))
    return np.where(held, np.maximum(ready - dates.start, 0) + np.abs(busy - net.duration), 0)


@compiled_if_large
def _open_seconds(clocks: Clocks, clock: Ints, start: Ints, stop: Ints) -> Ints:
    seconds = np.empty(len(clock), np.int64)
    for row in range(len(clock)):
        seconds[row] = between(clocks, clock[row], start[row], stop[row])
    return seconds
