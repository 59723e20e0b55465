"""How much work, and how many roles, wait for each node: each counted once, however many paths lead to it.

Algorithm 2.2 of the thesis adds up the successors' totals, which counts a job once for every path. Here a small cluster
is counted exactly, in a pass for every 64 items, and a large one is estimated by `sketch.py` in one pass. Which of the
two a node gets depends on its own cluster alone.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, compiled_loop, compiled_step, find, is_first_of_run
from ppneo.plan.plan import Plan
from ppneo.scheduling.graph import Graph, run_bounds
from ppneo.scheduling.network import Network
from ppneo.scheduling.sketch import estimate

EXACT_LIMIT = 20_000**2
"""A cluster is counted exactly while its nodes times its items are at most this."""

_BITS_IN_A_WORD, _BITS_IN_A_BYTE = 64, 8
_BYTES_IN_A_WORD = _BITS_IN_A_WORD // _BITS_IN_A_BYTE
_FULL_BYTE = 2**_BITS_IN_A_BYTE - 1


class Items(NamedTuple):
    """What there is to count: jobs by their work, or roles."""

    at: Ints
    """The item at each node, or NONE."""
    exact: Flags
    """Whether each node's cluster is small enough to count exactly."""
    weight: Ints
    """By item, as is `id_hash`."""
    id_hash: Ints
    repeats: bool
    """Whether an item may stand at more than one node."""
    more_at: Ints
    """Ascending: a node for each further item that stands at it, such as a team's second role."""
    more: Ints

    def among(self, nodes: Ints) -> "Items":
        """Those of some nodes, which must ascend, numbered from 0."""
        place = find(nodes, self.more_at)
        more_at, more = place[place != NONE], self.more[place != NONE]
        return self._replace(at=self.at[nodes], exact=self.exact[nodes], more_at=more_at, more=more)


class _Tally(NamedTuple):
    """Working space for counting one cluster exactly."""

    items: Ints
    """The cluster's different items. Each 64 of them are a block, in which each has a bit."""
    place: Ints
    """By item: its place among those, or NONE."""
    last_node: Ints
    """By item: the highest node at which it stands."""
    bits: Ints
    """By node: the items of the block that stand at it or below it."""
    byte_weight: Ints
    """For each byte of such a word, and each value of that byte: the weight of its items."""


def work_items(plan: Plan, net: Network) -> Items:
    at = np.where(net.work > 0, net.job, NONE)
    return Items(at, _is_exact(net.cluster, at), plan.work, plan.id_hash, repeats=False, more_at=at[:0], more=at[:0])


def role_items(plan: Plan, net: Network) -> Items:
    weight = np.ones(len(plan.roles.ids), np.int64)
    more_at, more = _further_members(plan, net)
    return Items(net.role, _is_exact(net.cluster, net.role), weight, plan.roles.id_hash, True, more_at, more)


def weight_below(graph: Graph, cluster: Ints, items: Items) -> Ints:
    """For each node, the total weight of the different items that stand at its descendants."""
    if len(items.more):
        return _weight_below_several(graph, cluster, items)
    bounds = run_bounds(cluster)
    lows, highs = bounds[:-1], bounds[1:]
    is_exact = items.exact[lows]
    total = np.zeros(graph.size, np.int64)
    tally = _Tally(
        items=np.empty_like(items.weight),
        place=np.full(len(items.weight), NONE),
        last_node=np.empty_like(items.weight),
        bits=np.zeros(graph.size, np.int64),
        byte_weight=np.zeros((_BYTES_IN_A_WORD, _FULL_BYTE + 1), np.int64),
    )
    _count_clusters(graph, lows[is_exact], highs[is_exact], items.at, items.weight, tally, total)
    for low, high in zip(lows[~is_exact], highs[~is_exact], strict=True):
        at = items.at[low:high]
        part = graph.between(low, high)
        total[low:high] = estimate(part, at, _different(at), items.weight, items.id_hash, items.repeats)
    return total


def _further_members(plan: Plan, net: Network) -> tuple[Ints, Ints]:
    """The nodes and the roles of the members that are not their team's first, by node."""
    is_further = ~is_first_of_run(plan.teams.job)
    if not is_further.any():
        return plan.teams.job, plan.teams.role
    node_of_job, with_role = np.full(len(plan), NONE), np.flatnonzero(net.role != NONE)
    node_of_job[net.job[with_role]] = with_role
    node = node_of_job[plan.teams.job]
    members = np.flatnonzero(is_further & (node != NONE))
    members = members[np.argsort(node[members], kind="stable")]
    return node[members], plan.teams.role[members]


def _weight_below_several(graph: Graph, cluster: Ints, items: Items) -> Ints:
    """A node with several items becomes a short chain of nodes with one each, which ends in the node itself."""
    length = np.bincount(items.more_at, minlength=graph.size) + 1
    last = np.cumsum(length) - 1
    is_added = np.ones(graph.size + len(items.more), np.bool_)
    is_added[last] = False

    degree, at = np.ones(len(is_added), np.int64), np.empty(len(is_added), np.int64)
    degree[last], at[last], at[is_added] = np.diff(graph.first), items.at, items.more
    is_along_chain = np.repeat(is_added, degree)
    head = np.empty(len(is_along_chain), np.int64)
    head[is_along_chain], head[~is_along_chain] = np.flatnonzero(is_added) + 1, (last - length + 1)[graph.head]
    chains = Graph(np.append(0, np.cumsum(degree)), head, label=head)
    single = items._replace(at=at, exact=np.repeat(items.exact, length), more_at=at[:0], more=at[:0])
    return weight_below(chains, np.repeat(cluster, length), single)[last]


def _is_exact(cluster: Ints, at: Ints) -> Flags:
    bounds, exact = run_bounds(cluster), np.ones(len(at), np.bool_)
    # A cluster has no more items than nodes, so only the large ones need a look at their items.
    is_large = np.diff(bounds) ** 2 > EXACT_LIMIT
    for low, high in zip(bounds[:-1][is_large], bounds[1:][is_large], strict=True):
        exact[low:high] = len(_different(at[low:high])) * (high - low) <= EXACT_LIMIT
    return exact


def _different(at: Ints) -> Ints:
    """The items that occur, in ascending order."""
    occurs = np.zeros(at.max(initial=NONE) + 2, np.bool_)
    occurs[at] = True
    return np.flatnonzero(occurs[:NONE])


@compiled_loop
def _count_clusters(graph: Graph, lows: Ints, highs: Ints, at: Ints, weight: Ints, tally: _Tally, total: Ints) -> None:
    for cluster in range(len(lows)):
        low, high = lows[cluster], highs[cluster]
        count = _list_items(at, low, high, tally)
        for block in range(0, count, _BITS_IN_A_WORD):
            last = _weigh_bytes(weight, block, min(_BITS_IN_A_WORD, count - block), tally)
            _count_block(graph, at, low, last, block, tally, total)
        for place in range(count):
            tally.place[tally.items[place]] = NONE


@compiled_step
def _list_items(at: Ints, low: int, high: int, tally: _Tally) -> int:
    """List the different items at these nodes, and say how many there are."""
    count = 0
    for node in range(low, high):
        item = at[node]
        if item != NONE:
            if tally.place[item] == NONE:
                tally.place[item], tally.items[count] = count, item
                count += 1
            tally.last_node[item] = node
    return count


@compiled_step
def _weigh_bytes(weight: Ints, block: int, size: int, tally: _Tally) -> int:
    """Fill `byte_weight` for the block that starts at this place, and return the last node that holds any of it."""
    last = 0
    for bit in range(size):
        item = tally.items[block + bit]
        last = max(last, tally.last_node[item])
        byte, value_of_bit = bit // _BITS_IN_A_BYTE, 1 << (bit % _BITS_IN_A_BYTE)
        for lower_bits in range(value_of_bit):
            tally.byte_weight[byte, value_of_bit + lower_bits] = tally.byte_weight[byte, lower_bits] + weight[item]
    return last


@compiled_step
def _count_block(graph: Graph, at: Ints, low: int, last: int, block: int, tally: _Tally, total: Ints) -> None:
    """Let the block's bits flow up to the ancestors, and add their weight to each node's total."""
    for node in range(last, low - 1, -1):
        below = 0
        for edge in range(graph.first[node], graph.first[node + 1]):
            if graph.head[edge] <= last:
                below |= tally.bits[graph.head[edge]]
        if below:
            for byte in range(_BYTES_IN_A_WORD):
                total[node] += tally.byte_weight[byte, (below >> (_BITS_IN_A_BYTE * byte)) & _FULL_BYTE]
        own_bit = NONE if at[node] == NONE else tally.place[at[node]] - block
        tally.bits[node] = below | (1 << own_bit) if 0 <= own_bit < _BITS_IN_A_WORD else below
