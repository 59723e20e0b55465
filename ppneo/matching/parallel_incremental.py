"""Parallel incremental LocalMax (thesis 3.3.3, algorithms 3.9 to 3.13): takes a whole batch of updates on the ranks.

An edge is a *candidate*, in the thesis's Adj, if both its ends are free, or if it is new and neither end has been
matched in this batch. Each vertex *prefers* its candidate of largest gain, and a mutual preference is matched, which
breaks up the pairs at its ends. A rank does so among its own vertices until nothing is left, and then the ranks
exchange the states of the vertices on their borders. A halo vertex's state stands for the thesis's messages:

    proposal(x, y)       x prefers y
    unavailable(x, y)    x has been matched in this batch
    added(x, y)          x is free
    freed(x, y)          y has x as its mate, but x has another
    accepted(x, y)       is not needed: both ranks see the mutual preference after the same exchange

Three things are mended. A gain must be positive, or two equal edges could replace each other for ever. A matched weight
is sent whenever it changes, not only at the start. And a pair across a border is matched by both ranks at once, since a
vertex may have taken another mate by the time that its proposal is accepted. An update of a matched edge frees its
ends, which lets a batch hold deletions and changes too.

The invariant: a vertex that is not queued prefers its best candidate, as far as its rank knows. Every swap raises the
weight, so this ends, with a maximal matching. A swap scans the rows of four vertices and of those that may want them.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, compiled, compiled_loop, compiled_step, distinct
from ppneo.matching.graph import Graph
from ppneo.matching.halo import update_halos
from ppneo.matching.parallel_localmax import match_share
from ppneo.matching.shares import Share
from ppneo.matching.updates import Updates, after_updates
from ppneo.ranks.world import World


class _VertexSet(NamedTuple):
    """Vertices in the order in which they were added, each at most once."""

    members: Ints
    holds: Flags
    size: Ints
    """One number."""


class _State(NamedTuple):
    """What a rank knows of its own vertices and its halo."""

    graph: Graph
    is_new: Flags
    """For each slot, whether the batch has updated its edge."""
    is_owned: Flags
    mate: Ints
    """A halo vertex has its mate here only if this rank owns that, and likewise its `preferred`."""
    matched_weight: Floats
    is_taken: Flags
    """Whether the vertex has been matched in this batch, which makes it unavailable for new edges."""
    preferred: Ints
    queued: _VertexSet
    """The owned vertices whose preference may be out of date."""
    unsent: _VertexSet
    """The owned vertices whose state has changed since the last exchange."""


def incremental_on_share(world: World, share: Share, updates: Updates) -> Ints:
    """Match the share by LocalMax, and then make the updates. Returns the mates of the owned vertices."""
    return extend_matching(world, share, updates, match_share(world, share))


def extend_matching(world: World, share: Share, updates: Updates, owned_mate: Ints) -> Ints:
    """Algorithm 3.9: the mates of the owned vertices after the updates, given those of a maximal matching before."""
    state = _initial_state(share, updates, owned_mate)
    matched = np.flatnonzero(state.mate != NONE)
    update_halos(world, share, matched, state.mate, state.matched_weight)

    is_on_border = share.is_on_border()
    news = distinct(np.append(updates.u, updates.v))
    proposers = slots = np.empty(0, np.int64)
    while True:
        changed = _superstep(state, proposers, slots, news)
        to_send = changed[is_on_border[changed]]
        if not world.any_rank(len(to_send) > 0):
            return state.mate[share.owned]
        update_halos(world, share, to_send, state.mate, state.matched_weight)
        news = update_halos(world, share, to_send, state.preferred, state.is_taken)
        proposers = _mutual_across_border(state, np.append(to_send, news))
        slots = state.graph.slots(proposers, state.preferred[proposers])


def _initial_state(share: Share, updates: Updates, owned_mate: Ints) -> _State:
    """The state in which the updates are made, and none of their edges is matched."""
    graph = after_updates(share.graph, updates)
    count = graph.vertex_count
    is_new = np.zeros(len(graph.neighbour), np.bool_)
    is_new[updates.u_slot] = is_new[updates.v_slot] = True

    mate = share.with_free_halo(owned_mate)
    for end, other_end in ((updates.u, updates.v), (updates.v, updates.u)):
        mate[end[mate[end] == other_end]] = NONE
    return _State(
        graph=graph,
        is_new=is_new,
        is_owned=share.owns(np.arange(count)),
        mate=mate,
        matched_weight=graph.matched_weights(mate),
        is_taken=np.zeros(count, np.bool_),
        preferred=np.full(count, NONE),
        queued=_empty_set(count),
        unsent=_empty_set(count),
    )


def _empty_set(vertex_count: int) -> _VertexSet:
    return _VertexSet(np.empty(vertex_count, np.int64), np.zeros(vertex_count, np.bool_), np.zeros(1, np.int64))


def _mutual_across_border(state: _State, vertices: Ints) -> Ints:
    """The owned ends of the mutual preferences that join one of these vertices to one on the other side."""
    preferred = state.preferred
    proposers = vertices[preferred[vertices] != NONE]
    mutual = proposers[preferred[preferred[proposers]] == proposers]
    ends = distinct(np.append(mutual, preferred[mutual]))
    return ends[state.is_owned[ends] & ~state.is_owned[preferred[ends]]]


@compiled
def _superstep(state: _State, proposers: Ints, slots: Ints, news: Ints) -> Ints:
    """Act on an exchange (algorithm 3.11), and then match all that the rank can by itself (3.10).

    The `proposers` have a mutual preference across the border, for the edges in `slots`. `news` are the vertices whose
    state has changed. Returns the owned vertices whose state changes.
    """
    # All gains are taken before any swap, so that the rank at an edge's other end comes to the same.
    gains = [_gain(state, proposers[index], slots[index]) for index in range(len(slots))]
    for index in range(len(slots)):
        if gains[index] > 0:
            _swap_in(state, proposers[index], slots[index])
    for vertex in news:
        _free_deserted_mate(state, vertex)
        _announce(state, vertex)

    while state.queued.size[0]:
        for vertex in _take_members(state.queued):
            state.queued.holds[vertex] = False
            _update_preference(state, vertex)
    changed = _take_members(state.unsent)
    for vertex in changed:
        state.unsent.holds[vertex] = False
    return changed


@compiled_step
def _update_preference(state: _State, vertex: int) -> None:
    """Algorithm 3.12: prefer the candidate of largest positive gain, and match it if its owned end agrees."""
    best_slot, best_gain = NONE, 0.0
    for slot in range(state.graph.start[vertex], state.graph.start[vertex + 1]):
        gain = _gain(state, vertex, slot)
        if gain > 0 and gain >= best_gain:
            best_slot, best_gain = slot, gain
    neighbour = NONE if best_slot == NONE else state.graph.neighbour[best_slot]
    if neighbour != state.preferred[vertex]:
        state.preferred[vertex] = neighbour
        _add(state.unsent, vertex)
    is_settled_here = neighbour != NONE and state.is_owned[neighbour] and not state.queued.holds[neighbour]
    if is_settled_here and state.preferred[neighbour] == vertex:
        _swap_in(state, vertex, best_slot)


@compiled_loop
def _swap_in(state: _State, vertex: int, slot: int) -> None:
    """Match the edge in one of the vertex's slots, and break up the pairs at its ends (algorithm 3.13)."""
    neighbour = state.graph.neighbour[slot]
    for end, other_end in ((vertex, neighbour), (neighbour, vertex)):
        state.mate[end], state.matched_weight[end] = other_end, state.graph.weight[slot]
        state.is_taken[end] = True
    for end in (vertex, neighbour):
        _free_deserted_mate(state, end)
        _announce(state, end)


@compiled_loop
def _free_deserted_mate(state: _State, vertex: int) -> None:
    """Free the owned neighbour, if any, that this vertex has left. One in the halo is freed by its own rank."""
    for slot in range(state.graph.start[vertex], state.graph.start[vertex + 1]):
        neighbour = state.graph.neighbour[slot]
        if state.mate[neighbour] == vertex and state.mate[vertex] != neighbour and state.is_owned[neighbour]:
            state.mate[neighbour], state.matched_weight[neighbour] = NONE, 0.0
            _announce(state, neighbour)


@compiled_loop
def _announce(state: _State, vertex: int) -> None:
    """Queue a vertex whose state has changed, and the neighbours that preferred it or may prefer it now."""
    if state.is_owned[vertex]:
        _add(state.queued, vertex)
        _add(state.unsent, vertex)
    for slot in range(state.graph.start[vertex], state.graph.start[vertex + 1]):
        neighbour = state.graph.neighbour[slot]
        if state.is_owned[neighbour] and (state.preferred[neighbour] == vertex or _gain(state, vertex, slot) > 0):
            _add(state.queued, neighbour)


@compiled_step
def _gain(state: _State, vertex: int, slot: int) -> float:
    """What matching the edge in one of the vertex's slots would gain, or 0 if it is no candidate."""
    neighbour = state.graph.neighbour[slot]
    loss = state.matched_weight[vertex] + state.matched_weight[neighbour]
    is_available = state.is_new[slot] and not state.is_taken[vertex] and not state.is_taken[neighbour]
    gain: float = state.graph.weight[slot] - loss
    return gain if is_available or loss == 0 else 0.0


@compiled_step
def _add(vertices: _VertexSet, vertex: int) -> None:
    if not vertices.holds[vertex]:
        vertices.holds[vertex] = True
        vertices.members[vertices.size[0]] = vertex
        vertices.size[0] += 1


@compiled
def _take_members(vertices: _VertexSet) -> Ints:
    """Empty the list of members. Each still counts as held until the caller has dealt with it."""
    members = vertices.members[: vertices.size[0]].copy()
    vertices.size[0] = 0
    return members
