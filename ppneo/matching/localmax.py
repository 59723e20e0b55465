"""LocalMax: match two vertices that are each other's heaviest free neighbour. Greedy, without the sort."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.matching.graph import NONE, Graph

# A vertex turned down this often sorts its row, or a hub would take time quadratic in its degree.
_SCANS_BEFORE_SORTING = 12
_WAVE = 512  # Enough choosers to overlap their waits for memory, and few enough to stay in the cache.
_LEAST_WEIGHT = float(np.nextafter(0, 1))


class Courtship(NamedTuple):
    """Whom each vertex has chosen, and as linked lists, who has chosen it."""

    choice: Ints
    taken: Flags
    first_suitor: Ints
    next_suitor: Ints
    attempts: Ints
    ranking: Ints
    turned_away: Ints


def localmax(graph: Graph) -> Ints:
    courtship = begin(graph)
    court(graph, courtship, np.arange(graph.order), np.zeros(graph.order, np.bool_))
    return courtship.choice


def begin(graph: Graph) -> Courtship:
    return Courtship(
        choice=np.full(graph.order, NONE),
        taken=np.zeros(graph.order, np.bool_),
        first_suitor=np.full(graph.order, NONE),
        next_suitor=np.empty(graph.order, np.int64),
        attempts=np.zeros(graph.order, np.int64),
        ranking=np.empty_like(graph.neighbour),
        turned_away=np.empty(graph.order + 1, np.int64),
    )


@compiled
def court(graph: Graph, courtship: Courtship, choosers: Ints, watched: Flags) -> Ints:
    """Let these choose, and whoever is turned away choose again. Returns the watched ones that changed."""
    news = []
    for first in range(0, len(choosers), _WAVE):
        wave = choosers[first : first + _WAVE]
        while len(wave):
            _choose(graph, courtship, wave)
            matched = _pair_off(courtship, wave)
            for changed in (wave, matched):
                for vertex in changed:
                    if watched[vertex]:
                        news.append(vertex)
            wave = turn_away(courtship, matched)
    return np.array(news, np.int64)


@compiled
def turn_away(courtship: Courtship, gone: Ints) -> Ints:
    """The free suitors of vertices that are taken now. The result lasts until the next call."""
    count = 0
    for vertex in gone:
        suitor, courtship.first_suitor[vertex] = courtship.first_suitor[vertex], NONE
        while suitor != NONE:
            courtship.turned_away[count] = suitor
            count += not courtship.taken[suitor]
            suitor = courtship.next_suitor[suitor]
    return courtship.turned_away[:count]


@compiled
def _choose(graph: Graph, courtship: Courtship, wave: Ints) -> None:
    choice, taken, first_suitor, next_suitor, attempts, _, _ = courtship
    for vertex in wave:
        attempts[vertex] += 1
        if attempts[vertex] <= _SCANS_BEFORE_SORTING:
            choice[vertex] = _heaviest_free(graph, taken, vertex)
        else:
            choice[vertex] = _next_in_ranking(graph, courtship, vertex)
    for vertex in wave:
        if choice[vertex] != NONE:
            next_suitor[vertex], first_suitor[choice[vertex]] = first_suitor[choice[vertex]], vertex


@compiled
def _pair_off(courtship: Courtship, wave: Ints) -> Ints:
    choice, taken = courtship.choice, courtship.taken
    matched, count = np.empty(2 * len(wave), np.int64), 0
    for vertex in wave:
        chosen = choice[vertex]
        if chosen != NONE and choice[chosen] == vertex and not taken[vertex]:
            taken[vertex] = taken[chosen] = True
            matched[count], matched[count + 1] = vertex, chosen
            count += 2
    return matched[:count]


@compiled
def _heaviest_free(graph: Graph, taken: Flags, vertex: int) -> int:
    # Without a branch, and unsigned to spare the checks for negative indices: this loop is the running time.
    chosen, heaviest = NONE, _LEAST_WEIGHT
    for slot in range(np.uint64(graph.start[vertex]), np.uint64(graph.start[vertex + 1])):
        neighbour = graph.neighbour[slot]
        weight = graph.weight[slot] * (not taken[np.uint64(neighbour)])
        chosen = neighbour if weight >= heaviest else chosen
        heaviest = max(weight, heaviest)
    return chosen


@compiled
def _next_in_ranking(graph: Graph, courtship: Courtship, vertex: int) -> int:
    first, end = graph.start[vertex], graph.start[vertex + 1]
    ranking = courtship.ranking[first:end]
    passed = courtship.attempts[vertex] - _SCANS_BEFORE_SORTING - 1
    if passed == 0:
        for place, index in enumerate(np.argsort(graph.weight[first:end], kind="mergesort")[::-1]):
            ranking[place] = first + index
    for slot in ranking[passed:]:
        if graph.weight[slot] > 0 and not courtship.taken[graph.neighbour[slot]]:
            chosen: int = graph.neighbour[slot]
            return chosen
        courtship.attempts[vertex] += 1
    return NONE
