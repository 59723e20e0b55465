"""Divides the work of a sync into batches, and deals those out to the ranks by the plan's partition.

A component is never cut. It belongs to the part that has most of its roles, and part p to rank p modulo the ranks.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from ppneo import settings
from ppneo.arrays import find
from ppneo.store.database import Run
from ppneo.sync.grouping import packed
from ppneo.sync.new_nodes import NewNodes
from ppneo.sync.parallel import Batch
from ppneo.sync.task import Task

Component = TypeVar("Component", str, int)


class RolePart(NamedTuple):
    handle: int
    key: str | None
    part: int


class Dealer:
    """Its methods give a list of batches for each rank."""

    def __init__(self, read: Run, ranks: int) -> None:
        self._ranks = ranks
        self._roles = [RolePart(**row) for row in read("sync/read_role_parts")] if ranks > 1 else []
        self._parts = max((role.part for role in self._roles), default=0) + 1

    def deal_components(self, sizes: Mapping[str, int]) -> list[list[Batch]]:
        def batch_of(keys: list[str]) -> Batch:
            return Batch(Task(keys), sum(sizes[key] for key in keys))

        shares = self._shares(sizes, ((role.key, role.part) for role in self._roles if role.key))
        return [
            [batch_of(keys) for keys in packed(((key, sizes[key]) for key in share), settings.batch_size())]
            for share in shares
        ]

    def deal_new_nodes(self, new: NewNodes) -> list[list[Batch]]:
        sizes = np.bincount(new.piece)
        rows = find(new.handle, np.array([role.handle for role in self._roles], np.int64))
        parts = ((int(new.piece[row]), role.part) for row, role in zip(rows, self._roles, strict=True) if row >= 0)
        shares = self._shares(dict(enumerate(sizes.tolist())), parts)
        nodes_by_rank = (new.of_pieces(np.isin(np.arange(len(sizes)), share)) for share in shares)
        # Every new node is written. With half batches, one thread waits less for the other's last.
        most = settings.batch_size() // 2
        return [[Batch(Task(nodes=nodes), len(nodes)) for nodes in own.in_batches(most)] for own in nodes_by_rank]

    def _shares(self, sizes: Mapping[Component, int], parts: Iterable[tuple[Component, int]]) -> list[list[Component]]:
        """The components of each rank, in their given order. Those of no part even out the load, the largest first."""
        if self._ranks == 1:
            return [list(sizes)]
        part_of = _commonest(parts)
        rank_of: dict[Component, int] = {}
        load = [0] * self._ranks
        for component in sorted(sizes, key=lambda each: (each not in part_of, -sizes[each])):
            rank = min(self._ranks_of(part_of.get(component)), key=load.__getitem__)
            rank_of[component] = rank
            load[rank] += sizes[component]
        shares: list[list[Component]] = [[] for _ in range(self._ranks)]
        for component in sizes:
            shares[rank_of[component]].append(component)
        return shares

    def _ranks_of(self, part: int | None) -> range:
        """With fewer parts than ranks, several ranks share each part."""
        if part is None:
            return range(self._ranks)
        return range(part % self._ranks, self._ranks, self._parts)


def _commonest(parts: Iterable[tuple[Component, int]]) -> dict[Component, int]:
    counts: dict[Component, Counter[int]] = defaultdict(Counter)
    for component, part in parts:
        counts[component][part] += 1
    return {component: count.most_common(1)[0][0] for component, count in counts.items()}
