"""The shape of a plan: which work can be scheduled, and in what order it stands. Hours and dates play no part."""

from dataclasses import dataclass

import numpy as np

from ppneo.arrays import Ints
from ppneo.plan.plan import Plan
from ppneo.scheduling.components import connected_components
from ppneo.scheduling.graph import Graph, from_edges, topological_order
from ppneo.scheduling.precedence import Precedence, precedence
from ppneo.scheduling.problems import faults_and_cycles, stopped_by

_SHAPE = (
    *("ids", "is_deliverable", "sequential", "position", "started", "done"),
    *("role", "inside", "dependencies", "faults", "blocks_contents"),
)


@dataclass(frozen=True)
class Layout:
    before: Precedence
    causes: dict[int, str]
    nodes: Ints
    """The open nodes of the precedence graph, in topological order. The rest is about these."""
    graph: Graph
    job: Ints
    cluster: Ints
    component: Ints
    parent: Ints
    """For each job its one deliverable, or -1."""
    whole: Ints


def lay_out(plan: Plan) -> Layout:
    before = precedence(plan)
    order = topological_order(before.graph)
    causes = faults_and_cycles(plan, before, order)
    is_open = (stopped_by(before, causes) < 0) & ~before.done[before.job]
    nodes, cluster, component = _grouped(plan, before, order[is_open[order]])

    parent = np.full(len(plan), -1)
    parent[plan.inside.job] = plan.inside.other
    parent[np.bincount(plan.inside.job, minlength=len(plan)) > 1] = -1
    node_of = np.full(len(before.job) + 1, -1)
    node_of[nodes] = np.arange(len(nodes))
    job = before.job[nodes]
    whole = np.where(nodes >= len(plan), -1, node_of[parent[job]])
    return Layout(before, causes, nodes, before.graph.among(nodes), job, cluster, component, parent, whole)


def same_shape(plan: Plan, other: Plan) -> bool:
    """Whether two plans share all the columns that a layout depends on, as an amended plan and its original may."""
    return plan.working_time.clock is other.working_time.clock and all(
        getattr(plan, name) is getattr(other, name) for name in _SHAPE
    )


def _grouped(plan: Plan, before: Precedence, nodes: Ints) -> tuple[Ints, Ints, Ints]:
    """The nodes by component, then by cluster, then as they were; and those two labels."""
    is_open = np.zeros(before.graph.size, np.bool_)
    is_open[nodes] = True
    tail, head = before.graph.tail, before.graph.head
    live = is_open[tail] & is_open[head]
    cluster = connected_components(len(is_open), tail[live], head[live])
    clusters, assigned = int(cluster.max(initial=-1)) + 1, np.flatnonzero(plan.role >= 0)
    component = connected_components(clusters + len(plan.roles.ids), cluster[assigned], clusters + plan.role[assigned])
    place = np.empty(clusters, np.int64)
    place[np.argsort(component[:clusters], kind="stable")] = np.arange(clusters)
    nodes = from_edges(clusters, place[cluster[nodes]], nodes, nodes).head
    return nodes, cluster[nodes], component[cluster[nodes]]
