"""A genetic search for a project, in which activities take parts of several pools at once.

An individual is an *activity list*: a topological order, whose work is placed one after another into the first gap
(Hartmann, 1998). A child takes its middle from one parent's order and the rest from the other's. It is then
*justified*: placed as late as possible and as early as possible again (Valls and others, 2005).
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_loop, compiled_step, record_type
from ppneo.improving.dice import Dice, new_dice, roll
from ppneo.improving.textbook import Solution, Textbook
from ppneo.plan.clock import Clocks, tabulate
from ppneo.plan.times import NEVER
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.profiles import Profiles, clear, first_fit, new_profiles, reserve

_LARGEST_POPULATION, _SMALLEST_POPULATION, _POPULATION_TIMES_NODES = 100, 10, 30_000
_GENERATIONS_BEFORE_RESTART = 30
_MUTATIONS = 2
_PATIENCE_PER_PAIR = 100
"""It gives up after so many children without a gain, for each pair of nodes."""

_INDIVIDUAL = record_type(last_finish=np.int64, checksum=np.int64)
_COUNTS = record_type(
    step=np.int64,
    last_gain=np.int64,
    best=np.int64,
    founders=np.int64,  # How many the population has had since it was last restarted.
    best_since_restart=np.int64,
    last_progress=np.int64,  # The step at which that was found.
    is_done=np.bool_,
)


class _Search(NamedTuple):
    successors: Graph
    predecessors: Graph
    release: Ints
    crew: Ints
    duration: Ints
    bound: int
    profiles: Profiles
    clocks: Clocks
    """None: all times are open seconds already."""
    dice: Dice
    lists: Ints
    """A row for each individual."""
    individuals: Records
    child: Ints
    finish: Ints
    """By node, in the child."""
    key: Ints
    """Working space by node, as is `is_taken`."""
    is_taken: Flags
    best_start: Ints
    counts: Records
    """One row."""


class GeneticSearch:
    def __init__(self, textbook: Textbook, order: Ints, mode: Ints, random: np.random.Generator) -> None:
        """`order` must be topological. Every node keeps its mode."""
        size, crew, self._mode = len(order), textbook.modes.crew[mode], mode
        population = min(max(_POPULATION_TIMES_NODES // size, _SMALLEST_POPULATION), _LARGEST_POPULATION)
        nodes_of_crew = np.bincount(crew[crew != NONE], minlength=len(textbook.resources.crews))
        self._search = _Search(
            successors=textbook.successors,
            predecessors=textbook.predecessors,
            release=textbook.release,
            crew=crew,
            duration=textbook.modes.duration[mode],
            bound=textbook.bound,
            profiles=new_profiles(textbook.resources, nodes_of_crew),
            clocks=tabulate([]),
            dice=new_dice(random),
            lists=np.empty((population, size), np.int64),
            individuals=np.zeros(population, _INDIVIDUAL),
            child=order.copy(),
            finish=np.empty_like(order),
            key=np.empty_like(order),
            is_taken=np.zeros(size, np.bool_),
            best_start=np.argsort(order),
            counts=np.zeros(1, _COUNTS),
        )
        self._search.counts["best"] = self._search.counts["best_since_restart"] = NEVER

    @property
    def is_done(self) -> bool:
        return bool(self._search.counts[0]["is_done"])

    def advance(self, steps: int) -> None:
        """A step is one child."""
        _breed(self._search, steps)

    def solution(self) -> Solution:
        return Solution(int(self._search.counts[0]["best"]), self._search.best_start.copy(), self._mode)


@compiled_loop
def _breed(search: _Search, steps: int) -> None:
    counts, population = search.counts[0], len(search.individuals)
    for _ in range(steps):
        has_lost_patience = counts["step"] - counts["last_gain"] > _PATIENCE_PER_PAIR * len(search.child) ** 2
        counts["is_done"] = counts["best"] <= search.bound or has_lost_patience
        if counts["is_done"]:
            return
        if counts["step"] - counts["last_progress"] > _GENERATIONS_BEFORE_RESTART * population:
            counts["founders"], counts["best_since_restart"] = 0, NEVER

        # The very first child is the list that the search was given.
        if counts["founders"] == population:
            _cross(search, _pick_parent(search), _pick_parent(search))
            _mutate(search)
        elif counts["step"]:
            _draw_founder(search)
        counts["step"] += 1
        _admit(search, _justify(search))


@compiled_step
def _draw_founder(search: _Search) -> None:
    """The longer the path after a node, the sooner it goes; with each duration drawn at random around its own."""
    graph = search.successors
    for node in range(len(search.child) - 1, -1, -1):
        rest = 0
        for edge in range(graph.first[node], graph.first[node + 1]):
            rest = max(rest, search.key[graph.head[edge]])
        search.key[node] = rest + search.duration[node] * roll(search.dice, 100)
    _sort_by_falling(search.child, search.key)


@compiled_step
def _pick_parent(search: _Search) -> int:
    """The better of two at random."""
    one, other = roll(search.dice, len(search.individuals)), roll(search.dice, len(search.individuals))
    return one if search.individuals[one]["last_finish"] <= search.individuals[other]["last_finish"] else other


@compiled_step
def _cross(search: _Search, mother: int, father: int) -> None:
    size = len(search.child)
    one_cut, other_cut = roll(search.dice, size), roll(search.dice, size)
    length = 0
    for parent, stop in ((mother, min(one_cut, other_cut)), (father, max(one_cut, other_cut)), (mother, size)):
        for node in search.lists[parent]:
            if length < stop and not search.is_taken[node]:
                search.child[length], search.is_taken[node] = node, True
                length += 1
    for node in search.child:
        search.is_taken[node] = False


@compiled_step
def _mutate(search: _Search) -> None:
    """Move some nodes towards a place at random, each as far as its links allow."""
    child = search.child
    for _ in range(_MUTATIONS):
        place, target = roll(search.dice, len(child)), roll(search.dice, len(child))
        node, direction = child[place], 1 if target > place else -1
        while place != target and not _are_linked(search.successors, node, child[place + direction]):
            child[place], child[place + direction] = child[place + direction], node
            place += direction


@compiled_step
def _are_linked(graph: Graph, one: int, other: int) -> bool:
    tail, head = min(one, other), max(one, other)
    is_linked = False
    for edge in range(graph.first[tail], graph.first[tail + 1]):
        is_linked |= graph.head[edge] == head
    return is_linked


@compiled_step
def _justify(search: _Search) -> int:
    """Place the child forward, backward and forward again, and sort it by start. Returns its last finish."""
    last_finish = 0
    for is_forward in (True, False, True):
        last_finish = _place(search, search.predecessors if is_forward else search.successors, is_forward)
        # What has finished last goes first in the other direction.
        _reverse(search.child)
        _sort_by_falling(search.child, search.finish)
    for node in range(len(search.key)):
        search.key[node] = search.finish[node] - search.duration[node]
    _sort_by_falling(search.child, search.key)
    _reverse(search.child)
    return last_finish


@compiled_step
def _place(search: _Search, awaited: Graph, is_forward: bool) -> int:
    """Backward, time runs from the end of the project."""
    clear(search.profiles)
    last_finish = 0
    for node in search.child:
        start = search.release[node] if is_forward else 0
        for edge in range(awaited.first[node], awaited.first[node + 1]):
            start = max(start, search.finish[awaited.head[edge]])
        crew, duration = search.crew[node], search.duration[node]
        if crew != NONE:
            start = first_fit(search.profiles, search.clocks, NONE, crew, start, duration).start
            reserve(search.profiles, node, crew, start, start + duration)
        search.finish[node] = start + duration
        last_finish = max(last_finish, start + duration)
    return last_finish


@compiled_step
def _admit(search: _Search, last_finish: int) -> None:
    """The child is a founder, or else takes the place of the worst individual, unless it is worse or has a twin."""
    counts, checksum = search.counts[0], np.int64(0)
    if last_finish < counts["best_since_restart"]:
        counts["best_since_restart"], counts["last_progress"] = last_finish, counts["step"]
    if last_finish < counts["best"]:
        counts["best"], counts["last_gain"] = last_finish, counts["step"]
        for node, finish in enumerate(search.finish):
            search.best_start[node] = finish - search.duration[node]
    for finish in search.finish:
        checksum = checksum * 31 + finish

    place = counts["founders"]
    if place < len(search.individuals):
        counts["founders"] += 1
    else:
        place = _place_to_take(search, last_finish, checksum)
    if place != NONE:
        search.individuals[place]["last_finish"], search.individuals[place]["checksum"] = last_finish, checksum
        for index, node in enumerate(search.child):
            search.lists[place, index] = node


@compiled_step
def _place_to_take(search: _Search, last_finish: int, checksum: np.int64) -> int:
    worst, ties = NONE, 0
    for place, individual in enumerate(search.individuals):
        if individual["checksum"] == checksum:
            return NONE
        if individual["last_finish"] > last_finish:
            last_finish, ties = individual["last_finish"], 0
        if individual["last_finish"] == last_finish:
            ties += 1
            worst = place if roll(search.dice, ties) == 0 else worst
    return worst


@compiled_step
def _reverse(nodes: Ints) -> None:
    for place in range(len(nodes) // 2):
        nodes[place], nodes[-1 - place] = nodes[-1 - place], nodes[place]


@compiled_loop
def _sort_by_falling(nodes: Ints, key: Ints) -> None:
    """An insertion sort, since the nodes are nearly in order. It is stable, so a topological order stays one."""
    for place in range(1, len(nodes)):
        node, gap = nodes[place], place
        while gap and key[nodes[gap - 1]] < key[node]:
            nodes[gap] = nodes[gap - 1]
            gap -= 1
        nodes[gap] = node
