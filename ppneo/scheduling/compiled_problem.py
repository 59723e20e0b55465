"""What the scheduler is asked to solve: the part of a network that it reads, and the counts that every run needs.

A run never changes it, so one compiled problem serves any number of runs.
"""

from typing import NamedTuple, cast

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records
from ppneo.plan.clock import Clocks
from ppneo.scheduling.graph import Graph, run_bounds
from ppneo.scheduling.link_kinds import COMMON_KINDS
from ppneo.scheduling.network import Network
from ppneo.scheduling.resources import Resources

UNDECIDED = cast(int, np.int64(-2))
"""In place of the crew of a node whose candidate is not chosen yet."""


class CompiledProblem(NamedTuple):
    """`Network` describes the fields that have no description here."""

    now: int
    graph: Graph
    link_kinds: Records
    clocks: Clocks
    component_bounds: Ints
    """Component c has the nodes from `component_bounds[c]` up to `component_bounds[c + 1]`."""
    resources: Resources
    nodes_of_crew: Ints
    """How many nodes may need each crew."""
    options: Records
    first_option: Ints
    """Node v has the options from `first_option[v]` up to `first_option[v + 1]`. It is empty if there are none."""

    # By node
    crew: Ints
    clock: Ints
    duration: Ints
    remaining: Ints
    allowed_from: Ints
    release: Ints
    finish_from: Ints
    must_finish_by: Ints
    is_beginning: Flags
    is_appointment: Flags
    predecessors: Ints
    """How many edges hold it back. None does for an appointment."""
    start_is_awaited: Flags
    """Whether a link counts from its start."""

    @property
    def rows(self) -> int:
        """The length of a run through it, which decides whether the loop is worth compiling."""
        return self.graph.rows

    def with_durations(self, duration: Ints) -> "CompiledProblem":
        """The same problem with other durations, in open seconds by node. Work that shrinks to 0 needs no crew.

        What remains of a node, and the durations of its options, change in proportion.
        """
        duration = np.ascontiguousarray(duration).astype(np.int64, casting="safe", copy=False)
        if duration.shape != self.duration.shape or (duration < 0).any():
            raise ValueError(f"Give a duration of 0 or more for each of the {len(self.duration)} nodes.")
        if duration[self.duration == 0].any():
            raise ValueError(
                "A node without work has no role here, so it cannot get a duration; compile the plan anew."
            )
        factor = duration / np.maximum(self.duration, 1)
        options = self.options.copy()
        for name in ("duration", "remaining"):
            options[name] = np.maximum(np.rint(options[name] * factor[options["node"]]), 1)
        return self._replace(
            duration=duration,
            remaining=np.rint(self.remaining * factor).astype(np.int64),
            crew=np.where(duration > 0, self.crew, NONE),
            options=options,
        )

    def for_one_run(self) -> "CompiledProblem":
        """A problem into which a run may write the options that it chooses."""
        if not len(self.options):
            return self
        return self._replace(
            crew=self.crew.copy(),
            clock=self.clock.copy(),
            duration=self.duration.copy(),
            remaining=self.remaining.copy(),
            must_finish_by=self.must_finish_by.copy(),
        )


BY_NODE = CompiledProblem._fields[CompiledProblem._fields.index("crew") :]
"""The names of the fields that go by node."""


def compile_problem(net: Network) -> CompiledProblem:
    crew, first_option = net.crew, np.empty(0, np.int64)
    if len(net.options):
        crew = crew.copy()
        crew[net.options["node"]] = UNDECIDED
        first_option = np.append(0, np.cumsum(np.bincount(net.options["node"], minlength=net.graph.size)))
    predecessors = np.bincount(net.graph.head, minlength=net.graph.size)
    predecessors[net.is_appointment] = 0
    return CompiledProblem(
        now=net.now,
        graph=net.graph,
        link_kinds=net.link_kinds,
        clocks=net.clocks,
        component_bounds=run_bounds(net.component),
        resources=net.resources,
        nodes_of_crew=np.bincount(np.append(crew[crew >= 0], net.options["crew"]), minlength=len(net.resources.crews)),
        options=net.options,
        first_option=first_option,
        crew=crew,
        clock=net.clock,
        duration=net.duration,
        remaining=net.remaining,
        allowed_from=net.allowed_from,
        release=net.release,
        finish_from=net.finish_from,
        must_finish_by=net.must_finish_by,
        is_beginning=net.is_beginning,
        is_appointment=net.is_appointment,
        predecessors=predecessors,
        start_is_awaited=_start_is_awaited(net),
    )


def _start_is_awaited(net: Network) -> Flags:
    is_awaited = np.zeros(net.graph.size, np.bool_)
    from_start = net.link_kinds["from_start"]
    # Beginnings exist only for written links from a start, so most plans need no look at their edges.
    if from_start[len(COMMON_KINDS) :].any():
        is_awaited[net.graph.tail[from_start[net.graph.label]]] = True
    return is_awaited
