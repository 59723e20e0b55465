"""An estimate of the weight below each node, in linear time, by priority sampling (Duffield, Lund and Thorup).

Every item draws a key, its luck over its weight, and every node keeps the items with the smallest keys
below it. While they all fit the answer is exact; beyond, its standard error is at most 1 / sqrt(SAMPLE - 2).
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, Small, compiled_loop
from ppneo.scheduling.foresight import AHEAD, prefetch
from ppneo.scheduling.graph import Graph

SAMPLE = 128
_RANKS_IN_A_CACHE_LINE = 16


class _Pool(NamedTuple):
    samples: Small
    filled: Small
    held: Small
    """The row of each node's sample, which holds the node's own item too."""
    spare: Small


def estimate(graph: Graph, item: Ints, present: Ints, weight: Ints, id_hash: Ints, repeats: bool) -> Ints:
    """Edges lead to higher nodes. `present` lists the items; `repeats` says whether one may stand at several nodes."""
    key = (id_hash[present].view(np.uint64) + 1.0) / 2**64 / weight[present]
    by_key = np.argsort(key)
    if not np.diff(key[by_key]).all():
        by_key = np.argsort(key, kind="stable")
    key, by_key = key[by_key], present[by_key]
    rank = np.full(len(weight) + 1, -1, np.int32)
    rank[by_key] = np.arange(len(key))
    size = len(item)
    total, held, filled = np.zeros(size, np.int64), np.empty(size, np.int32), np.empty(size + 1, np.int32)
    # A sample's row is reused once every predecessor has read it, so few rows are ever touched.
    pool = _Pool(np.empty((size + 2, SAMPLE), np.int32), filled, held, np.arange(size + 1, -1, -1, dtype=np.int32))
    readers = np.bincount(graph.head, minlength=size).astype(np.int32)
    _estimate(graph, readers, rank[item], weight[by_key], key, repeats, pool, total)
    return total


@compiled_loop
def _estimate(
    graph: Graph, readers: Small, rank: Small, weight: Ints, key: Floats, repeats: bool, pool: _Pool, total: Ints
) -> None:
    samples, filled, held, spare = pool
    spares = len(spare) - 1
    scratch = spare[spares]
    for node in range(len(rank) - 1, -1, -1):
        row, count, at_least, at_most = -1, 0, 0, 0
        for edge in range(graph.first[node], graph.first[node + 1]):
            prefetch(graph.head[max(edge - AHEAD, 0)], (rank, total, readers, held, filled))
            soon = graph.head[max(edge - AHEAD // 2, 0)]
            prefetch(rank[soon], (weight,))
            for place in range(0, SAMPLE, _RANKS_IN_A_CACHE_LINE):
                prefetch(held[soon] * SAMPLE + place, (samples,))
            successor = graph.head[edge]
            own = weight[rank[successor]] if rank[successor] >= 0 else 0
            at_least = max(at_least, total[successor] + (0 if repeats else own))
            at_most += total[successor] + own
            readers[successor] -= 1
            if row < 0 and readers[successor] == 0:
                row, count = held[successor], filled[successor]
                continue
            if row < 0:
                spares -= 1
                row = spare[spares]
            count = _merge(samples[row], count, samples[held[successor]], filled[successor], samples[scratch])
            row, scratch = scratch, row
            if readers[successor] == 0:
                spare[spares] = held[successor]
                spares += 1
        if row < 0:
            spares -= 1
            row = spare[spares]

        if at_least == at_most:
            total[node] = at_least
        elif count < SAMPLE:
            total[node] = _weigh(samples[row], count, weight, 0.0)
        else:
            guess = _weigh(samples[row], SAMPLE - 1, weight, 1 / key[samples[row, SAMPLE - 1]])
            total[node] = min(max(guess, at_least), at_most)

        if readers[node] == 0:
            spare[spares] = row
            spares += 1
        held[node], filled[node] = row, _insert(samples[row], count, rank[node]) if rank[node] >= 0 else count


@compiled_loop
def _merge(one: Small, count: int, other: Small, other_count: int, merged: Small) -> int:
    """Keep the lowest ranks of two ascending samples, each once, and say how many there are."""
    mine = theirs = kept = 0
    while kept < SAMPLE and mine < count and theirs < other_count:
        first, second = one[mine], other[theirs]
        merged[kept] = min(first, second)
        mine, theirs, kept = mine + (first <= second), theirs + (second <= first), kept + 1
    rest = one[mine:count] if mine < count else other[theirs:other_count]
    for place in range(min(len(rest), SAMPLE - kept)):
        merged[kept + place] = rest[place]
    return min(kept + len(rest), SAMPLE)


@compiled_loop
def _insert(sample: Small, count: int, rank: int) -> int:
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
def _weigh(sample: Small, count: int, weight: Ints, threshold: float) -> int:
    total = 0.0
    for place in range(count):
        total += max(weight[sample[place]], threshold)
    return round(total)
