"""Rescheduling only the roles that an edit touched, and how invalid that leaves a schedule.

This is section 2.5.4 of the thesis, and the engine's half of `serve --stable`; `sync/stable.py` is the other. An
activity is either movable, and scheduled as usual, or held at its stored dates.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, with_last
from ppneo.plan.clock import open_seconds
from ppneo.plan.times import HORIZON, HOUR, NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.graph import from_edges
from ppneo.scheduling.network import Network
from ppneo.scheduling.propagation import Urgency, inherit
from ppneo.scheduling.resources import connected_by_resources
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
    is_chosen: Flags
    """By option: whether it is the candidate that the schedule has."""


def edited(changes: Changes, dates: Dates, now: int) -> Flags:
    """The nodes that changed, but for small changes of work that starts far ahead."""
    net = changes.net
    work_change = np.abs(net.work - changes.carried(changes.old_net.work))
    is_negligible = (work_change > 0) & (work_change <= SMALL_CHANGE) & (dates.start >= now + FAR_AHEAD)
    has_other_change = changes.predecessors | changes.urgency | changes.timing | changes.crew
    is_edited: Flags = has_other_change | (changes.work & ~is_negligible)
    return is_edited


def movable(changes: Changes, is_edited: Flags) -> Flags:
    """The edited activities, those of edited deliverables, and all others that share resources with them.

    Held work books nothing, so sharing counts however indirect it is. Appointments stay put without being held.
    """
    plan, net = changes.plan, changes.net
    is_edited_job = np.zeros(len(plan), np.bool_)
    is_edited_job[net.job[is_edited]] = True
    has_edited_parent = with_last(is_edited_job[net.job], False)[net.parent]
    must_move = ~plan.is_deliverable[net.job] & (is_edited | has_edited_parent)

    group, group_of_resource = connected_by_resources(plan.crews, len(net.job), *_users(net, plan.crew[net.job]))
    affected = np.append(group[must_move], group_of_resource[_resources_that_lost_work(changes)])
    is_movable: Flags = np.isin(group, affected) | net.is_appointment
    return is_movable


def _users(net: Network, crew: Ints) -> tuple[Ints, Ints]:
    """Each node with each crew that it may use."""
    nodes = np.flatnonzero(crew != NONE)
    return np.append(nodes, net.options["node"]), np.append(crew[nodes], net.options["crew"])


def _resources_that_lost_work(changes: Changes) -> Flags:
    """By resource of the new plan: whether any of its work is gone, or has gone to another crew."""
    old_net, old_crews = changes.old_net, changes.old_plan.crews
    has_stayed = np.zeros(len(old_net.job), np.bool_)
    has_stayed[changes.old_node[~changes.crew]] = True
    node, crew = _users(old_net, old_net.crew)
    vacated = old_crews.resource[np.isin(old_crews.crew_of_need, crew[~has_stayed[node]])]
    return np.isin(changes.plan.crews.resource_hash, old_crews.resource_hash[vacated])


def simulate_around(
    net: Network, urgency: Urgency, held: Flags, dates: Dates, preemption: bool, let_finish: int
) -> Timeline:
    """A held activity keeps its dates: its finish releases its successors, its start is its predecessors' deadline."""
    is_free = ~held[net.options["node"]]
    pinned = net._replace(
        clock=np.where(held, NONE, net.clock),
        crew=np.where(held, NONE, net.crew),
        options=net.options[is_free],
        allowed_from=np.where(held, dates.start, net.allowed_from),
        release=np.where(held, dates.start, net.release),
        finish_from=np.where(held, -NEVER, net.finish_from),
        fixed_start=np.where(held, dates.start, net.fixed_start),
        duration=np.where(held, dates.finish - dates.start, net.duration),
        must_finish_by=np.where(held, HORIZON, net.must_finish_by),
    )
    # Held work waits for nothing, so the edges into it are dropped.
    kept = ~held[net.graph.head]
    graph = from_edges(len(held), net.graph.tail[kept], net.graph.head[kept], net.graph.label[kept])
    timeline = simulate(pinned._replace(graph=graph), inherit(pinned, urgency), preemption, let_finish)
    is_chosen = dates.is_chosen.copy()
    is_chosen[is_free] = timeline.is_chosen
    return timeline._replace(is_chosen=is_chosen)


def drift(net: Network, timeline: Timeline, held: Flags, dates: Dates) -> Ints:
    """The seconds by which each held activity starts too early, plus those by which its length is wrong."""
    net = net.with_choices(timeline.is_chosen)
    ready = last_predecessors(net, timeline.start, timeline.finish).ready
    node, stop, resumption = dates.interruptions.T.copy()
    busy = open_seconds(net.clocks, net.clock, dates.start, dates.finish)
    np.subtract.at(busy, node, open_seconds(net.clocks, net.clock[node], stop, resumption))
    too_early, wrong_length = np.maximum(ready - dates.start, 0), np.abs(busy - net.duration)
    return np.where(held, too_early + wrong_length, 0)
