"""How late each node may finish without delaying a project, while every role keeps its order."""

import numpy as np

from ppneo.arrays import Ints, compiled
from ppneo.plan.times import NEVER
from ppneo.scheduling.network import Network
from ppneo.scheduling.scheduler import Timeline


@compiled
def latest_finishes(net: Network, timeline: Timeline, roles: int) -> Ints:
    latest_start, latest_finish = np.full(len(net.job), NEVER), np.full(len(net.job), NEVER)
    role_needed = np.full(roles, NEVER)
    for piece in range(len(timeline.pieces) - 1, -1, -1):
        node, start, stop = timeline.pieces[piece, 0], timeline.pieces[piece, 1], timeline.pieces[piece, 2]
        if timeline.finish[node] == NEVER:
            continue
        role, whole = net.role[node], net.whole[node]
        latest = role_needed[role] if role >= 0 else NEVER
        if stop == timeline.finish[node]:
            # Where the deliverable above cannot be scheduled, the job stands in for its project.
            if not net.is_gate[node] and (whole < 0 or timeline.finish[whole] == NEVER):
                latest = stop
            for edge in range(net.graph.first[node], net.graph.first[node + 1]):
                successor = net.graph.head[edge]
                latest = min(latest, latest_start[successor])
            latest_finish[node] = latest
        latest_start[node] = latest - (stop - start)
        if role >= 0:
            role_needed[role] = latest_start[node]
    return latest_finish
