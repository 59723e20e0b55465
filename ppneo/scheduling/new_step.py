"""The layout after the commonest edit of a plan's shape: one new step in a sequence, after an open one.

`topological_order` would take such a step straight after the one before it, and change nothing else. So the old layout
gets one more node and one more edge, and is then the very one that `lay_out` gives. That costs a copy of each column.
"""

from dataclasses import replace

import numpy as np

from ppneo.arrays import NONE, Ints
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.layout import Layout, same_jobs_besides
from ppneo.scheduling.precedence import Precedence, steps


def with_new_step(layout: Layout, old_plan: Plan, plan: Plan) -> Layout | None:
    """The layout of a plan that has one more step than the old one, and else the same shape. None for any other."""
    job = _only_new_job(old_plan, plan)
    before = NONE if job == NONE else _step_before(plan, job)
    if before == NONE:
        return None
    old_before = before - (before > job)
    old_graph = layout.precedence.graph
    node_before, old_following = int(layout.node_of_job[old_before]), old_graph.head[_last_edge(old_graph, old_before)]
    if NONE in (node_before, layout.node_of_job[old_following]):
        return None  # A problem stops one of them.
    if job <= layout.nodes[layout.cluster == layout.cluster[node_before]].min():
        return None  # Clusters go in the order of their first jobs, so this one might move.

    node = node_before + 1
    return Layout(
        precedence=_precedence_with_step(layout.precedence, job, old_before),
        causes={cause + (cause >= job): sentence for cause, sentence in layout.causes.items()},
        parent_job=_after(np.insert(layout.parent_job, job, layout.parent_job[old_before]), job),
        node_of_job=np.insert(_after(layout.node_of_job, node), job, node),
        nodes=np.insert(_after(layout.nodes, job), node, job),
        graph=_graph_with_step(layout.graph, node, node_before),
        job=np.insert(_after(layout.job, job), node, job),
        cluster=np.insert(layout.cluster, node, layout.cluster[node_before]),
        component=np.insert(layout.component, node, layout.component[node_before]),
        parent=_after(np.insert(layout.parent, node, layout.parent[node_before]), node),
    )


def _only_new_job(old: Plan, plan: Plan) -> int:
    """The one job without which the plan has the old one's shape, or NONE. It may have no link but to its parent."""
    if len(plan) != len(old) + 1 or plan.crews is not old.crews:
        return NONE
    job = int(np.argmax(np.append(plan.handle[:-1] != old.handle, True)))
    is_of_other_job, links = plan.inside.job != job, old.dependencies
    renumbered_links = links._replace(job=_after(links.job, job), other=_after(links.other, job))
    has_same_links = (
        np.array_equal(plan.inside.job[is_of_other_job], _after(old.inside.job, job))
        and np.array_equal(plan.inside.other[is_of_other_job], _after(old.inside.other, job))
        and all(map(np.array_equal, plan.dependencies, renumbered_links))
        and np.array_equal(plan.options.job, _after(old.options.job, job))
    )
    has_same_faults = plan.faults == {each + (each >= job): fault for each, fault in old.faults.items()}
    return job if has_same_links and has_same_faults and same_jobs_besides(job, plan, old) else NONE


def _step_before(plan: Plan, job: int) -> int:
    """The open step that an activity follows, if that has the same crew and no appointment is near. Or else NONE."""
    parents = plan.inside.other[plan.inside.job == job]
    is_fresh_activity = not (plan.is_deliverable[job] or plan.done[job] or plan.started[job])
    if not is_fresh_activity or len(parents) != 1 or not plan.sequential[parents[0]]:
        return NONE
    is_sibling = plan.inside.other == parents[0]
    siblings = plan.inside.job[is_sibling]
    may_hold_appointment = plan.is_appointment[siblings] | (plan.is_deliverable[siblings] & plan.is_appointment.any())
    if may_hold_appointment.any():
        return NONE
    is_open_step = is_sibling & ~(plan.is_deliverable | plan.done)[plan.inside.job]
    in_order, _ = steps(plan, is_open_step)
    place = np.argmax(in_order == job)
    before = int(in_order[place - 1])
    return before if place and plan.crew[before] == plan.crew[job] else NONE


def _precedence_with_step(old: Precedence, job: int, old_before: int) -> Precedence:
    return replace(
        old,
        graph=_graph_with_step(old.graph, job, old_before),
        job=np.insert(_after(old.job, job), job, job),
        first_beginning=old.first_beginning + 1,
        entry=np.insert(_after(old.entry, job), job, job),
        done=np.insert(old.done, job, False),
    )


def _graph_with_step(old: Graph, node: int, old_before: int) -> Graph:
    """The new node takes over the edge by which the step before it led on."""
    head, label = _after(old.head, node), old.label.copy()
    onward, own_edge = _last_edge(old, old_before), old.first[node]
    following, reason = head[onward], label[onward]
    head[onward], label[onward] = node, Reason.SEQUENCE
    first = np.concatenate([old.first[: node + 1], old.first[node:] + 1])
    return Graph(first, np.insert(head, own_edge, following), np.insert(label, own_edge, reason))


def _last_edge(graph: Graph, step: int) -> int:
    """That is the one which leads on in the sequence, since `precedence` lists those last."""
    return int(graph.first[step + 1] - 1)


def _after(numbers: Ints, inserted: int) -> Ints:
    """What these numbers become once a row is inserted at that place."""
    return numbers + (numbers >= inserted)
