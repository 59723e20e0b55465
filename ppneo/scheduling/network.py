"""The work that can be scheduled: a layout with the plan's hours and dates filled in, as a column for each property.

Every later step of the engine reads this rather than the plan.

A node here is a vertex of the precedence graph, and not one of Neo4j's. Each job has one. A deliverable may have two
more: its gate, which all its contents pass first, and its beginning, for links that count from the start of its work.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import NONE, Flags, Floats, Ints, Records, compiled_loop, with_last
from ppneo.plan.clock import Clocks, opening
from ppneo.plan.plan import Plan
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.layout import Layout
from ppneo.scheduling.readiness import release_times


class Network(NamedTuple):
    """The open nodes of the precedence graph. Every edge leads to a higher node. From `job` on, fields go by node."""

    graph: Graph
    now: int
    link_kinds: Records
    """What the label of an edge stands for."""
    clocks: Clocks
    role_clock: Ints
    job: Ints
    is_gate: Flags
    """Whether it is a moment rather than a job. That is true of beginnings too."""
    is_beginning: Flags
    is_deliverable: Flags
    """The finish of a deliverable, and not its gate or beginning."""
    cluster: Ints
    """Nodes that edges connect, whatever their roles, are one cluster and stand together."""
    component: Ints
    """Clusters that share roles are one component, and stand together too."""
    parent: Ints
    """The finish of the deliverable that a job is directly inside, or NONE."""
    role: Ints
    """The role whose time it takes. It is NONE also where the job has a role but no work left."""
    work: Ints
    """What is left, in seconds of work."""
    clock: Ints
    duration: Ints
    """The open seconds of its clock that this work takes."""
    started: Flags
    release: Ints
    """It does not start earlier, whatever its links."""
    fixed_start: Ints
    deadline: Ints
    """Its own, or the end of its role if that is sooner."""
    must_finish_by: Ints
    """Work that cannot finish by then is not done at all."""
    priority: Floats
    """Its own, or else that of the nearest deliverable above it that has one, or else 0."""

    @property
    def rows(self) -> int:
        """The length of a pass through it, which decides whether a loop is worth compiling."""
        return self.graph.rows

    def of_role(self, by_role: NDArray[Any], without_role: float) -> NDArray[Any]:
        """A column that goes by role, as one that goes by node."""
        return with_last(by_role, without_role)[self.role]


def network(plan: Plan, layout: Layout, now: int) -> Network:
    job, working_time = layout.job, plan.working_time
    is_gate = layout.nodes >= len(plan)
    is_beginning = layout.nodes >= layout.precedence.first_beginning
    is_activity = ~plan.is_deliverable[job]
    role, work = plan.role[job], plan.work[job]
    available_until = with_last(plan.roles.available_until, NEVER)[role]

    gives_priority = nearest_above(layout.parent_job, ~np.isnan(plan.priority))
    priority_of_job = np.nan_to_num(plan.priority[gives_priority])

    clock = np.where(is_activity, working_time.clock[job], NONE)
    release = release_times(plan, job, now)
    if len(working_time.clocks.stretches):
        _release_when_open(working_time.clocks, clock, layout.parent, release)
    return Network(
        graph=layout.graph,
        now=now,
        job=job,
        link_kinds=layout.precedence.link_kinds,
        clocks=working_time.clocks,
        role_clock=working_time.role_clock,
        is_gate=is_gate,
        is_beginning=is_beginning,
        is_deliverable=~is_activity & ~is_gate,
        clock=clock,
        cluster=layout.cluster,
        component=layout.component,
        parent=layout.parent,
        role=np.where(work > 0, role, NONE),
        work=work,
        duration=working_time.duration[job],
        started=plan.started[job],
        release=release,
        fixed_start=plan.fixed_start[job],
        deadline=np.where(is_gate, NEVER, np.minimum(plan.deadline[job], available_until)),
        must_finish_by=np.minimum(available_until, HORIZON),
        priority=np.where(is_beginning, -np.inf, priority_of_job[job]),
    )


@compiled_loop
def _release_when_open(clocks: Clocks, clock: Ints, parent: Ints, release: Ints) -> None:
    """Even an activity without work waits for an opening, if only a release holds it: its own or one above it."""
    for node in range(len(release) - 1, -1, -1):
        if parent[node] != NONE:
            release[node] = max(release[node], release[parent[node]])
        release[node] = opening(clocks, clock[node], release[node])


def nearest_above(parent: Ints, wanted: Flags) -> Ints:
    """For each member of a forest: itself or its nearest ancestor that is wanted, or else its root.

    Each round doubles how far every member has looked, so it costs O(n log depth), and it ends on a cycle too.
    """
    found = np.where(wanted | (parent == NONE), np.arange(len(parent)), parent)
    for _ in range(len(parent).bit_length()):
        further = found[found]
        if np.array_equal(further, found):
            break
        found = further
    return found
