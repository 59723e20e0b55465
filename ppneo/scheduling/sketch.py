"""An estimate of the weight below each node, in linear time, by priority sampling (Duffield, Lund and Thorup).

Every item draws a key, its luck over its weight, and every node keeps the items with the smallest keys
below it. While they all fit the answer is exact; beyond, its standard error is at most 1 / sqrt(SAMPLE - 2).
"""

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Floats, Ints, compiled
from ppneo.scheduling.graph import Graph

SAMPLE = 128
Sample = NDArray[np.int32]


def estimate(graph: Graph, item: Ints, weight: Ints, luck: Floats, repeats: bool) -> Ints:
    """Edges lead to higher nodes. `repeats` says whether an item may stand at more than one."""
    key = luck / weight
    by_key = np.argsort(key, kind="stable")
    rank = np.full(len(key) + 1, -1, np.int32)
    rank[by_key] = np.arange(len(key))
    return _estimate(
        graph, np.bincount(graph.head, minlength=len(item)), rank[item], weight[by_key], key[by_key], repeats
    )


@compiled
def _estimate(graph: Graph, readers: Ints, rank: Sample, weight: Ints, key: Floats, repeats: bool) -> Ints:
    size = len(rank)
    total, held, filled = np.zeros(size, np.int64), np.empty(size, np.int64), np.zeros(size + 1, np.int64)
    # A sample's row is reused once every predecessor has read it, so few rows are ever touched.
    samples, spare = np.empty((size + 1, SAMPLE), np.int32), list(range(size, -1, -1))
    merged = np.empty(SAMPLE, np.int32)
    for node in range(size - 1, -1, -1):
        held[node] = row = spare.pop()
        count = at_least = at_most = 0
        for successor in graph.head[graph.first[node] : graph.first[node + 1]]:
            count = _merge(samples[row], count, samples[held[successor]], filled[held[successor]], merged)
            own = weight[rank[successor]] if rank[successor] >= 0 else 0
            at_least = max(at_least, total[successor] + (0 if repeats else own))
            at_most += total[successor] + own
            readers[successor] -= 1
            if readers[successor] == 0:
                spare.append(held[successor])

        if at_least == at_most:
            total[node] = at_least
        elif count < SAMPLE:
            total[node] = _weigh(samples[row], count, weight, 0.0)
        else:
            guess = _weigh(samples[row], SAMPLE - 1, weight, 1 / key[samples[row, SAMPLE - 1]])
            total[node] = min(max(guess, at_least), at_most)

        if readers[node] == 0:
            spare.append(row)
        elif rank[node] >= 0 and (count < SAMPLE or rank[node] < samples[row, SAMPLE - 1]):
            count = _merge(samples[row], count, rank[node : node + 1], 1, merged)
        filled[row] = count
    return total


@compiled
def _merge(into: Sample, count: int, other: Sample, other_count: int, merged: Sample) -> int:
    """Keep the lowest ranks of two ascending samples, each once, and say how many there are."""
    if count == 0:
        for place in range(other_count):
            into[place] = other[place]
        return other_count
    mine = theirs = kept = 0
    while kept < SAMPLE and (mine < count or theirs < other_count):
        one = into[mine] if mine < count else 2**31
        another = other[theirs] if theirs < other_count else 2**31
        merged[kept] = min(one, another)
        mine, theirs, kept = mine + (one <= another), theirs + (another <= one), kept + 1
    for place in range(kept):
        into[place] = merged[place]
    return kept


@compiled
def _weigh(sample: Sample, count: int, weight: Ints, threshold: float) -> int:
    total = 0.0
    for place in range(count):
        total += max(weight[sample[place]], threshold)
    return round(total)
