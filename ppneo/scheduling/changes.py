"""What differs between two versions of a network."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Ints, find, totals
from ppneo.plan.hashing import combine
from ppneo.plan.plan import Plan
from ppneo.scheduling.network import Network
from ppneo.scheduling.ties import CLOCK


@dataclass(frozen=True)
class Changes:
    """Each property marks the nodes of the new network that differ in one respect. A new node differs in all."""

    old_plan: Plan
    old_net: Network
    plan: Plan
    net: Network

    @cached_property
    def old(self) -> Ints:
        """Each node's number in the old network, or -1."""
        if self._same_layout:
            return np.arange(len(self.net.job))
        before, after = self._identities
        if np.array_equal(before, after):
            return np.arange(len(after))
        order, asked = np.argsort(before), np.argsort(after)
        old = np.empty(len(after), np.int64)
        old[asked] = np.append(order, -1)[find(before[order], after[asked])]
        return old

    def carried(self, old_column: NDArray[Any]) -> NDArray[Any]:
        """A column of the old network, in the order of the new. New nodes get zero."""
        if self._same_layout:
            return old_column.copy()
        return np.append(old_column, np.zeros(1, old_column.dtype))[self.old]

    @cached_property
    def successors(self) -> Flags:
        return self._neighbours_differ(outward=True)

    @cached_property
    def predecessors(self) -> Flags:
        return self._neighbours_differ(outward=False)

    @cached_property
    def work(self) -> Flags:
        return self._columns_differ("work", "duration") | self._differ(
            *(plan.working_time.clock_hash[net.clock] for plan, net in self._versions)
        )

    @cached_property
    def urgency(self) -> Flags:
        return self._columns_differ("priority", "deadline", "fixed_start")

    @cached_property
    def timing(self) -> Flags:
        return self._columns_differ("release", "until", "started")

    @cached_property
    def role(self) -> Flags:
        return self._differ(*(np.append(plan.roles.id_hash, 0)[net.role] for plan, net in self._versions))

    @property
    def _same_layout(self) -> bool:
        return self.net.graph is self.old_net.graph

    @property
    def _versions(self) -> list[tuple[Plan, Network]]:
        return [(self.old_plan, self.old_net), (self.plan, self.net)]

    @cached_property
    def _identities(self) -> list[Ints]:
        return [
            combine(plan.id_hash[net.job] + 4 * plan.handle[net.job] + net.is_gate + net.is_beginning)
            for plan, net in self._versions
        ]

    def _differ(self, old_column: NDArray[Any], column: NDArray[Any]) -> Flags:
        different: Flags = (
            old_column != column if self._same_layout else (self.carried(old_column) != column) | (self.old < 0)
        )
        return different

    def _columns_differ(self, *names: str) -> Flags:
        each = [self._differ(getattr(self.old_net, name), getattr(self.net, name)) for name in names]
        return reduce(np.logical_or, each)

    def _neighbours_differ(self, outward: bool) -> Flags:
        def neighbours(plan: Plan, net: Network, identity: Ints) -> Ints:
            near, far = (net.graph.tail, net.graph.head) if outward else (net.graph.head, net.graph.tail)
            ties = combine(*net.ties[:, :CLOCK].T, plan.working_time.clock_hash[net.ties[:, CLOCK]])
            return totals(near, combine(identity[far] + ties[net.graph.label]), len(identity))

        if self._same_layout:
            return np.zeros(len(self.net.job), np.bool_)
        return self._differ(*map(neighbours, (self.old_plan, self.plan), (self.old_net, self.net), self._identities))
