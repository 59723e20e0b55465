"""Urgency flows from every node to its predecessors."""

import heapq
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled_if_large, compiled_loop
from ppneo.plan.clock import advance, retreat
from ppneo.plan.plan import Plan
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.dependents import Items, role_items, weight_below, work_items
from ppneo.scheduling.foresight import AHEAD, prefetch
from ppneo.scheduling.graph import Graph, reached
from ppneo.scheduling.network import Network
from ppneo.scheduling.ties import FROM_START, TO_FINISH, latest
from ppneo.threads import side_by_side


class Urgency(NamedTuple):
    priority: Floats
    due: Ints
    dependent_work: Ints
    dependent_roles: Ints
    evaluated: Flags
    """The nodes whose values were worked out, rather than carried over."""


def propagate(plan: Plan, net: Network) -> Urgency:
    def all_but_work() -> tuple[Floats, Ints, Ints]:
        return *_inherit_all(net), weight_below(net.graph, net.cluster, role_items(plan, net))

    work, rest = side_by_side(
        len(net.job), lambda: weight_below(net.graph, net.cluster, work_items(plan, net)), all_but_work
    )
    priority, due, roles = rest
    return Urgency(priority, due, work, roles, np.ones(len(due), np.bool_))


def propagate_changes(plan: Plan, net: Network, changes: Changes, old: Urgency) -> Urgency:
    """The same answer as `propagate`, worked out only for the ancestors that the changes reach."""
    priority, due, work, roles = (changes.carried(column) for column in old[:4])
    upward = net.graph.reversed()

    def above(nodes: Flags) -> Flags:
        return changes.successors | (np.bincount(net.graph.tail[nodes[net.graph.head]], minlength=len(nodes)) > 0)

    own = changes.urgency | changes.work
    evaluated = _inherit_from(net, upward, own | above(own), priority, due)
    for total, items, changed in ((work, work_items, changes.work), (roles, role_items, changes.role)):
        counted = items(plan, net)
        other_method = counted.exact != changes.carried(items(changes.old_plan, changes.old_net).exact)
        stale = reached(upward, above(changed) | other_method)
        _recount(net, counted, stale, total)
        evaluated |= stale
    return Urgency(priority, due, work, roles, evaluated)


def _recount(net: Network, items: Items, stale: Flags, total: Ints) -> None:
    needed = np.flatnonzero(reached(net.graph, stale))
    if len(needed):
        part = items._replace(at=items.at[needed], exact=items.exact[needed])
        total[stale] = weight_below(net.graph.among(needed), net.cluster[needed], part)[stale[needed]]


def inherit(net: Network, urgency: Urgency) -> Urgency:
    """The urgency after a change of deadlines or priorities alone."""
    priority, due = _inherit_all(net)
    return urgency._replace(priority=priority, due=due)


def _inherit_all(net: Network) -> tuple[Floats, Ints]:
    priority, due = np.empty_like(net.priority), np.empty_like(net.deadline)
    _inherit_last_first(net, priority, due)
    return priority, due


@compiled_loop
def _inherit_last_first(net: Network, priority: Floats, due: Ints) -> None:
    for node in range(len(due) - 1, -1, -1):
        priority[node], due[node] = _inherited(net, node, priority, due)


@compiled_if_large
def _inherit_from(net: Network, upward: Graph, evaluated: Flags, priority: Floats, due: Ints) -> Flags:
    """Evaluate the marked nodes, last first, and go on upward only where a value changes."""
    waiting = [-node for node in range(len(evaluated)) if evaluated[node]]
    heapq.heapify(waiting)
    while waiting:
        node = -heapq.heappop(waiting)
        before = priority[node], due[node]
        priority[node], due[node] = _inherited(net, node, priority, due)
        if (priority[node], due[node]) != before:
            for predecessor in upward.head[upward.first[node] : upward.first[node + 1]]:
                if not evaluated[predecessor]:
                    evaluated[predecessor] = True
                    heapq.heappush(waiting, -predecessor)
    return evaluated


@compiled_loop
def _inherited(net: Network, node: int, priority: Floats, due: Ints) -> tuple[float, int]:
    """A deliverable's own priority reaches what it depends on, but not its contents."""
    highest, soonest = -np.inf if net.is_deliverable[node] else net.priority[node], net.deadline[node]
    for edge in range(net.graph.first[node], net.graph.first[node + 1]):
        prefetch(net.graph.head[max(edge - AHEAD, 0)], (priority, due, net.fixed_start))
        successor, tie = net.graph.head[edge], net.graph.label[edge]
        highest = max(highest, priority[successor], net.priority[successor] if net.ties[tie, TO_FINISH] else -np.inf)
        start, finish = net.fixed_start[successor], due[successor]
        if min(start, finish) < NEVER:
            clock, duration = net.clock[successor], net.duration[successor]
            start = min(start, retreat(net.clocks, clock, finish, duration)) if finish < NEVER else start
            if net.ties[tie, TO_FINISH] and net.fixed_start[successor] < NEVER:
                finish = min(finish, advance(net.clocks, clock, net.fixed_start[successor], duration))
            bound = latest(net.clocks, net.ties, tie, start, finish)
            if net.ties[tie, FROM_START]:
                bound = advance(net.clocks, net.clock[node], bound, net.duration[node])
            soonest = min(soonest, bound, HORIZON)
    return highest, soonest
