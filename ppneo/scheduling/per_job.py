"""From the engine's columns, which go by node, to a schedule's, which go by job. `engine.results` uses it."""

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, compiled_loop, with_last
from ppneo.plan.properties import ResultType
from ppneo.plan.times import NEVER
from ppneo.scheduling.network import Network
from ppneo.scheduling.scheduler import Timeline


class PerJob:
    """Gives each scheduled job the value of its node. A job that is done or has a problem gets none."""

    def __init__(self, jobs: int, net: Network, timeline: Timeline) -> None:
        self._jobs = jobs
        self._job_of_node = with_last(net.job, NONE)
        is_scheduled_job = ~net.is_gate & (timeline.finish < NEVER)
        self._receiver = np.where(is_scheduled_job, net.job, NONE)

    def __call__(self, by_node: Ints, absent: int = NEVER, *, where: Flags | None = None) -> Ints:
        """A result that is a time, a number of seconds or a count. With `where`, only those nodes have one."""
        if len(by_node) != len(self._receiver):
            raise ValueError("This column does not go by node. For one that goes by job, give `column[net.job]`.")
        whole_numbers = by_node.astype(np.int64, casting="safe", copy=False)
        receiver = self._receiver if where is None else np.where(where, self._receiver, NONE)
        by_job = np.full(self._jobs, absent)
        _scatter(whole_numbers, receiver, by_job)
        return by_job

    def number(self, by_node: Floats) -> Ints:
        """A result that may have a fraction. A node with NaN has none."""
        millionths = np.rint(np.where(np.isnan(by_node), 0, by_node) * ResultType.NUMBER.unit)
        if (np.abs(millionths) >= NEVER).any():
            raise ValueError("This column holds a number that is too large; give its inputs a limit.")
        return self(millionths.astype(np.int64), where=~np.isnan(by_node))

    def job(self, nodes: Ints) -> Ints:
        """A result that names another job, from that job's node or NONE."""
        return self(self._job_of_node[nodes], absent=NONE)

    def label(self, has_label: Flags) -> Flags:
        return self(has_label.astype(np.int64), absent=0) > 0


@compiled_loop
def _scatter(values: Ints, place: Ints, into: Ints) -> None:
    for row in range(len(values)):
        if place[row] != NONE:
            into[place[row]] = values[row]
