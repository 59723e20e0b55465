"""How much work, and how many roles, wait for each node: each counted once, however many paths lead to it."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled_if_large
from ppneo.plan.plan import Plan
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.network import Network
from ppneo.scheduling.sketch import estimate

# Counting exactly takes a pass over a cluster for every 64 items. This bounds its nodes times its items.
EXACT_LIMIT = 20_000**2


class Items(NamedTuple):
    """What there is to count: jobs by their work, or roles."""

    at: Ints
    """The item at each node, or -1."""
    exact: Flags
    """Whether each node's cluster is small enough to count exactly."""
    weight: Ints
    id_hash: Ints
    repeats: bool
    """Whether an item may stand at more than one node."""


def work_items(plan: Plan, net: Network) -> Items:
    at = np.where(net.work > 0, net.job, -1)
    return Items(at, _is_exact(net.cluster, at), plan.work, plan.id_hash, repeats=False)


def role_items(plan: Plan, net: Network) -> Items:
    weight = np.ones(len(plan.roles.ids), np.int64)
    return Items(net.role, _is_exact(net.cluster, net.role), weight, plan.roles.id_hash, repeats=True)


def weight_below(graph: Graph, cluster: Ints, items: Items) -> Ints:
    """For each node, the total weight of the different items that stand at its descendants."""
    bounds = _bounds(cluster)
    exact = items.exact[bounds[:-1]]
    total = np.zeros(graph.size, np.int64)
    _count(graph, bounds, exact, items.at, items.weight, total)
    for low, high in zip(bounds[:-1][~exact], bounds[1:][~exact], strict=True):
        at = items.at[low:high]
        total[low:high] = estimate(
            graph.between(low, high), at, _present(at), items.weight, items.id_hash, items.repeats
        )
    return total


def _is_exact(cluster: Ints, at: Ints) -> Flags:
    bounds, exact = _bounds(cluster), np.ones(len(at), np.bool_)
    large = np.diff(bounds) ** 2 > EXACT_LIMIT
    for low, high in zip(bounds[:-1][large], bounds[1:][large], strict=True):
        exact[low:high] = len(_present(at[low:high])) * (high - low) <= EXACT_LIMIT
    return exact


def _bounds(cluster: Ints) -> Ints:
    return np.append(np.flatnonzero(np.diff(cluster, prepend=-1)), len(cluster))


def _present(at: Ints) -> Ints:
    return np.flatnonzero(np.bincount(at + 1)[1:])


@compiled_if_large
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
