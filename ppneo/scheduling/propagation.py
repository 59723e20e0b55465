"""Urgency flows from every node to its predecessors."""

from typing import NamedTuple

from ppneo.arrays import Floats, Ints, compiled
from ppneo.plan.plan import Plan
from ppneo.plan.times import DAWN, NEVER
from ppneo.scheduling.dependents import dependent_roles, dependent_work
from ppneo.scheduling.network import Network


class Urgency(NamedTuple):
    priority: Floats
    due: Ints
    dependent_work: Ints
    dependent_roles: Ints


def propagate(plan: Plan, net: Network) -> Urgency:
    priority, due = _inherit(net)
    return Urgency(priority, due, dependent_work(plan, net), dependent_roles(plan, net))


@compiled
def _inherit(net: Network) -> tuple[Floats, Ints]:
    priority, due = net.priority.copy(), net.deadline.copy()
    for node in range(len(due) - 1, -1, -1):
        for successor in net.graph.head[net.graph.first[node] : net.graph.first[node + 1]]:
            priority[node] = max(priority[node], priority[successor])
            due[node] = min(due[node], net.fixed_start[successor])
            if due[successor] < NEVER:
                due[node] = min(due[node], max(due[successor] - net.duration[successor], DAWN))
    return priority, due


