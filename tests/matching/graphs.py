"""Seeded graphs as plain dictionaries, and answers about them that owe nothing to ppneo."""

import random

import networkx
import numpy as np

from ppneo.matching.graph import NONE, Edges, build_graph

WEIGHTS = [
    lambda draw: 1.0,
    lambda draw: float(draw.randint(1, 3)),
    lambda draw: draw.random(),
    lambda draw: 2 ** draw.uniform(-8, 8),
]


def random_updates(seed, order, count, deleting=0.0):
    """Triples (u, v, weight) with u < v. A weight of 0 deletes an edge named earlier."""
    draw = random.Random(seed)
    updates = []
    for _ in range(count):
        weight = WEIGHTS[seed % len(WEIGHTS)](draw)
        if updates and draw.random() < deleting:
            updates.append((*draw.choice(updates)[:2], draw.choice([0.0, 0.0, weight])))
        else:
            updates.append((*sorted(draw.sample(range(order), 2)), weight))
    return updates


def after(updates):
    return {edge: weight for edge, weight in {(u, v): w for u, v, w in updates}.items() if weight > 0}


def triples(weights):
    return [(u, v, weight) for (u, v), weight in weights.items()]


def columns(edges):
    table = np.array(edges, float).reshape(-1, 3)
    return Edges(table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2].copy())


def graph_of(order, weights):
    return build_graph(order, columns(triples(weights)))


def pairs_of(mate):
    assert all(other == NONE or mate[other] == vertex for vertex, other in enumerate(mate))
    return [(vertex, int(other)) for vertex, other in enumerate(mate) if other > vertex]


def weight_of(weights, pairs):
    assert len({vertex for pair in pairs for vertex in pair}) == 2 * len(pairs)
    return sum(weights[pair] for pair in pairs)


def optimum(weights):
    graph = networkx.Graph()
    graph.add_weighted_edges_from(triples(weights))
    return sum(weights[min(pair), max(pair)] for pair in networkx.max_weight_matching(graph))


def heaviest_first(weights):
    taken, pairs = set(), []
    for u, v in sorted(weights, key=lambda edge: (weights[edge], max(edge), min(edge)), reverse=True):
        if not taken & {u, v}:
            taken |= {u, v}
            pairs.append((u, v))
    return sorted(pairs)


def too_heavy(weights, pairs):
    """The edges that break the invariant."""
    held = {vertex: weights[pair] for pair in pairs for vertex in pair}
    return [(u, v) for (u, v), weight in weights.items() if weight > held.get(u, 0) + held.get(v, 0)]


def counter_example(rungs):
    edges = [("v0", "v1", 100), ("v0", "p0", 1)]
    for rung in range(1, rungs + 1):
        edges += [(f"v{rung}", f"p{rung}", 1), (f"v{rung}", f"v{rung + 1}", 100 + rung)]
    return edges
