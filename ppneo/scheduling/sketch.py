"""An estimate of the weight below each node, in linear time, by priority sampling (Duffield, Lund and Thorup).

`dependents.py` uses it for clusters that are too large to count. Every item draws a key: a number from 0 to 1, by the
hash of its id, over its weight. Every node keeps a sample of the items below it, those with the smallest keys. While
they all fit the answer is exact; beyond, its standard error is at most 1 / sqrt(SAMPLE - 2). It costs O(SAMPLE * E).

An item is known here by its rank, its place in the order of the keys, and a sample is an ascending list of ranks.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Floats, Ints, Small, compiled_loop
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.prefetch import AHEAD, prefetch

SAMPLE = 128
_RANKS_IN_A_CACHE_LINE = 16


class _Pool(NamedTuple):
    """The samples. A row is used again once every predecessor has read it, so few rows are ever touched."""

    samples: Small
    row_of: Small
    """The row of each node's sample, which holds the node's own item too."""
    sample_size: Small
    """How many ranks each node's sample holds."""
    spare_rows: Small
    """A stack."""


def estimate(graph: Graph, item: Ints, present: Ints, weight: Ints, id_hash: Ints, repeats: bool) -> Ints:
    """Edges lead to higher nodes. `present` lists the items; `repeats` says whether one may stand at several nodes."""
    draw = (id_hash[present].view(np.uint64) + 1.0) / 2**64
    key = draw / weight[present]
    order = np.argsort(key)
    if not np.diff(key[order]).all():
        # Equal keys are very rare, and only they need the slower sort to come out the same every time.
        order = np.argsort(key, kind="stable")
    item_of_rank = present[order]
    # The extra last row gives a node without an item the rank NONE.
    rank_of_item = np.full(len(weight) + 1, NONE, np.int32)
    rank_of_item[item_of_rank] = np.arange(len(key))

    size, rows = len(item), len(item) + 2
    pool = _Pool(
        samples=np.empty((rows, SAMPLE), np.int32),
        row_of=np.empty(size, np.int32),
        sample_size=np.empty(size, np.int32),
        spare_rows=np.arange(rows - 1, -1, -1, dtype=np.int32),
    )
    readers = np.bincount(graph.head, minlength=size).astype(np.int32)
    total = np.zeros(size, np.int64)
    _estimate(graph, readers, rank_of_item[item], weight[item_of_rank], key[order], repeats, pool, total)
    return total


@compiled_loop
def _estimate(
    graph: Graph, readers: Small, rank: Small, weight: Ints, key: Floats, repeats: bool, pool: _Pool, total: Ints
) -> None:
    """From the last node to the first, merge the samples of its successors and weigh the outcome.

    `rank` and `readers`, the predecessors that have yet to read a sample, go by node. `weight` and `key` go by rank.
    """
    samples, row_of, sample_size, spare_rows = pool
    spares = len(spare_rows) - 1
    scratch = spare_rows[spares]
    for node in range(len(rank) - 1, -1, -1):
        # The total lies between that of the heaviest successor and the sum over all of them.
        row, count, at_least, at_most = NONE, 0, 0, 0
        for edge in range(graph.first[node], graph.first[node + 1]):
            prefetch(graph.head[max(edge - AHEAD, 0)], (rank, total, readers, row_of, sample_size))
            soon = graph.head[max(edge - AHEAD // 2, 0)]
            prefetch(rank[soon], (weight,))
            for place in range(0, SAMPLE, _RANKS_IN_A_CACHE_LINE):
                prefetch(row_of[soon] * SAMPLE + place, (samples,))

            successor = graph.head[edge]
            own = 0 if rank[successor] == NONE else weight[rank[successor]]
            at_least = max(at_least, total[successor] + (0 if repeats else own))
            at_most += total[successor] + own

            readers[successor] -= 1
            is_last_reader = readers[successor] == 0
            if row == NONE and is_last_reader:
                # Nobody else needs that sample, so it is taken over rather than copied.
                row, count = row_of[successor], sample_size[successor]
                continue
            if row == NONE:
                spares -= 1
                row = spare_rows[spares]
            count = _merge(samples[row], count, samples[row_of[successor]], sample_size[successor], samples[scratch])
            row, scratch = scratch, row
            if is_last_reader:
                spare_rows[spares] = row_of[successor]
                spares += 1
        if row == NONE:
            spares -= 1
            row = spare_rows[spares]

        if at_least == at_most:
            total[node] = at_least
        else:
            total[node] = _weigh(samples[row], count, weight, key)
            if count == SAMPLE:
                total[node] = min(max(total[node], at_least), at_most)

        if readers[node] == 0:
            spare_rows[spares] = row
            spares += 1
        row_of[node] = row
        sample_size[node] = count if rank[node] == NONE else _insert(samples[row], count, rank[node])


@compiled_loop
def _merge(one: Small, count: int, other: Small, other_count: int, merged: Small) -> int:
    """Keep the lowest ranks of two ascending samples, each once, and say how many there are."""
    mine = theirs = kept = 0
    while kept < SAMPLE and mine < count and theirs < other_count:
        first, second = one[mine], other[theirs]
        merged[kept] = min(first, second)
        kept += 1
        # Which is lower is a coin toss, so adding is quicker than a branch that the processor must guess.
        mine += int(first <= second)
        theirs += int(second <= first)
    rest = one[mine:count] if mine < count else other[theirs:other_count]
    for place in range(min(len(rest), SAMPLE - kept)):
        merged[kept + place] = rest[place]
    return min(kept + len(rest), SAMPLE)


@compiled_loop
def _insert(sample: Small, count: int, rank: int) -> int:
    """Add a rank to a sample, unless it is there already or too high for a full one. Returns the new size."""
    place = count
    while place and sample[place - 1] > rank:
        place -= 1
    if place == SAMPLE or (place and sample[place - 1] == rank):
        return count
    for higher in range(min(count, SAMPLE - 1), place, -1):
        sample[higher] = sample[higher - 1]
    sample[place] = rank
    return min(count + 1, SAMPLE)


@compiled_loop
def _weigh(sample: Small, count: int, weight: Ints, key: Floats) -> int:
    """The weight of the items that a sample was drawn from. One that is not full holds them all."""
    threshold = 0.0
    if count == SAMPLE:
        # The last key says how rare it was to be drawn. Each lighter item then stands for others that were not.
        count -= 1
        threshold = 1 / key[sample[count]]
    total = 0.0
    for place in range(count):
        total += max(weight[sample[place]], threshold)
    return round(total)
