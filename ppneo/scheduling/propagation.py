"""Urgency flows from every node to its predecessors (section 2.2.2 of the thesis, and 2.5.3 after an edit).

Edges lead to higher nodes, so one pass from the last node to the first finds every successor's values ready. That costs
O(n + E). Dependents are not added up this way, which would count them twice: see `dependents.py`.
"""

import heapq
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, compiled_if_large, compiled_loop, compiled_step
from ppneo.plan.clock import advance, retreat
from ppneo.plan.plan import Plan
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.dependents import Items, role_items, weight_below, work_items
from ppneo.scheduling.graph import Graph, reached
from ppneo.scheduling.link_kinds import latest
from ppneo.scheduling.network import Network
from ppneo.scheduling.prefetch import AHEAD, prefetch
from ppneo.threads import side_by_side


class Urgency(NamedTuple):
    """What each node inherits from all that waits for it."""

    priority: Floats
    due: Ints
    dependent_work: Ints
    dependent_roles: Ints
    evaluated: Flags
    """The nodes whose values were worked out, rather than carried over."""


def propagate(plan: Plan, net: Network) -> Urgency:
    def count_work() -> Ints:
        return weight_below(net.graph, net.cluster, work_items(plan, net))

    def all_the_rest() -> tuple[Floats, Ints, Ints]:
        return *_inherit_all(net), weight_below(net.graph, net.cluster, role_items(plan, net))

    work, rest = side_by_side(len(net.job), count_work, all_the_rest)
    priority, due, roles = rest
    return Urgency(priority, due, work, roles, evaluated=np.ones(len(due), np.bool_))


def propagate_changes(plan: Plan, net: Network, upward: Graph, changes: Changes, old: Urgency) -> Urgency:
    """The same answer as `propagate`, worked out only for the ancestors that the changes reach."""
    priority, due = changes.carried(old.priority), changes.carried(old.due)
    work, roles = changes.carried(old.dependent_work), changes.carried(old.dependent_roles)

    def directly_affected_by(changed: Flags) -> Flags:
        """The predecessors of these nodes, and the nodes that now have other successors."""
        is_affected = changes.successors.copy()
        is_affected[upward.heads_of(np.flatnonzero(changed))] = True
        return is_affected

    def recount(total: Ints, items_of: Callable[[Plan, Network], Items], changed: Flags) -> Flags:
        """Put right the totals above the changed nodes, and return which were worked out."""
        if changes.has_same_layout and not changed.any():
            return changed
        items, old_items = items_of(plan, net), items_of(changes.old_plan, changes.old_net)
        is_counted_another_way = items.exact != changes.carried(old_items.exact)
        stale = reached(upward, directly_affected_by(changed) | is_counted_another_way)
        _recount(net, items, stale, total)
        return stale

    edited = changes.urgency | changes.work
    evaluated = _inherit_from(net, upward, edited | directly_affected_by(edited), priority, due)
    has_new_work, has_new_roles = side_by_side(
        len(net.job), lambda: recount(work, work_items, changes.work), lambda: recount(roles, role_items, changes.crew)
    )
    return Urgency(priority, due, work, roles, evaluated | has_new_work | has_new_roles)


def _recount(net: Network, items: Items, stale: Flags, total: Ints) -> None:
    """Put right the totals of the stale nodes, by counting in the part of the network that lies below them."""
    needed = np.flatnonzero(reached(net.graph, stale))
    if len(needed):
        recounted = weight_below(net.graph.among(needed), net.cluster[needed], items.among(needed))
        total[stale] = recounted[stale[needed]]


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
    """Evaluate the marked nodes, last first, and go on upward only where a value changes. Those are marked too."""
    # The heap gives its least first, so it holds the nodes negated.
    waiting = [-node for node in range(len(evaluated)) if evaluated[node]]
    heapq.heapify(waiting)
    while waiting:
        node = -heapq.heappop(waiting)
        old_values = priority[node], due[node]
        priority[node], due[node] = _inherited(net, node, priority, due)
        if (priority[node], due[node]) != old_values:
            for predecessor in upward.head[upward.first[node] : upward.first[node + 1]]:
                if not evaluated[predecessor]:
                    evaluated[predecessor] = True
                    heapq.heappush(waiting, -predecessor)
    return evaluated


@compiled_step
def _inherited(net: Network, node: int, priority: Floats, due: Ints) -> tuple[float, int]:
    """A node's priority and due time, from its own and its successors'."""
    graph, clocks = net.graph, net.clocks
    # A deliverable's own priority reaches what it depends on, through its gate. It does not reach its contents, which
    # may have a lower one of their own.
    highest = -np.inf if net.is_deliverable[node] else net.priority[node]
    soonest = net.deadline[node]
    for edge in range(graph.first[node], graph.first[node + 1]):
        prefetch(graph.head[max(edge - AHEAD, 0)], (priority, due, net.fixed_start))
        successor, kind = graph.head[edge], net.link_kinds[graph.label[edge]]
        highest = max(highest, priority[successor])
        if kind["to_finish"]:
            # Such a link passes by the gate of a deliverable.
            highest = max(highest, net.priority[successor])

        fixed_start, finish_by = net.fixed_start[successor], due[successor]
        if min(fixed_start, finish_by) >= NEVER:
            continue
        clock, duration = net.clock[successor], net.duration[successor]
        start_by = fixed_start
        if finish_by < NEVER:
            start_by = min(start_by, retreat(clocks, clock, finish_by, duration))
        if kind["to_finish"] and fixed_start < NEVER:
            finish_by = min(finish_by, advance(clocks, clock, fixed_start, duration))
        bound = latest(clocks, kind, start_by, finish_by)
        if kind["from_start"]:
            bound = advance(clocks, net.clock[node], bound, net.duration[node])
        soonest = min(soonest, bound, HORIZON)
    return highest, soonest
