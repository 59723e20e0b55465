"""The work that can be scheduled, laid out for passes that run straight through it."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled
from ppneo.plan.clock import Clocks, opening
from ppneo.plan.plan import Plan
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.components import connected_components
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.precedence import Precedence


class Network(NamedTuple):
    """The open nodes of the precedence graph. Every edge leads to a higher node."""

    graph: Graph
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


def network(plan: Plan, before: Precedence, nodes: Ints, now: int) -> Network:
    """The network of these precedence nodes, which are in topological order."""
    graph = before.graph.among(nodes)
    cluster = connected_components(len(nodes), graph.tail, graph.head)
    together = np.argsort(cluster, kind="stable")
    nodes = nodes[together]
    job, is_gate = before.job[nodes], nodes >= len(plan)
    is_beginning, is_activity = nodes >= before.first_beginning, ~plan.is_deliverable[job]

    parent = np.full(len(plan), -1)
    parent[plan.inside.job] = plan.inside.other
    parent[np.bincount(plan.inside.job, minlength=len(plan)) > 1] = -1
    node_of = np.full(len(before.job) + 1, -1)
    node_of[nodes] = np.arange(len(nodes))
    priority = np.nan_to_num(plan.priority[nearest_above(parent, ~np.isnan(plan.priority))])

    role, roles, work = plan.role[job], plan.roles, plan.work[job]
    available_from = np.append(roles.available_from, -NEVER)[role]
    available_until = np.append(roles.available_until, NEVER)[role]
    fixed_start = plan.fixed_start[job]
    own_release = np.maximum(plan.release_at[job], np.where(fixed_start < NEVER, fixed_start, now))
    whole, clock = np.where(is_gate, -1, node_of[parent[job]]), np.where(is_activity, plan.pace.clock[job], -1)
    release = np.maximum(np.maximum(own_release, available_from), now)
    if len(plan.pace.clocks.stretches):
        _release_when_open(plan.pace.clocks, clock, whole, release)
    return Network(
        graph=graph.among(together),
        job=job,
        ties=before.ties,
        clocks=plan.pace.clocks,
        role_clock=plan.pace.role_clock,
        is_gate=is_gate,
        is_beginning=is_beginning,
        is_deliverable=~is_activity & ~is_gate,
        clock=clock,
        cluster=cluster[together],
        whole=whole,
        role=np.where(work > 0, role, -1),
        work=work,
        duration=plan.pace.duration[job],
        started=plan.started[job],
        release=release,
        fixed_start=fixed_start,
        deadline=np.where(is_gate, NEVER, np.minimum(plan.deadline[job], available_until)),
        until=np.minimum(available_until, HORIZON),
        priority=np.where(is_beginning, -np.inf, priority[job]),
    )


@compiled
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
