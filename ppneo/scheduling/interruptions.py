"""When each job was interrupted and by what: its `segments` and its INTERRUPTED_BY."""

from collections import defaultdict

import numpy as np

from ppneo.arrays import NONE, Flags, distinct, is_first_of_run, pack_pairs, unpack_pairs, with_last
from ppneo.plan.clock import open_seconds
from ppneo.plan.times import NEVER
from ppneo.scheduling.graph import from_edges, topological_order
from ppneo.scheduling.network import Network
from ppneo.scheduling.scheduler import NodePairs, Timeline


def segments_by_node(net: Network, timeline: Timeline) -> dict[int, list[int]]:
    """Start, stop, start, stop and so on, for each node that lost open time between two pieces of its work."""
    node_of_row = np.where(timeline.pieces["is_extra"], NONE, timeline.pieces["node"])
    piece_count = np.bincount(node_of_row[node_of_row != NONE], minlength=len(net.job))
    was_paused = (piece_count > 1) & (timeline.finish < NEVER)
    rows = np.flatnonzero(with_last(was_paused, False)[node_of_row])
    pieces = timeline.pieces[rows[np.argsort(node_of_row[rows], kind="stable")]]

    resumed = np.flatnonzero(~is_first_of_run(pieces["node"]))
    node, stop, resumption = pieces["node"][resumed], pieces["stop"][resumed - 1], pieces["start"][resumed]
    has_lost_time = open_seconds(net.clocks, net.clock[node], stop, resumption) > 0
    node, pauses = node[has_lost_time], np.column_stack([stop, resumption])[has_lost_time].ravel().tolist()

    firsts = np.flatnonzero(is_first_of_run(node))
    bounds, node = (2 * np.append(firsts, len(node))).tolist(), node[firsts]
    dates = zip(node.tolist(), timeline.start[node].tolist(), timeline.finish[node].tolist(), strict=True)
    return {
        each: [start, *pauses[bounds[place] : bounds[place + 1]], finish]
        for place, (each, start, finish) in enumerate(dates)
    }


def interruptions(net: Network, timeline: Timeline, has_segments: Flags) -> NodePairs:
    """Each interrupted node with each scheduled one that kept it waiting. No pair repeats, and they form no cycle."""
    is_scheduled = timeline.finish < NEVER
    node, other = _past_unscheduled(timeline.interruptions, is_scheduled)
    is_real = has_segments[node] & is_scheduled[other]
    return _without_cycles(net, timeline, NodePairs(*unpack_pairs(distinct(pack_pairs(node, other)[is_real]))))


def _past_unscheduled(pairs: NodePairs, is_scheduled: Flags) -> NodePairs:
    """Interrupted work may turn out not to fit. What interrupted it then counts against what it interrupted."""
    if is_scheduled[pairs.node].all():
        return pairs
    interrupters = defaultdict(set)
    for node, other in zip(pairs.node.tolist(), pairs.other.tolist(), strict=True):
        if not is_scheduled[node]:
            interrupters[node].add(other)
    leads_there = is_scheduled[pairs.node] & ~is_scheduled[pairs.other]
    added = []
    for node, other in zip(pairs.node[leads_there].tolist(), pairs.other[leads_there].tolist(), strict=True):
        to_visit, seen = [other], {other}
        while to_visit:
            further = interrupters[to_visit.pop()] - seen
            added += [(node, each) for each in further]
            to_visit += further
            seen |= further
    return NodePairs(*np.hstack([pairs, np.array(added, np.int64).reshape(-1, 2).T]))


def _without_cycles(net: Network, timeline: Timeline, pairs: NodePairs) -> NodePairs:
    """Two teams can each be in the other's way in turn. Among such work, only what started later interrupts."""
    if (timeline.finish[pairs.other] < timeline.finish[pairs.node]).all():
        return pairs
    nodes = distinct(np.concatenate(pairs))
    tail, head = np.searchsorted(nodes, pairs.node), np.searchsorted(nodes, pairs.other)
    graph = from_edges(len(nodes), tail, head, head)
    is_behind_cycle = np.ones(len(nodes), np.bool_)
    is_behind_cycle[topological_order(graph)] = False
    if not is_behind_cycle.any():
        return pairs
    is_before_cycle = np.ones(len(nodes), np.bool_)
    is_before_cycle[topological_order(graph.reversed())] = False
    is_tangled = is_behind_cycle & is_before_cycle
    rank = np.argsort(np.lexsort((net.job[nodes], timeline.start[nodes])))
    is_kept = ~(is_tangled[tail] & is_tangled[head]) | (rank[tail] < rank[head])
    return NodePairs(pairs.node[is_kept], pairs.other[is_kept])
