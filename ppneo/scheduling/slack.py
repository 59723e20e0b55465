"""How late each node may finish without delaying a project, while every role keeps its order."""

import numpy as np

from ppneo.arrays import Ints, compiled_loop
from ppneo.plan.clock import advance, between, closing, retreat
from ppneo.plan.times import NEVER
from ppneo.scheduling.foresight import AHEAD, prefetch
from ppneo.scheduling.network import Network
from ppneo.scheduling.pieces import NEXT, NODE, START, STOP
from ppneo.scheduling.scheduler import Timeline
from ppneo.scheduling.ties import FROM_START, latest


def latest_finishes(net: Network, timeline: Timeline) -> Ints:
    latest_start, latest_finish = np.full(len(net.job), NEVER), np.full(len(net.job), NEVER)
    _pass_backward(net, timeline, latest_start, latest_finish, timeline.pieces[:, START].copy())
    return latest_finish


@compiled_loop
def _pass_backward(
    net: Network, timeline: Timeline, latest_start: Ints, latest_finish: Ints, role_needed: Ints
) -> None:
    """Go through the pieces, the last decided first. One that a lead put before an earlier one keeps that in place."""
    pieces = timeline.pieces
    for piece in range(len(pieces) - 1, -1, -1):
        soon, later = pieces[max(piece - AHEAD // 2, 0), NODE], pieces[max(piece - AHEAD, 0), NODE]
        prefetch(later, (net.graph.first, net.clock, net.whole, net.is_gate, timeline.finish))
        prefetch(later, (latest_start, latest_finish))
        prefetch(net.graph.first[max(soon, 0)], (net.graph.head, net.graph.label))
        node, start, stop = pieces[piece, NODE], pieces[piece, START], pieces[piece, STOP]
        role_needed[piece] = end = role_needed[pieces[piece, NEXT]] if pieces[piece, NEXT] >= 0 else NEVER
        if node < 0 or timeline.finish[node] == NEVER:
            continue
        clock, whole, is_last = net.clock[node], net.whole[node], latest_finish[node] == NEVER
        length = between(net.clocks, clock, start, stop)
        # Where the deliverable above cannot be scheduled, the job stands in for its project.
        if is_last and not net.is_gate[node] and (whole < 0 or timeline.finish[whole] == NEVER):
            end = stop
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            successor, tie = net.graph.head[edge], net.graph.label[edge]
            bound = latest(net.clocks, net.ties, tie, latest_start[successor], latest_finish[successor])
            if not net.ties[tie, FROM_START]:
                end = min(end, bound) if is_last else end
            elif bound < NEVER and start == timeline.start[successor if net.is_beginning[successor] else node]:
                end = min(end, advance(net.clocks, clock, bound, length))
        if end < NEVER:
            end = max(closing(net.clocks, clock, end) if length else end, stop)
            role_needed[piece] = latest_start[node] = max(retreat(net.clocks, clock, end, length), start)
            latest_finish[node] = end if is_last else latest_finish[node]
