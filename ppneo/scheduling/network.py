"""The work that can be scheduled, laid out for passes that run straight through it."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled_loop
from ppneo.plan.clock import Clocks, opening
from ppneo.plan.plan import Plan
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.layout import Layout


class Network(NamedTuple):
    """The open nodes of the precedence graph. Every edge leads to a higher node."""

    graph: Graph
    now: int
    ties: Ints
    clocks: Clocks
    role_clock: Ints
    job: Ints
    is_gate: Flags
    """A gate or a beginning: a moment that is no job."""
    is_beginning: Flags
    is_deliverable: Flags
    cluster: Ints
    """Nodes that edges connect, whatever their roles, are one cluster and stand together."""
    component: Ints
    """So do the clusters that share roles."""
    whole: Ints
    """The finish of the deliverable that a job is directly inside, or -1."""
    role: Ints
    """The role whose time it takes, or -1."""
    work: Ints
    clock: Ints
    duration: Ints
    started: Flags
    release: Ints
    fixed_start: Ints
    deadline: Ints
    until: Ints
    """Work that cannot finish by then is not done at all."""
    priority: Floats

    @property
    def rows(self) -> int:
        """The length of a pass through it, which decides whether a loop is worth compiling."""
        return self.graph.rows


def network(plan: Plan, layout: Layout, now: int) -> Network:
    job, is_gate = layout.job, layout.nodes >= len(plan)
    is_beginning, is_activity = layout.nodes >= layout.before.first_beginning, ~plan.is_deliverable[job]
    priority = np.nan_to_num(plan.priority[nearest_above(layout.parent, ~np.isnan(plan.priority))])

    role, roles, work = plan.role[job], plan.roles, plan.work[job]
    available_from = np.append(roles.available_from, -NEVER)[role]
    available_until = np.append(roles.available_until, NEVER)[role]
    fixed_start = plan.fixed_start[job]
    own_release = np.maximum(plan.release_at[job], np.where(fixed_start < NEVER, fixed_start, now))
    clock = np.where(is_activity, plan.working_time.clock[job], -1)
    release = np.maximum(np.maximum(own_release, available_from), now)
    if len(plan.working_time.clocks.stretches):
        _release_when_open(plan.working_time.clocks, clock, layout.whole, release)
    return Network(
        graph=layout.graph,
        now=now,
        job=job,
        ties=layout.before.ties,
        clocks=plan.working_time.clocks,
        role_clock=plan.working_time.role_clock,
        is_gate=is_gate,
        is_beginning=is_beginning,
        is_deliverable=~is_activity & ~is_gate,
        clock=clock,
        cluster=layout.cluster,
        component=layout.component,
        whole=layout.whole,
        role=np.where(work > 0, role, -1),
        work=work,
        duration=plan.working_time.duration[job],
        started=plan.started[job],
        release=release,
        fixed_start=fixed_start,
        deadline=np.where(is_gate, NEVER, np.minimum(plan.deadline[job], available_until)),
        until=np.minimum(available_until, HORIZON),
        priority=np.where(is_beginning, -np.inf, priority[job]),
    )


@compiled_loop
def _release_when_open(clocks: Clocks, clock: Ints, whole: Ints, release: Ints) -> None:
    """Even an activity without work waits for an opening, if only a release holds it: its own or one above it."""
    for node in range(len(release) - 1, -1, -1):
        if whole[node] >= 0:
            release[node] = max(release[node], release[whole[node]])
        release[node] = opening(clocks, clock[node], release[node])


def nearest_above(parent: Ints, wanted: Flags) -> Ints:
    """For each member of a forest: itself or its nearest ancestor that is wanted, or else its root."""
    found = np.where(wanted | (parent < 0), np.arange(len(parent)), parent)
    for _ in range(len(parent).bit_length()):
        further = found[found]
        if np.array_equal(further, found):
            break
        found = further
    return found
