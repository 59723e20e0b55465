"""Seeded graphs in plain Python, and answers about them that do not come from ppneo.

An *update* is a triple (u, v, weight), and `weights` is a dictionary from each edge (u, v) to its weight. Always u < v.
"""

import random
from functools import cache

import networkx
import numpy as np

from ppneo.matching.graph import NONE, Edges, build_graph

WEIGHT_DISTRIBUTIONS = [
    lambda rng: 1.0,
    lambda rng: float(rng.randint(1, 3)),
    lambda rng: rng.random(),
    lambda rng: 2 ** rng.uniform(-8, 8),
]
"""From all weights tied to far apart. The seed picks one."""


def random_updates(seed, vertex_count, count, revisiting=0.0):
    """`revisiting` is the share that name an earlier edge again. Two in three of those delete it, by a weight of 0."""
    rng = random.Random(seed)
    draw_weight = WEIGHT_DISTRIBUTIONS[seed % len(WEIGHT_DISTRIBUTIONS)]
    updates = []
    for _ in range(count):
        weight = draw_weight(rng)
        if updates and rng.random() < revisiting:
            u, v, _ = rng.choice(updates)
            weight = rng.choice([0.0, 0.0, weight])
        else:
            u, v = sorted(rng.sample(range(vertex_count), 2))
        updates.append((u, v, weight))
    return updates


def weights_after(updates):
    last_weights = {(u, v): weight for u, v, weight in updates}
    return {edge: weight for edge, weight in last_weights.items() if weight > 0}


def as_triples(weights):
    return [(u, v, weight) for (u, v), weight in weights.items()]


def as_edges(triples):
    u, v, weight = np.array(triples, float).reshape(-1, 3).T
    return Edges(u.astype(int), v.astype(int), weight.copy())


def graph_of(vertex_count, weights):
    return build_graph(vertex_count, as_edges(as_triples(weights)))


def pairs_of(mate):
    """The pairs of a matching, after checking that it is one."""
    assert all(other == NONE or mate[other] == vertex for vertex, other in enumerate(mate))
    return [(vertex, int(other)) for vertex, other in enumerate(mate) if other > vertex]


def weight_of(weights, pairs):
    """The weight of the pairs, after checking that no two share a vertex."""
    assert len({vertex for pair in pairs for vertex in pair}) == 2 * len(pairs)
    return sum(weights[pair] for pair in pairs)


def optimum(weights):
    """The weight of the heaviest matching, by NetworkX."""
    return _optimum(tuple(as_triples(weights)))


@cache  # NetworkX is slow, and several algorithms are compared with it on the same graphs.
def _optimum(triples):
    graph = networkx.Graph()
    graph.add_weighted_edges_from(triples)
    return sum(graph.edges[pair]["weight"] for pair in networkx.max_weight_matching(graph))


def greedy_pairs(weights):
    """The matching that takes the heaviest edge first, with ties broken as the manual says."""
    matched, pairs = set(), []
    for u, v in sorted(weights, key=lambda edge: (weights[edge], max(edge), min(edge)), reverse=True):
        if u not in matched and v not in matched:
            matched |= {u, v}
            pairs.append((u, v))
    return sorted(pairs)


def edges_breaking_invariant(weights, pairs):
    """The edges that are heavier than the matched edges at their two ends together."""
    matched_weight = {vertex: weights[pair] for pair in pairs for vertex in pair}
    return [
        (u, v) for (u, v), weight in weights.items() if weight > matched_weight.get(u, 0) + matched_weight.get(v, 0)
    ]


def plain_incremental(weights, pairs, updates):
    """The pairs after the thesis's algorithm 3.8, as mended, has made the updates. Each first deletes its edge."""
    weights, mate = dict(weights), dict(pairs) | {v: u for u, v in pairs}

    def weight_between(u, v):
        return 0 if v is None else weights.get((min(u, v), max(u, v)), 0)

    def rematch(vertices):
        for vertex in vertices:
            del mate[vertex]
        for vertex in vertices:
            free = [(weight, sum(edge) - vertex) for edge, weight in weights.items() if vertex in edge]
            free = [(weight, neighbour) for weight, neighbour in free if neighbour not in mate]
            if free and vertex not in mate:
                _, neighbour = max(free)
                mate[vertex], mate[neighbour] = neighbour, vertex

    for u, v, weight in updates:
        weights.pop((u, v), None)
        if mate.get(u) == v:
            rematch([u, v])
        if weight > 0:
            weights[u, v] = weight
            if weight >= weight_between(u, mate.get(u)) + weight_between(v, mate.get(v)):
                former_mates = [mate[end] for end in (u, v) if end in mate]
                mate[u], mate[v] = v, u
                rematch(former_mates)
    return sorted((u, v) for u, v in mate.items() if u < v)


def counter_example(rungs):
    """Insertions that refute the thesis's conjecture 3.8: a path of rising weights, with light side edges."""
    edges = [("v0", "v1", 100), ("v0", "p0", 1)]
    for rung in range(1, rungs + 1):
        edges += [(f"v{rung}", f"p{rung}", 1), (f"v{rung}", f"v{rung + 1}", 100 + rung)]
    return edges
