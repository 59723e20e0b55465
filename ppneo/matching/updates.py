"""Makes room in a graph for the edges to come, so that an update only overwrites two slots."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints
from ppneo.matching.graph import Edges, Graph, build_graph


class Updates(NamedTuple):
    """New weights in their order, 0 to delete, with the slot of each edge in the row of `u` and of `v`."""

    u: Ints
    v: Ints
    weight: Floats
    u_slot: Ints
    v_slot: Ints


def build_with_room(order: int, edges: Edges, coming: Edges) -> Graph:
    weight = np.append(edges.weight, np.zeros_like(coming.weight))
    return build_graph(order, Edges(np.append(edges.u, coming.u), np.append(edges.v, coming.v), weight))


def locate(graph: Graph, coming: Edges) -> Updates:
    u, v, weight = coming.where(coming.u != coming.v)
    return Updates(u, v, np.maximum(weight, 0.0), graph.slots(u, v), graph.slots(v, u))


def updated(graph: Graph, updates: Updates) -> Graph:
    """The graph after all the updates."""
    edge = np.minimum(updates.u_slot, updates.v_slot)
    last = len(edge) - 1 - np.unique(edge[::-1], return_index=True)[1]
    weight = graph.weight.copy()
    weight[updates.u_slot[last]] = weight[updates.v_slot[last]] = updates.weight[last]
    return graph._replace(weight=weight)
