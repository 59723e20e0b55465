"""The shape of a plan: which work can be scheduled, and in what order it stands.

Hours and dates play no part, so after an edit of those the service uses the same layout again.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints
from ppneo.plan.plan import Plan
from ppneo.plan.properties import INPUTS
from ppneo.plan.values import Column
from ppneo.scheduling.components import connected_components
from ppneo.scheduling.graph import Graph, from_edges, topological_order
from ppneo.scheduling.precedence import Precedence, precedence
from ppneo.scheduling.problems import faults_and_cycles, stopped_by
from ppneo.scheduling.resources import connected_by_resources
from ppneo.threads import once

# The fields of a plan that say which jobs and links there are. The inputs that matter are declared `can_close_cycle`.
_BY_JOB = ("is_deliverable", "crew", "clock", "blocks_contents")
_STRUCTURE = (*_BY_JOB, "ids", "inside", "dependencies", "faults")
# These follow from several inputs and from now, so they are compared by value.
_PROGRESS = ("started", "done", "is_appointment")
# A layout sees these inputs only through those fields, so most edits of them leave it as it is.
_SEEN_AS_PROGRESS = ("spent_hours", "actual_start", "actual_finish")


@dataclass(frozen=True)
class Layout:
    precedence: Precedence
    causes: dict[int, str]
    """The nodes of the precedence graph that are wrong in themselves, each with its sentence."""
    parent_job: Ints
    """For each job its one deliverable, or NONE."""
    node_of_job: Ints
    """For each job its place in `nodes`, or NONE."""
    nodes: Ints
    """The open nodes of the precedence graph, in topological order. `Network` describes the rest, which go by these."""
    graph: Graph
    job: Ints
    cluster: Ints
    component: Ints
    parent: Ints

    @once
    def upward(self) -> Graph:
        """`graph` with its edges reversed. Only edits need it."""
        return self.graph.reversed()


class _Grouped(NamedTuple):
    nodes: Ints
    cluster: Ints
    component: Ints


def lay_out(plan: Plan) -> Layout:
    full = precedence(plan)
    order = topological_order(full.graph)
    causes = faults_and_cycles(plan, full, order)
    is_open = (stopped_by(full, causes) == NONE) & ~full.done[full.job]
    nodes, cluster, component = _grouped(plan, full.graph, order[is_open[order]])

    parent_job = np.full(len(plan), NONE)
    parent_job[plan.inside.job] = plan.inside.other
    has_several_parents = np.bincount(plan.inside.job, minlength=len(plan)) > 1
    parent_job[has_several_parents] = NONE

    # The extra last row makes the place of NONE be NONE.
    place = np.full(len(full.job) + 1, NONE)
    place[nodes] = np.arange(len(nodes))
    job = full.job[nodes]
    is_gate = nodes >= len(plan)
    return Layout(
        precedence=full,
        causes=causes,
        parent_job=parent_job,
        node_of_job=place[: len(plan)],
        nodes=nodes,
        graph=full.graph.among(nodes),
        job=job,
        cluster=cluster,
        component=component,
        parent=np.where(is_gate, NONE, place[parent_job[job]]),
    )


def same_shape(plan: Plan, other: Plan) -> bool:
    """Whether two plans share all the columns that a layout depends on, as an amended plan and its original may."""

    def share_field(name: str) -> bool:
        return getattr(plan, name) is getattr(other, name)

    def share_input(name: str) -> bool:
        # An input without a column by job, such as a text, may have changed unseen.
        return name in plan.inputs and plan.inputs[name] is other.inputs[name]

    return (
        all(map(share_field, _STRUCTURE))
        and all(np.array_equal(getattr(plan, name), getattr(other, name)) for name in _PROGRESS)
        and all(map(share_input, _shaping_inputs()))
    )


def same_jobs_besides(job: int, plan: Plan, other: Plan) -> bool:
    """Whether a plan without this job has the other's values in all columns by job that a layout depends on."""

    def are_same(column: Column, of_other: Column) -> bool:
        # Bytes are compared because NaN differs from itself.
        return np.array_equal(np.delete(column, job).view(np.uint8), np.ascontiguousarray(of_other).view(np.uint8))

    return all(
        are_same(getattr(plan, name), getattr(other, name)) for name in ("id_hash", *_BY_JOB, *_PROGRESS)
    ) and all(name in plan.inputs and are_same(plan.inputs[name], other.inputs[name]) for name in _shaping_inputs())


def _shaping_inputs() -> list[str]:
    return [each.name for each in INPUTS if each.can_close_cycle and each.name not in _SEEN_AS_PROGRESS]


def _grouped(plan: Plan, graph: Graph, nodes: Ints) -> _Grouped:
    """The open nodes by component, then by cluster, and then as they were."""
    is_open = np.zeros(graph.size, np.bool_)
    is_open[nodes] = True
    tail, head = graph.tail, graph.head
    is_open_edge = is_open[tail] & is_open[head]
    cluster = connected_components(graph.size, tail[is_open_edge], head[is_open_edge])
    clusters = int(cluster.max(initial=-1)) + 1

    assigned = np.flatnonzero(plan.crew != NONE)
    user, crew = np.append(assigned, plan.options.job), np.append(plan.crew[assigned], plan.options.crew)
    component, _ = connected_by_resources(plan.crews, clusters, cluster[user], crew)

    place_of_cluster = np.empty(clusters, np.int64)
    place_of_cluster[np.argsort(component, kind="stable")] = np.arange(clusters)
    # A graph keeps its edges by tail, so this is a stable sort in linear time.
    nodes = from_edges(clusters, tail=place_of_cluster[cluster[nodes]], head=nodes, label=nodes).head
    return _Grouped(nodes, cluster[nodes], component[cluster[nodes]])
