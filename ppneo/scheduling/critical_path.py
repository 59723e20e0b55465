"""The critical path to every node: how soon it could finish if no role were ever busy."""

import numpy as np

from ppneo.arrays import Ints, compiled
from ppneo.plan.clock import advance, opening, retreat
from ppneo.plan.times import NEVER
from ppneo.scheduling.network import Network
from ppneo.scheduling.ties import REASON, TO_FINISH, earliest


@compiled
def earliest_times(net: Network) -> tuple[Ints, Ints]:
    start, finish = np.where(net.is_beginning, NEVER, net.release), net.release.copy()
    for node in range(len(start)):
        if net.duration[node]:
            start[node] = opening(net.clocks, net.clock[node], start[node])
        finish[node] = max(finish[node], advance(net.clocks, net.clock[node], start[node], net.duration[node]))
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            successor, tie = net.graph.head[edge], net.graph.label[edge]
            bound = earliest(net.clocks, net.ties, tie, start[node], finish[node])
            if net.ties[tie, TO_FINISH]:
                finish[successor] = max(finish[successor], bound)
                bound = retreat(net.clocks, net.clock[successor], bound, net.duration[successor])
            start[successor] = (
                min(start[successor], bound) if net.is_beginning[successor] else max(start[successor], bound)
            )
    return start, finish


@compiled
def last_predecessors(net: Network, start: Ints, finish: Ints) -> tuple[Ints, Ints, Ints]:
    """For each node the job that lets it start last, or -1 if its release does; the reason; and the time.

    Gates and beginnings are looked through. A beginning takes the job that starts first.
    """
    awaited, reason = np.full(len(start), -1), np.full(len(start), -1)
    ready = np.where(net.is_beginning, NEVER, -NEVER)
    for node in range(len(start)):
        if net.duration[node] and ready[node] > -NEVER:
            ready[node] = opening(net.clocks, net.clock[node], ready[node])
        if ready[node] < net.release[node]:
            awaited[node], reason[node], ready[node] = -1, -1, net.release[node]
        if finish[node] == NEVER:
            continue
        source = awaited[node] if net.is_gate[node] else node
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            successor, tie = net.graph.head[edge], net.graph.label[edge]
            bound = earliest(net.clocks, net.ties, tie, start[node], finish[node])
            if net.ties[tie, TO_FINISH]:
                bound = retreat(net.clocks, net.clock[successor], bound, net.duration[successor])
            rival, why = awaited[successor], net.ties[tie, REASON]
            if bound != ready[successor]:
                wins = (bound < ready[successor]) == net.is_beginning[successor]
            else:
                wins = source >= 0 and (rival < 0 or (net.job[source], why) < (net.job[rival], reason[successor]))
            if wins:
                awaited[successor], reason[successor], ready[successor] = source, why if source >= 0 else -1, bound
    return awaited, reason, ready
