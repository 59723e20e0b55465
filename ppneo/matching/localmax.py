"""LocalMax (thesis 3.2.2, algorithm 3.2): match two vertices that are each other's heaviest free neighbour.

The result is the greedy matching, found without sorting the edges. Each vertex *proposes* to its heaviest free
neighbour, and a mutual proposal is a match. A vertex whose choice is matched to another is *rejected*, and proposes
again. So the invariant is that every free vertex has proposed to its heaviest free neighbour, or is about to.

It usually takes O(E), and O(E log D) at worst, where D is the largest degree.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.matching.graph import NONE, Graph

_SCANS_BEFORE_SORTING = 12
"""A vertex that is rejected this often sorts its row. Otherwise a hub would take time quadratic in its degree."""
_BATCH_SIZE = 512
"""How many vertices propose together: enough to overlap their waits for memory, and few enough to stay in the cache."""
_LEAST_WEIGHT = float(np.nextafter(0, 1))


class Proposals(NamedTuple):
    """The state of a run of LocalMax."""

    choice: Ints
    """The neighbour that each vertex has proposed to, or `NONE`. At the end, this is the matching."""
    is_matched: Flags
    first_proposer: Ints
    """The head of a linked list of those that have proposed to each vertex."""
    next_proposer: Ints
    attempts: Ints
    """How often each vertex has scanned its row, plus how many of its sorted slots it has used up since."""
    sorted_slots: Ints
    """The slots of each row, heaviest first. A row is filled in only when its vertex sorts it."""
    rejected: Ints
    """Room for the result of `reject_proposers`."""


def localmax(graph: Graph) -> Ints:
    proposals = no_proposals(graph)
    everyone = np.arange(graph.vertex_count)
    none_watched = np.zeros(graph.vertex_count, np.bool_)
    propose_until_stable(graph, proposals, everyone, none_watched)
    return proposals.choice


def no_proposals(graph: Graph) -> Proposals:
    """The state at the start."""
    return Proposals(
        choice=np.full(graph.vertex_count, NONE),
        is_matched=np.zeros(graph.vertex_count, np.bool_),
        first_proposer=np.full(graph.vertex_count, NONE),
        next_proposer=np.empty(graph.vertex_count, np.int64),
        attempts=np.zeros(graph.vertex_count, np.int64),
        sorted_slots=np.empty_like(graph.neighbour),
        rejected=np.empty(graph.vertex_count + 1, np.int64),
    )


@compiled
def propose_until_stable(graph: Graph, proposals: Proposals, proposers: Ints, is_watched: Flags) -> Ints:
    """Let these vertices propose, and whoever is rejected propose again.

    Returns the watched vertices that proposed or were matched, some of them more than once.
    """
    changed = []
    for first in range(0, len(proposers), _BATCH_SIZE):
        batch = proposers[first : first + _BATCH_SIZE]
        while len(batch):
            _propose(graph, proposals, batch)
            matched = _match_mutual(proposals, batch)
            for vertices in (batch, matched):
                for vertex in vertices:
                    if is_watched[vertex]:
                        changed.append(vertex)
            batch = reject_proposers(proposals, matched)
    return np.array(changed, np.int64)


@compiled
def reject_proposers(proposals: Proposals, matched: Ints) -> Ints:
    """The free vertices that had proposed to these newly matched ones. The next call overwrites the result."""
    count = 0
    for vertex in matched:
        proposer = proposals.first_proposer[vertex]
        proposals.first_proposer[vertex] = NONE
        while proposer != NONE:
            # Every proposer is written, and the next overwrites one that is matched. That spares a branch.
            proposals.rejected[count] = proposer
            count += 0 if proposals.is_matched[proposer] else 1
            proposer = proposals.next_proposer[proposer]
    return proposals.rejected[:count]


@compiled
def _propose(graph: Graph, proposals: Proposals, batch: Ints) -> None:
    """Each vertex chooses its heaviest free neighbour, and joins that neighbour's list of proposers."""
    choice, is_matched, attempts = proposals.choice, proposals.is_matched, proposals.attempts
    for vertex in batch:
        attempts[vertex] += 1
        if attempts[vertex] <= _SCANS_BEFORE_SORTING:
            choice[vertex] = _scan_row(graph, is_matched, vertex)
        else:
            choice[vertex] = _next_in_sorted_row(graph, proposals, vertex)
    for vertex in batch:
        chosen = choice[vertex]
        if chosen != NONE:
            proposals.next_proposer[vertex] = proposals.first_proposer[chosen]
            proposals.first_proposer[chosen] = vertex


@compiled
def _match_mutual(proposals: Proposals, batch: Ints) -> Ints:
    """Match the vertices whose choice has chosen them too. Returns both ends of each new pair."""
    choice, is_matched = proposals.choice, proposals.is_matched
    matched = np.empty(2 * len(batch), np.int64)
    count = 0
    for vertex in batch:
        chosen = choice[vertex]
        if chosen != NONE and choice[chosen] == vertex and not is_matched[vertex]:
            is_matched[vertex] = is_matched[chosen] = True
            matched[count], matched[count + 1] = vertex, chosen
            count += 2
    return matched[:count]


@compiled
def _scan_row(graph: Graph, is_matched: Flags, vertex: int) -> int:
    """The vertex's heaviest free neighbour, or `NONE`.

    Most of the running time is spent here. So the indices are unsigned, which spares numba's checks for negative ones,
    and a matched neighbour's weight is multiplied by 0, which spares a branch that the processor cannot predict.
    """
    best_neighbour, best_weight = NONE, _LEAST_WEIGHT
    for slot in range(np.uint64(graph.start[vertex]), np.uint64(graph.start[vertex + 1])):
        neighbour = graph.neighbour[slot]
        is_free = not is_matched[np.uint64(neighbour)]
        weight = graph.weight[slot] * is_free
        best_neighbour = neighbour if weight >= best_weight else best_neighbour
        best_weight = max(weight, best_weight)
    return best_neighbour


@compiled
def _next_in_sorted_row(graph: Graph, proposals: Proposals, vertex: int) -> int:
    """As `_scan_row`, but it sorts the row on the first call, and later goes on from where it stopped."""
    row_start, row_end = graph.start[vertex], graph.start[vertex + 1]
    sorted_slots = proposals.sorted_slots[row_start:row_end]
    used_up = proposals.attempts[vertex] - _SCANS_BEFORE_SORTING - 1
    if used_up == 0:
        heaviest_first = np.argsort(graph.weight[row_start:row_end], kind="mergesort")[::-1]
        for place, offset in enumerate(heaviest_first):
            sorted_slots[place] = row_start + offset
    for slot in sorted_slots[used_up:]:
        if graph.weight[slot] > 0 and not proposals.is_matched[graph.neighbour[slot]]:
            chosen: int = graph.neighbour[slot]
            return chosen
        proposals.attempts[vertex] += 1
    return NONE
