"""A batch of updates to a graph, for the static and the parallel algorithms: insertions, deletions and new weights.

Compressed rows cannot grow. So the graph is built with a vacant slot for every edge to come, and an update only
overwrites the weight in its edge's two slots.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints
from ppneo.matching.graph import Edges, Graph, build_graph


class Updates(NamedTuple):
    """Updates as columns, in the order in which they are made."""

    u: Ints
    v: Ints
    weight: Floats
    """The edge's new weight. 0 deletes it."""
    u_slot: Ints
    """The edge's slot in the row of `u`."""
    v_slot: Ints


def build_with_room(vertex_count: int, edges: Edges, coming: Edges) -> Graph:
    """The graph of `edges`, with vacant slots for those that are `coming`."""
    if len(coming.u) == 0:
        return build_graph(vertex_count, edges)
    u, v = np.append(edges.u, coming.u), np.append(edges.v, coming.v)
    weight = np.append(edges.weight, np.zeros_like(coming.weight))
    return build_graph(vertex_count, Edges(u, v, weight))


def locate(graph: Graph, coming: Edges) -> Updates:
    """Find the slots of updates that the graph has room for. Loops are dropped, and a negative weight deletes."""
    u, v, weight = coming.where(coming.u != coming.v)
    return Updates(u, v, np.maximum(weight, 0.0), u_slot=graph.slots(u, v), v_slot=graph.slots(v, u))


def after_updates(graph: Graph, updates: Updates) -> Graph:
    """The graph in which each edge has the weight of its last update. The one given stays as it is."""
    if len(updates.u) == 0:
        return graph
    # The lower of its two slots identifies an edge, whichever end an update names first.
    edge = np.minimum(updates.u_slot, updates.v_slot)
    _, last_from_the_end = np.unique(edge[::-1], return_index=True)
    last = len(edge) - 1 - last_from_the_end

    weight = graph.weight.copy()
    weight[updates.u_slot[last]] = updates.weight[last]
    weight[updates.v_slot[last]] = updates.weight[last]
    return graph._replace(weight=weight)
