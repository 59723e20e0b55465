"""What makes one schedule better than another."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled_loop
from ppneo.plan.times import NEVER
from ppneo.scheduling.link_kinds import earliest
from ppneo.scheduling.network import Network
from ppneo.scheduling.scheduler import Timeline


class Score(NamedTuple):
    """Of a component. The lower is better, and each field counts only between scores that agree in those before it."""

    unscheduled: int
    """The jobs that had dates before, and no longer fit."""
    missed: int
    """Deadlines, fixed starts and appointments, as far as they are more than before."""
    lateness: float
    """In seconds, each times the weight of its job."""
    last_finish: int
    total_finish: float
    """The seconds from now until each project's finish, added up."""


class Goals(NamedTuple):
    """What a component's schedule is scored by. The columns go by node."""

    counts: Flags
    """Whether it had dates before."""
    deadline: Ints
    """Its own."""
    weight: Floats
    is_project: Flags
    missed_before: int = 0

    def among(self, nodes: slice) -> "Goals":
        return Goals(self.counts[nodes], self.deadline[nodes], self.weight[nodes], self.is_project[nodes])


def weights(priority: Floats) -> Floats:
    """An hour late counts once at priority 0, twice at 1 and half at -1."""
    weight: Floats = (1 + np.abs(priority)) ** np.sign(priority)
    return weight


def score(net: Network, goals: Goals, timeline: Timeline) -> Score:
    unscheduled, missed, lateness, last, total = _add_up(net, goals, timeline.start, timeline.finish)
    missed += len(timeline.clashes.node)
    return Score(unscheduled, max(missed - goals.missed_before, 0), lateness, last, total)


def late_by(net: Network, goals: Goals, timeline: Timeline) -> Ints:
    """By node: the seconds by which it misses its deadline or its fixed start, or 0."""
    after_fixed_start = np.where(net.is_appointment, 0, timeline.start - net.fixed_start)
    seconds = np.maximum(timeline.finish - goals.deadline, after_fixed_start)
    return np.where(timeline.finish < NEVER, np.maximum(seconds, 0), 0)


@compiled_loop
def _add_up(net: Network, goals: Goals, start: Ints, finish: Ints) -> tuple[int, int, float, int, float]:
    """The fields of a `Score`, with all that is missed."""
    unscheduled, missed, lateness, last, total = 0, 0, 0.0, net.now, 0.0
    for node in range(len(start)):
        if not goals.counts[node]:
            continue
        if finish[node] == NEVER:
            unscheduled += 1
            continue
        late = finish[node] - goals.deadline[node]
        if not net.is_appointment[node]:
            late = max(late, start[node] - net.fixed_start[node])
        if late > 0:
            missed += 1
            lateness += goals.weight[node] * late
        if goals.is_project[node]:
            last = max(last, finish[node])
            total += finish[node] - net.now

        for edge in range(net.graph.first[node], net.graph.first[node + 1]):
            successor, kind = net.graph.head[edge], net.link_kinds[net.graph.label[edge]]
            if net.is_appointment[successor]:
                appointed = finish[successor] if kind["to_finish"] else start[successor]
                missed += int(earliest(net.clocks, kind, start[node], finish[node]) > appointed)
    return unscheduled, missed, lateness, last, total
