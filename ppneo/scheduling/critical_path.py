"""The critical path to every node: how soon it could finish if no role were ever busy."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, compiled_loop
from ppneo.plan.clock import advance, opening, retreat
from ppneo.plan.times import NEVER
from ppneo.scheduling.foresight import AHEAD, prefetch
from ppneo.scheduling.network import Network
from ppneo.scheduling.ties import REASON, TO_FINISH, earliest


class Paths(NamedTuple):
    """Each node's earliest finish, and the node before it on the path that takes that long."""

    finish: Ints
    via: Ints


class Waits(NamedTuple):
    """What lets each node start last. Gates are looked through, and a beginning takes the job that starts first."""

    awaited: Ints
    """A job's node, or -1 if it is the release."""
    reason: Ints
    ready: Ints


def critical_paths(net: Network) -> Paths:
    finish, waits = net.release.copy(), _no_waits(net)
    _pass_forward(net, None, finish, waits)
    return Paths(finish, waits.awaited)


def last_predecessors(net: Network, start: Ints, finish: Ints) -> Waits:
    waits = _no_waits(net)
    _pass_forward(net, start, finish, waits)
    return waits


def _no_waits(net: Network) -> Waits:
    return Waits(np.full(len(net.job), -1), np.full(len(net.job), -1), np.where(net.is_beginning, NEVER, -NEVER))


@compiled_loop
def _pass_forward(net: Network, starts: Ints | None, finish: Ints, waits: Waits) -> None:
    """Without starts, each node starts once it is ready, and its finish is worked out on the way."""
    awaited, reason, ready = waits
    for node in range(len(ready)):
        if net.duration[node] and ready[node] > -NEVER:
            ready[node] = opening(net.clocks, net.clock[node], ready[node])
        if starts is None:
            start = ready[node] if net.is_beginning[node] else max(ready[node], net.release[node])
            finish[node] = max(finish[node], advance(net.clocks, net.clock[node], start, net.duration[node]))
        else:
            start = starts[node]
        if ready[node] < net.release[node]:
            awaited[node], reason[node], ready[node] = -1, -1, net.release[node]
        if finish[node] == NEVER:
            continue
        source = awaited[node] if net.is_gate[node] else node
        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            prefetch(
                net.graph.head[min(edge + AHEAD, len(net.graph.head) - 1)], (awaited, reason, ready, net.is_beginning)
            )
            successor, tie = net.graph.head[edge], net.graph.label[edge]
            bound = earliest(net.clocks, net.ties, tie, start, finish[node])
            if net.ties[tie, TO_FINISH]:
                if starts is None:
                    finish[successor] = max(finish[successor], bound)
                bound = retreat(net.clocks, net.clock[successor], bound, net.duration[successor])
            rival, why = awaited[successor], net.ties[tie, REASON]
            if bound != ready[successor]:
                wins = (bound < ready[successor]) == net.is_beginning[successor]
            else:
                wins = source >= 0 and (rival < 0 or (net.job[source], why) < (net.job[rival], reason[successor]))
            if wins:
                awaited[successor], reason[successor], ready[successor] = source, why if source >= 0 else -1, bound
