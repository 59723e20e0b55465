"""Generated plans as graphs to partition, and ways to edit them."""

from typing import NamedTuple

import numpy as np

from ppneo.matching.graph import NONE, Edges
from ppneo.partitioning.partition import partition
from ppneo.plan.generator import generate
from ppneo.plan.model import Kind, Link


class PlanGraph(NamedTuple):
    """A vertex for each person, role, deliverable and activity, and an edge for each relationship."""

    keys: np.ndarray
    kind: np.ndarray
    groups: np.ndarray
    edges: Edges

    def partition(self, parts, **options):
        return partition(self.keys, self.edges, parts, groups=self.groups, **options)


def plan_graph(jobs, component_size, seed=0):
    """A generated plan, in which each person and their roles are a group."""
    draft = generate(jobs, seed, component_size)
    has_role = draft.link == Link.HAS_ROLE
    people, roles = draft.source[has_role], draft.target[has_role]
    groups = np.full(len(draft.kind), NONE)
    groups[people] = groups[roles] = people
    edges = Edges(draft.source, draft.target, np.ones(len(draft.link)))
    return PlanGraph(np.arange(len(groups)), draft.kind, groups, edges)


def edit_all_over(plan, share, random):
    """A third each: delete activities, add activities, and point relationships of jobs at any deliverable."""
    count = round(share * len(plan.keys) / 3)
    deliverables = np.flatnonzero(plan.kind == Kind.DELIVERABLE)
    between_jobs = np.flatnonzero(np.isin(plan.kind[plan.edges.u], (Kind.ACTIVITY, Kind.DELIVERABLE)))
    target = plan.edges.v.copy()
    target[random.choice(between_jobs, count, replace=False)] = random.choice(deliverables, count)
    plan = plan._replace(edges=plan.edges._replace(v=target))
    plan = _add_activities(plan, random.choice(deliverables, count))
    return _delete(plan, random.choice(np.flatnonzero(plan.kind == Kind.ACTIVITY), count, replace=False))


def edit_in_one_place(plan, share, random):
    """Add activities to ten neighbouring deliverables, which overfills their part."""
    deliverables = np.flatnonzero(plan.kind == Kind.DELIVERABLE)
    first = random.integers(len(deliverables) - 10)
    return _add_activities(plan, random.choice(deliverables[first : first + 10], round(share * len(plan.keys))))


def _add_activities(plan, deliverables):
    """One new activity for each of these deliverables, with an edge to it."""
    new = np.arange(len(deliverables))
    return PlanGraph(
        keys=np.append(plan.keys, plan.keys.max() + 1 + new),
        kind=np.append(plan.kind, np.full_like(new, Kind.ACTIVITY)),
        groups=np.append(plan.groups, np.full_like(new, NONE)),
        edges=Edges(
            u=np.append(plan.edges.u, len(plan.keys) + new),
            v=np.append(plan.edges.v, deliverables),
            weight=np.append(plan.edges.weight, np.ones(len(new))),
        ),
    )


def _delete(plan, vertices):
    kept = ~np.isin(np.arange(len(plan.keys)), vertices)
    number = np.cumsum(kept) - 1
    u, v, weight = plan.edges.where(kept[plan.edges.u] & kept[plan.edges.v])
    return PlanGraph(plan.keys[kept], plan.kind[kept], plan.groups[kept], Edges(number[u], number[v], weight))
