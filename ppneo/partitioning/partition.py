"""The partitioner's entry point. It takes a graph and perhaps the previous run's state, and gives the new state."""

from dataclasses import dataclass
from threading import Event

import numpy as np

from ppneo.arrays import Ints, totals
from ppneo.matching.graph import NONE, Edges, build_graph, scale_to_bits
from ppneo.partitioning.level import Level, contract, number_clusters
from ppneo.partitioning.multilevel import Multilevel
from ppneo.partitioning.pack import UnevenError
from ppneo.partitioning.renew import renew
from ppneo.partitioning.state import State
from ppneo.ranks.assemble import assemble_team
from ppneo.ranks.team import Team

_SLACK_PERCENT = 3
_WEIGHT_BITS = 24
"""Weights are rounded up to whole numbers of at most this many bits, so that a float holds their sums exactly."""
_MOVE_PENALTY_IN_EDGES = 0.2
"""A vertex leaves its previous part only to save this share of the median edge's weight."""
_LEAST_KNOWN_SHARE = 0.5
"""A run starts afresh unless the previous one had this share of the vertices."""
_MOST_DRIFT = 1.5
"""A later run is renewed if its cut is more than this many times that of a fresh start."""


@dataclass(frozen=True)
class Partition:
    state: State
    """Each vertex's part, and what else the next run needs."""
    cut: float
    balance: float
    """The largest part over an even share."""
    moved: int
    """How many vertices changed part since the previous run."""
    renewed: bool = False
    """Whether the cut had drifted so far that a fresh one took its place."""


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
    """Divide the vertices into parts that are no larger than `largest_allowed` says.

    Each vertex has a distinct key that lasts from run to run. `sizes`, `groups` and the resulting state are in the
    order of `keys`, and the ends of `edges` are indices into it. Repeated edges add up. Vertices with the same group
    stay together, unless it is `NONE`. The order of the rows and the number of ranks make no difference.

    Raises `StoppedError` soon after `stop` is set.
    """
    if len(keys) == 0:
        return Partition(State(keys, keys, keys), cut=0.0, balance=1.0, moved=0)
    sizes = np.ones_like(keys) if sizes is None else sizes
    total_size = int(sizes.sum())
    no_parts = np.full_like(keys, NONE)
    previous_part = no_parts if previous is None else previous.parts_of(keys)

    # Each group becomes one vertex of the finest level, so no later step can separate it.
    cluster = _clusters_of_groups(keys, groups)
    used_parts = min(parts, int(cluster.max()) + 1)
    limit = largest_allowed(total_size, parts)
    is_later_run = _can_continue(previous, previous_part, used_parts)
    finest = contract(_input_level(keys, sizes, edges, previous_part if is_later_run else no_parts), cluster)

    with assemble_team(ranks, most=finest.graph.vertex_count, stop=stop) as team:
        multilevel = Multilevel(used_parts, limit, team, stop)
        previous_mate = None if previous is None else previous.matching_among(finest.keys)
        mate = multilevel.match_finest(finest, previous_mate)
        part = multilevel.divide(finest, mate)[cluster]
        cut = _cut(edges, part)
        fresh = _afresh(finest, Multilevel(used_parts, limit, team, stop)) if is_later_run and cut > 0 else None

    renewed = False
    if fresh is not None and cut > _MOST_DRIFT * _cut(edges, fresh[cluster]):
        part, renewed = renew(finest, cluster, fresh, previous_part, limit), True

    largest_load = int(totals(part, sizes, used_parts).max())
    return Partition(
        state=State(keys=keys, parts=part, mates=_mate_keys(keys, cluster, finest, mate)),
        cut=_cut(edges, part),
        balance=largest_load * parts / total_size if sizes.any() else 1.0,
        moved=int(np.count_nonzero((previous_part != NONE) & (previous_part != part))),
        renewed=renewed,
    )


def largest_allowed(total: int, parts: int) -> int:
    """The field's rule: an even share rounded up, plus the slack, and that rounded down."""
    even_share = (total + parts - 1) // parts
    return even_share * (100 + _SLACK_PERCENT) // 100


def _cut(edges: Edges, part: Ints) -> float:
    return float(edges.weight[part[edges.u] != part[edges.v]].sum())


def _afresh(finest: Level, multilevel: Multilevel) -> Ints | None:
    """The parts that a first run would give this level, or None if that finds no way to even them out."""
    level = finest._replace(
        previous_part=np.full_like(finest.previous_part, NONE), move_penalty=np.zeros_like(finest.move_penalty)
    )
    try:
        return multilevel.divide(level, multilevel.match_finest(level, previous_mate=None))
    except UnevenError:
        return None


def _clusters_of_groups(keys: Ints, groups: Ints | None) -> Ints:
    """A cluster for each group and for each vertex outside any, numbered in the order of their least keys."""
    by_key = np.argsort(keys)
    first_in_cluster = np.arange(len(keys))
    if groups is not None:
        groups_by_key = groups[by_key]
        _, first_in_group, group_number = np.unique(groups_by_key, return_index=True, return_inverse=True)
        first_in_cluster = np.where(groups_by_key == NONE, first_in_cluster, first_in_group[group_number])
    cluster = np.empty_like(by_key)
    cluster[by_key] = number_clusters(first_in_cluster)
    return cluster


def _can_continue(previous: State | None, previous_part: Ints, parts: int) -> bool:
    """Whether to start from the previous parts: most vertices were in them, and there are as many as before."""
    if previous is None:
        return False
    known_share = np.mean(previous_part != NONE)
    return bool(known_share >= _LEAST_KNOWN_SHARE and previous.parts.max() == parts - 1)


def _input_level(keys: Ints, sizes: Ints, edges: Edges, previous_part: Ints) -> Level:
    """The input as a level, with whole weights."""
    u, v, weight = edges.where(edges.weight > 0)
    whole_weight = np.ceil(scale_to_bits(weight, _WEIGHT_BITS))
    penalty = np.ceil(_MOVE_PENALTY_IN_EDGES * np.median(whole_weight)) if len(whole_weight) else 1.0
    return Level(
        graph=build_graph(len(keys), Edges(u, v, whole_weight), merge=np.add),
        keys=keys,
        sizes=sizes,
        previous_part=previous_part,
        move_penalty=np.where(previous_part != NONE, penalty, 0.0),
    )


def _mate_keys(keys: Ints, cluster: Ints, finest: Level, mate: Ints) -> Ints:
    """The finest level's matching as `State.mates`. Of a group, only the vertex with the least key records the mate."""
    has_least_key = keys == finest.keys[cluster]
    mate_of_cluster = mate[cluster]
    return np.where(has_least_key & (mate_of_cluster != NONE), finest.keys[mate_of_cluster], keys)
