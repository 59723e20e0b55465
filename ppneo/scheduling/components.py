"""Connected components: the parts of a graph that cannot influence each other (section 2.3 of the thesis).

The engine, the sync and the partitioner all find them here, by union-find with path halving, in O(E log n) at worst.
"""

import numpy as np

from ppneo.arrays import Ints, compiled_loop


def connected_components(size: int, ends: Ints, other_ends: Ints) -> Ints:
    """Each node's component, numbered from 0 in the order of their first nodes."""
    leader = np.arange(size)
    join(leader, ends, other_ends)
    return numbered(leader)


@compiled_loop
def join(leader: Ints, ends: Ints, other_ends: Ints) -> None:
    """Add edges to a forest in which each node is led by a lower one of its component, or by itself."""

    def root(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for edge in range(len(ends)):
        one, other = root(ends[edge]), root(other_ends[edge])
        leader[max(one, other)] = min(one, other)


@compiled_loop
def numbered(leader: Ints) -> Ints:
    """Turn that forest, in place, into each node's component."""
    count = 0
    # A node's leader is lower than itself, so the leader has been turned into its component already.
    for node in range(len(leader)):
        if leader[node] == node:
            leader[node] = count
            count += 1
        else:
            leader[node] = leader[leader[node]]
    return leader
