"""The critical path to every node: how soon it could finish if no role were ever busy."""

import numpy as np

from ppneo.arrays import Ints, compiled
from ppneo.plan.times import NEVER
from ppneo.scheduling.network import Network


@compiled
def earliest_times(net: Network) -> tuple[Ints, Ints]:
    start, finish = net.release.copy(), np.empty_like(net.release)
    for node in range(len(start)):
        finish[node] = start[node] + net.duration[node]
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            start[net.graph.head[edge]] = max(start[net.graph.head[edge]], finish[node])
    return start, finish


@compiled
def last_predecessors(net: Network, start: Ints, finish: Ints) -> tuple[Ints, Ints]:
    """For each node the job that finishes just as it starts, or -1, and the reason. Gates are looked through."""
    awaited, reason = np.full(len(start), -1), np.full(len(start), -1)
    for node in range(len(start)):
        source = awaited[node] if net.is_gate[node] else node
        if source < 0 or finish[node] == NEVER:
            continue
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            successor, label = net.graph.head[edge], net.graph.label[edge]
            rival = awaited[successor]
            if start[successor] == finish[node] and (
                rival < 0 or (net.job[source], label) < (net.job[rival], reason[successor])
            ):
                awaited[successor], reason[successor] = source, label
    return awaited, reason
