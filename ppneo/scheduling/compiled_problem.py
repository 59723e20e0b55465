"""What the scheduler is asked to solve: the part of a network that it reads, and the counts that every run needs.

A run never changes it, so one compiled problem serves any number of runs.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records
from ppneo.plan.clock import Clocks
from ppneo.scheduling.graph import Graph, run_bounds
from ppneo.scheduling.link_kinds import COMMON_KINDS
from ppneo.scheduling.network import Network


class CompiledProblem(NamedTuple):
    """`Network` describes the fields that have no description here."""

    now: int
    graph: Graph
    link_kinds: Records
    clocks: Clocks
    component_bounds: Ints
    """Component c has the nodes from `component_bounds[c]` up to `component_bounds[c + 1]`."""

    # By role
    role_clock: Ints
    nodes_of_role: Ints
    """How many nodes may need it."""

    # By node
    role: Ints
    clock: Ints
    duration: Ints
    release: Ints
    must_finish_by: Ints
    is_beginning: Flags
    predecessors: Ints
    """How many edges lead to it."""
    start_is_awaited: Flags
    """Whether a link counts from its start."""

    @property
    def rows(self) -> int:
        """The length of a run through it, which decides whether the loop is worth compiling."""
        return self.graph.rows

    def with_durations(self, duration: Ints) -> "CompiledProblem":
        """The same problem with other durations, in open seconds by node. Work that shrinks to 0 needs no role."""
        duration = np.ascontiguousarray(duration).astype(np.int64, casting="safe", copy=False)
        if duration.shape != self.duration.shape or (duration < 0).any():
            raise ValueError(f"Give a duration of 0 or more for each of the {len(self.duration)} nodes.")
        if duration[self.duration == 0].any():
            raise ValueError(
                "A node without work has no role here, so it cannot get a duration; compile the plan anew."
            )
        return self._replace(duration=duration, role=np.where(duration > 0, self.role, NONE))


def compile_problem(net: Network) -> CompiledProblem:
    return CompiledProblem(
        now=net.now,
        graph=net.graph,
        link_kinds=net.link_kinds,
        clocks=net.clocks,
        component_bounds=run_bounds(net.component),
        role_clock=net.role_clock,
        nodes_of_role=np.bincount(net.role[net.role != NONE], minlength=len(net.role_clock)),
        role=net.role,
        clock=net.clock,
        duration=net.duration,
        release=net.release,
        must_finish_by=net.must_finish_by,
        is_beginning=net.is_beginning,
        predecessors=np.bincount(net.graph.head, minlength=net.graph.size),
        start_is_awaited=_start_is_awaited(net),
    )


def _start_is_awaited(net: Network) -> Flags:
    is_awaited = np.zeros(net.graph.size, np.bool_)
    from_start = net.link_kinds["from_start"]
    # Beginnings exist only for written links from a start, so most plans need no look at their edges.
    if from_start[len(COMMON_KINDS) :].any():
        is_awaited[net.graph.tail[from_start[net.graph.label]]] = True
    return is_awaited
