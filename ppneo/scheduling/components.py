"""Connected components: the parts of a graph that cannot influence each other."""

import numpy as np

from ppneo.arrays import Ints, compiled


@compiled
def connected_components(size: int, ends: Ints, other_ends: Ints) -> Ints:
    """Each node's component, numbered from 0 in the order of their first nodes."""
    leader = np.arange(size)

    def root(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for edge in range(len(ends)):
        one, other = root(ends[edge]), root(other_ends[edge])
        leader[max(one, other)] = min(one, other)

    component, count = np.empty(size, np.int64), 0
    for node in range(size):
        if leader[node] == node:
            component[node] = count
            count += 1
        else:
            component[node] = component[leader[node]]
    return component
