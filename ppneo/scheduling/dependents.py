"""How much work, and how many roles, wait for each node: each counted once, however many paths lead to it."""

from collections.abc import Callable, Sequence

import numpy as np
import xxhash

from ppneo.arrays import Flags, Ints, compiled
from ppneo.plan.plan import Plan
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.network import Network
from ppneo.scheduling.sketch import estimate

# Counting exactly takes a pass over a cluster for every 64 things to count. This bounds nodes times things.
EXACT_LIMIT = 20_000**2


def dependent_work(plan: Plan, net: Network) -> Ints:
    item = np.where(net.work > 0, net.job, -1)
    return _sum_distinct(net, item, plan.work, plan.ids, repeats=False)


def dependent_roles(plan: Plan, net: Network) -> Ints:
    return _sum_distinct(net, net.role, np.ones(len(plan.roles.ids), np.int64), plan.roles.ids, repeats=True)


def _sum_distinct(net: Network, item: Ints, weight: Ints, ids: Sequence[str], repeats: bool) -> Ints:
    """For each node, the total weight of the different items that stand at its descendants."""
    bounds = np.append(np.flatnonzero(np.diff(net.cluster, prepend=-1)), len(item))
    exact = np.ones(len(bounds) - 1, np.bool_)
    total = np.zeros(len(item), np.int64)
    for cluster in np.flatnonzero(np.diff(bounds) ** 2 > EXACT_LIMIT):
        low, high = bounds[cluster : cluster + 2]
        items = np.flatnonzero(np.bincount(item[low:high] + 1)[1:])
        if len(items) * (high - low) > EXACT_LIMIT:
            exact[cluster] = False
            luck = np.fromiter(map(_luck(ids), items.tolist()), np.float64)
            local = np.where(item[low:high] < 0, -1, np.searchsorted(items, item[low:high]))
            total[low:high] = estimate(net.graph.among(np.arange(low, high)), local, weight[items], luck, repeats)
    _count(net.graph, bounds, exact, item, weight, total)
    return total


def _luck(ids: Sequence[str]) -> Callable[[int], float]:
    """A number between 0 and 1 that looks random and depends on the id alone."""
    return lambda item: (xxhash.xxh3_64_intdigest(ids[item].encode(errors="replace")) + 1) / 2**64


@compiled
def _count(graph: Graph, bounds: Ints, chosen: Flags, item: Ints, weight: Ints, total: Ints) -> None:
    """Give 64 items a bit each, let the bits flow up to the ancestors, and weigh them a byte at a time."""
    slot, last_node = np.full(len(weight), -1), np.empty(len(weight), np.int64)
    items = np.empty(len(weight), np.int64)
    bits = np.zeros(len(item), np.int64)
    byte_weight = np.zeros((8, 256), np.int64)
    for cluster in range(len(chosen)):
        if not chosen[cluster]:
            continue
        low, count = bounds[cluster], 0
        for node in range(low, bounds[cluster + 1]):
            if item[node] >= 0:
                if slot[item[node]] < 0:
                    slot[item[node]], items[count] = count, item[node]
                    count += 1
                last_node[item[node]] = node

        for block in range(0, count, 64):
            last = low
            for bit in range(min(64, count - block)):
                last = max(last, last_node[items[block + bit]])
                half = 1 << bit % 8
                for lower in range(half):
                    byte_weight[bit // 8, half + lower] = byte_weight[bit // 8, lower] + weight[items[block + bit]]
            for node in range(last, low - 1, -1):
                below = 0
                for edge in range(graph.first[node], graph.first[node + 1]):
                    if graph.head[edge] <= last:
                        below |= bits[graph.head[edge]]
                if below:
                    for byte in range(8):
                        total[node] += byte_weight[byte, below >> 8 * byte & 255]
                own = slot[item[node]] - block if item[node] >= 0 else -1
                bits[node] = below | 1 << own if 0 <= own < 64 else below

        for index in range(count):
            slot[items[index]] = -1
