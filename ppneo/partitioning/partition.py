"""The partitioner's door: a graph and perhaps the previous run's state in, parts and the new state out."""

from dataclasses import dataclass
from threading import Event

import numpy as np

from ppneo.arrays import Ints, totals
from ppneo.matching.graph import NONE, Edges, build_graph
from ppneo.partitioning.level import Level, clusters_of, contract
from ppneo.partitioning.multilevel import Multilevel
from ppneo.partitioning.state import State
from ppneo.ranks.assemble import assemble
from ppneo.ranks.team import Team

_SLACK_PERCENT = 3
_WEIGHT_BITS = 24
_INERTIA_IN_EDGES = 0.2


@dataclass(frozen=True)
class Partition:
    """`balance` is the largest part over an even share, and `moved` counts the vertices that changed part."""

    state: State
    cut: float
    balance: float
    moved: int


def partition(
    keys: Ints,
    edges: Edges,
    parts: int,
    *,
    sizes: Ints | None = None,
    groups: Ints | None = None,
    previous: State | None = None,
    ranks: int | Team = 1,
    stop: Event | None = None,
) -> Partition:
    """Divide the vertices into parts at most 3% over an even share, rounded up.

    Each vertex has a distinct key that lasts from run to run; `sizes`, `groups` and the resulting state
    follow `keys`, and `edges` index it. Repeated edges add up. Vertices with the same group stay together,
    unless it is `NONE`. The order of the rows and the number of ranks make no difference.
    Raises `StoppedError` soon after `stop` is set.
    """
    if len(keys) == 0:
        return Partition(State(keys, keys, keys), cut=0.0, balance=1.0, moved=0)
    sizes = np.ones_like(keys) if sizes is None else sizes
    was = np.full_like(keys, NONE) if previous is None else previous.parts_of(keys)
    unit = _units(keys, groups)
    filled = min(parts, int(unit.max()) + 1)
    home = was if _worth_keeping(previous, was, filled) else np.full_like(keys, NONE)
    level = contract(_finest_level(keys, sizes, edges, home), unit)
    with assemble(ranks, most=level.graph.order, stop=stop) as team:
        multilevel = Multilevel(filled, largest_allowed(int(sizes.sum()), parts), team, stop)
        mate = multilevel.match(level, None if previous is None else previous.matching_among(level.keys))
        part = multilevel.divide(level, mate)[unit]
    speaks_for_a_pair = (keys == level.keys[unit]) & (mate[unit] != NONE)
    return Partition(
        State(keys, part, np.where(speaks_for_a_pair, level.keys[mate[unit]], keys)),
        cut=float(edges.weight[part[edges.u] != part[edges.v]].sum()),
        balance=int(totals(part, sizes, filled).max()) * parts / int(sizes.sum()) if sizes.any() else 1.0,
        moved=int(np.count_nonzero((was != NONE) & (was != part))),
    )


def largest_allowed(total: int, parts: int) -> int:
    return -(-total * (100 + _SLACK_PERCENT) // (100 * parts))


def _units(keys: Ints, groups: Ints | None) -> Ints:
    """Number the groups and the other vertices, in the order of their least keys."""
    by_key, leader = np.argsort(keys), np.arange(len(keys))
    if groups is not None:
        _, first, group = np.unique(groups[by_key], return_index=True, return_inverse=True)
        leader = np.where(groups[by_key] == NONE, leader, first[group])
    unit = np.empty_like(by_key)
    unit[by_key] = clusters_of(leader)
    return unit


def _worth_keeping(previous: State | None, was: Ints, parts: int) -> bool:
    """Whether there are as many parts as before, and most vertices were in them."""
    return previous is not None and bool(np.mean(was != NONE) >= 0.5 and previous.parts.max() == parts - 1)


def _finest_level(keys: Ints, sizes: Ints, edges: Edges, home: Ints) -> Level:
    u, v, weight = edges.where(edges.weight > 0)
    whole = np.ceil(np.ldexp(weight, _WEIGHT_BITS - np.frexp(weight.max(initial=0))[1]))
    inertia = np.ceil(_INERTIA_IN_EDGES * np.median(whole)) if len(whole) else 1.0
    graph = build_graph(len(keys), Edges(u, v, whole), merge=np.add)
    return Level(graph, keys, sizes, home, inertia * (home != NONE))
