"""What differs between two versions of a network. Incremental propagation, replays and `--stable` start from this."""

from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Ints, totals, with_last
from ppneo.plan.hashing import combine
from ppneo.plan.plan import Plan
from ppneo.plan.row_matching import RowMatching
from ppneo.scheduling.network import Network
from ppneo.threads import once

Column = NDArray[Any]


class _Version(NamedTuple):
    plan: Plan
    net: Network

    def identities(self) -> Ints:
        """A hash for each node that is the same in every version: of its job, and of which of the job's nodes it is."""
        plan, net = self
        which_node = np.select([net.is_beginning, net.is_gate], [2, 1], 0)
        return combine(plan.id_hash[net.job] + 4 * plan.handle[net.job] + which_node)

    def clock_hashes(self) -> Ints:
        return self.plan.clock_hash[self.net.clock]

    def crew_hashes(self) -> Ints:
        """A hash for each node of its crew, and of those that it may choose instead."""
        fingerprint, options = self.plan.crews.fingerprint, self.net.options
        hashes: Ints = with_last(fingerprint, 0)[self.net.crew]
        if len(options):
            np.add.at(hashes, options["node"], combine(fingerprint[options["crew"]]))
        return hashes

    def option_hashes(self) -> Ints:
        """A hash for each node of how long its options take, and when they are available."""
        options = self.net.options
        hashes = combine(*(options[name] for name in ("duration", "available_from", "must_finish_by")))
        return totals(options["node"], hashes, self.net.graph.size)

    def neighbour_hashes(self, identities: Ints, *, outward: bool) -> Ints:
        """A hash for each node of its successors, or else its predecessors, and of how it is linked to each."""
        graph, kinds = self.net.graph, self.net.link_kinds
        fields = (kinds[name].astype(np.int64) for name in ("reason", "from_start", "to_finish", "lag"))
        kind_hashes = combine(*fields, self.plan.clock_hash[kinds["clock"]])
        near, far = (graph.tail, graph.head) if outward else (graph.head, graph.tail)
        return totals(near, combine(identities[far] + kind_hashes[graph.label]), len(identities))


class _SameNodes:
    """Compares two networks of one layout, in which every node has kept its number and its edges."""

    def __init__(self, size: int) -> None:
        self._size = size

    @property
    def old_node(self) -> Ints:
        return np.arange(self._size)

    def carried(self, old_column: Column) -> Column:
        return old_column.copy()

    def differ(self, old_column: Column, column: Column) -> Flags:
        different: Flags = np.zeros(self._size, np.bool_) if old_column is column else old_column != column
        return different

    def neighbours_differ(self, *, outward: bool) -> Flags:
        return np.zeros(self._size, np.bool_)


class _MatchedNodes:
    """Compares two networks of different layouts, whose nodes are matched by their identities."""

    def __init__(self, old: _Version, new: _Version) -> None:
        self._old, self._new = old, new
        self._old_identities, self._new_identities = old.identities(), new.identities()
        self._matching = RowMatching(self._old_identities, self._new_identities)
        self.old_node = self._matching.old_row

    def carried(self, old_column: Column) -> Column:
        return self._matching.carried(old_column)

    def differ(self, old_column: Column, column: Column) -> Flags:
        return self._matching.differ(old_column, column)

    def neighbours_differ(self, *, outward: bool) -> Flags:
        return self.differ(
            self._old.neighbour_hashes(self._old_identities, outward=outward),
            self._new.neighbour_hashes(self._new_identities, outward=outward),
        )


@dataclass(frozen=True)
class Changes:
    """Each flag marks the nodes of the new network that differ in one respect. A new node differs in all."""

    old_plan: Plan
    old_net: Network
    plan: Plan
    net: Network

    @property
    def has_same_layout(self) -> bool:
        return self.net.graph is self.old_net.graph

    @property
    def old_node(self) -> Ints:
        """Each node's number in the old network, or NONE."""
        return self._nodes.old_node

    def carried(self, old_column: Column) -> Column:
        """A column of the old network, in the order of the new. New nodes get zero."""
        return self._nodes.carried(old_column)

    def differ(self, old_column: Column, column: Column) -> Flags:
        """Whether each node has another value in a column of the new network than it had in one of the old."""
        return self._nodes.differ(old_column, column)

    @once
    def successors(self) -> Flags:
        return self._nodes.neighbours_differ(outward=True)

    @once
    def predecessors(self) -> Flags:
        return self._nodes.neighbours_differ(outward=False)

    @once
    def work(self) -> Flags:
        clock_differs = self._nodes.differ(self._old.clock_hashes(), self._new.clock_hashes())
        return self._columns_differ("work", "duration") | clock_differs

    @once
    def urgency(self) -> Flags:
        return self._columns_differ("priority", "deadline", "fixed_start")

    @once
    def timing(self) -> Flags:
        names = ("allowed_from", "finish_from", "must_finish_by", "started", "is_appointment", "turn", "tie_break")
        return self._columns_differ("release", *names) | self._nodes.differ(
            self._old.option_hashes(), self._new.option_hashes()
        )

    @once
    def crew(self) -> Flags:
        return self._nodes.differ(self._old.crew_hashes(), self._new.crew_hashes())

    @property
    def _old(self) -> _Version:
        return _Version(self.old_plan, self.old_net)

    @property
    def _new(self) -> _Version:
        return _Version(self.plan, self.net)

    @once
    def _nodes(self) -> _SameNodes | _MatchedNodes:
        return _SameNodes(self.net.graph.size) if self.has_same_layout else _MatchedNodes(self._old, self._new)

    def _columns_differ(self, *names: str) -> Flags:
        each = [self._nodes.differ(getattr(self.old_net, name), getattr(self.net, name)) for name in names]
        return reduce(np.logical_or, each)
