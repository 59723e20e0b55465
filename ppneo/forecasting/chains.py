"""Which jobs are on their project's critical chain in a run: the label `Critical`, without the other results."""

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_loop
from ppneo.plan.clock import Clocks, between
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_chain import on_chain
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.interruptions import interruptions
from ppneo.scheduling.network import Network
from ppneo.scheduling.scheduler import Timeline


def critical_nodes(net: Network, timeline: Timeline, project: Ints) -> Flags:
    """`net` must have the run's durations and choices. `project` has the node of each node's project, or NONE."""
    waits_for = last_predecessors(net, timeline.start, timeline.finish).awaited
    _add_queueing(timeline.queued_behind, timeline.finish, net.is_appointment, waits_for)
    has_lost_time = np.zeros(len(project), np.bool_)
    if len(timeline.interruptions.node):
        _find_lost_time(timeline.pieces, net.clocks, net.clock, np.full(len(project), NEVER), has_lost_time)
    if timeline.does_not_fit.any():
        is_scheduled = timeline.finish < NEVER
        has_lost_time &= is_scheduled
        project = np.where(is_scheduled & is_scheduled[project], project, NONE)
    return on_chain(timeline, waits_for, interruptions(net, timeline, has_lost_time), project)


@compiled_loop
def _add_queueing(queued_behind: Ints, finish: Ints, is_appointment: Flags, waits_for: Ints) -> None:
    for node in range(len(waits_for)):
        if is_appointment[node]:
            waits_for[node] = NONE
        elif queued_behind[node] != NONE and finish[queued_behind[node]] < NEVER:
            waits_for[node] = queued_behind[node]


@compiled_loop
def _find_lost_time(pieces: Records, clocks: Clocks, clock: Ints, last_stop: Ints, has_lost_time: Flags) -> None:
    for piece in pieces:
        node = piece["node"]
        if node != NONE and not piece["is_extra"]:
            if last_stop[node] < NEVER and between(clocks, clock[node], last_stop[node], piece["start"]) > 0:
                has_lost_time[node] = True
            last_stop[node] = piece["stop"]
