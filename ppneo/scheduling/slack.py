"""How late each node may finish without delaying a project, while every role keeps its order.

It is the backward pass of the critical path method (section 2.4.1 of the thesis), over pieces of work rather than
jobs, with each role's next piece as one more successor. It costs O(n + E) where little is interrupted.
"""

import numpy as np

from ppneo.arrays import NONE, Ints, compiled_loop
from ppneo.plan.clock import advance, between, closing, retreat
from ppneo.plan.times import NEVER
from ppneo.scheduling.link_kinds import latest
from ppneo.scheduling.network import Network
from ppneo.scheduling.prefetch import AHEAD, prefetch
from ppneo.scheduling.scheduler import Timeline


def latest_finishes(net: Network, timeline: Timeline) -> Ints:
    latest_start, latest_finish = np.full(len(net.job), NEVER), np.full(len(net.job), NEVER)
    role_needed_at = timeline.pieces["start"].copy()
    _pass_backward(net, timeline, latest_start, latest_finish, role_needed_at)
    return latest_finish


@compiled_loop
def _pass_backward(
    net: Network, timeline: Timeline, latest_start: Ints, latest_finish: Ints, role_needed_at: Ints
) -> None:
    """Go through the pieces, the last decided first, and move each as late as it can go.

    `role_needed_at` is each piece's latest start, and its real start until the pass reaches it. So a piece that a lead
    put before one that was decided earlier leaves that one in place.
    """
    pieces, graph, clocks = timeline.pieces, net.graph, net.clocks
    for number in range(len(pieces) - 1, -1, -1):
        soon, later = pieces[max(number - AHEAD // 2, 0)]["node"], pieces[max(number - AHEAD, 0)]["node"]
        prefetch(later, (graph.first, net.clock, net.parent, net.is_gate, timeline.finish, latest_start, latest_finish))
        prefetch(graph.first[max(soon, 0)], (graph.head, graph.label))

        piece = pieces[number]
        node, start, stop = piece["node"], piece["start"], piece["stop"]
        latest_stop = NEVER if piece["next"] == NONE else role_needed_at[piece["next"]]
        role_needed_at[number] = latest_stop
        if node == NONE or timeline.finish[node] == NEVER:
            continue

        clock, parent = net.clock[node], net.parent[node]
        length = between(clocks, clock, start, stop)
        is_last_piece = latest_finish[node] == NEVER
        # A project may not move. Where the deliverable above cannot be scheduled, the job stands in for its project.
        if is_last_piece and not net.is_gate[node] and (parent == NONE or timeline.finish[parent] == NEVER):
            latest_stop = stop
        for edge in range(graph.first[node], graph.first[node + 1]):
            successor, kind = graph.head[edge], net.link_kinds[graph.label[edge]]
            bound = latest(clocks, kind, latest_start[successor], latest_finish[successor])
            if not kind["from_start"]:
                if is_last_piece:
                    latest_stop = min(latest_stop, bound)
            elif bound < NEVER:
                # A link from a start binds only the piece that makes that start.
                awaited_start = timeline.start[successor if net.is_beginning[successor] else node]
                if start == awaited_start:
                    latest_stop = min(latest_stop, advance(clocks, clock, bound, length))

        if latest_stop < NEVER:
            latest_stop = max(closing(clocks, clock, latest_stop) if length else latest_stop, stop)
            latest_start[node] = max(retreat(clocks, clock, latest_stop, length), start)
            role_needed_at[number] = latest_start[node]
            if is_last_piece:
                latest_finish[node] = latest_stop
