"""LocalMax: match two vertices that are each other's heaviest free neighbour. Greedy's result, unsorted."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.matching.graph import NONE, Graph

# A vertex turned down this often sorts its row, or a hub would take time quadratic in its degree.
_SCANS_BEFORE_SORTING = 12
_LEAST_WEIGHT = float(np.nextafter(0, 1))


class Courtship(NamedTuple):
    """Whom each vertex has chosen, and as linked lists, who has chosen it."""

    choice: Ints
    taken: Flags
    first_suitor: Ints
    next_suitor: Ints
    attempts: Ints
    ranking: Ints
    stack: Ints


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
        stack=np.empty(graph.order + 1, np.int64),
    )


@compiled
def court(graph: Graph, courtship: Courtship, restless: Ints, watched: Flags) -> Ints:
    """A restless vertex chooses if it is free, and if it is taken makes its suitors restless.

    Returns the watched vertices that chose or were matched.
    """
    choice, taken, first_suitor, next_suitor, attempts, _, stack = courtship
    news = []
    for first in restless:
        stack[0], height = first, 1
        while height:
            height -= 1
            vertex = stack[height]
            if watched[vertex]:
                news.append(vertex)
            if taken[vertex]:
                suitor, first_suitor[vertex] = first_suitor[vertex], NONE
                while suitor != NONE:
                    stack[height] = suitor
                    height += not taken[suitor]
                    suitor = next_suitor[suitor]
                continue
            attempts[vertex] += 1
            if attempts[vertex] <= _SCANS_BEFORE_SORTING:
                chosen = choice[vertex] = _heaviest_free(graph, taken, vertex)
            else:
                chosen = choice[vertex] = _next_in_ranking(graph, courtship, vertex)
            if chosen != NONE and choice[chosen] == vertex:
                taken[vertex] = taken[chosen] = True
                stack[height + 1] = chosen
                height += 2
            elif chosen != NONE:
                next_suitor[vertex], first_suitor[chosen] = first_suitor[chosen], vertex
    return np.array(news, np.int64)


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
