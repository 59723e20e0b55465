"""Tabu search for a shop, in which each activity takes one machine, perhaps of several candidates.

Only a change on the critical path can bring the last finish forward. That path consists of *blocks*, each of work that
follows without a break on one machine. A step moves a node to an end of its block or from there into it (N7 of Zhang
and others, 2007), or to another machine (Mastrolilli and Gambardella, 2000). It takes the move with the best estimate
(Balas and Vazacopoulos, 1998) that undoes no recent one.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_loop, compiled_step, record_type
from ppneo.improving.dice import Dice, new_dice, roll
from ppneo.improving.shop import Shop, arrange, may_follow, may_precede, move, new_shop, start_of
from ppneo.improving.textbook import Solution, Textbook
from ppneo.plan.times import NEVER

_TABU_SLOTS = 2**16
"""Pairs share these by a hash. A collision only forbids a move needlessly."""
_SHORTEST_TENURE, _TENURE_SPREAD = 4, 8
_STEPS_BEFORE_GOING_BACK = 12_000
_PATIENCE_PER_PAIR = 200
"""It gives up after so many steps without a gain, for each pair of nodes."""

_MOVE = record_type(node=np.int64, mode=np.int64, before=np.int64, estimate=np.int64, ties=np.int64)
_ALLOWED, _FORBIDDEN = 0, 1
_COUNTS = record_type(
    step=np.int64,
    best=np.int64,
    last_gain=np.int64,  # The step at which that was found.
    last_return=np.int64,  # The one at which the search last went back to it.
    minds_load=np.bool_,  # Whether a slower machine counts double. That helps where all are busy, so it alternates.
    is_done=np.bool_,
)


class _Search(NamedTuple):
    shop: Shop
    bound: int
    ends: Ints
    """The nodes without successors."""
    dice: Dice
    tabu_until: Ints
    """By the slot of a pair: the step until which its first node may not go before its second."""
    moves: Records
    """The best allowed move of this step so far, and a random forbidden one."""
    path: Ints
    stretch: Ints
    """Working space for an estimate: some nodes in a new order, and their starts."""
    starts: Ints
    best_order: Ints
    best_mode: Ints
    counts: Records
    """One row."""


class TabuSearch:
    def __init__(self, textbook: Textbook, order: Ints, mode: Ints, random: np.random.Generator) -> None:
        """`order` must be topological."""
        self._textbook = textbook
        self._search = _Search(
            shop=new_shop(textbook),
            bound=textbook.bound,
            ends=np.flatnonzero(np.diff(textbook.successors.first) == 0),
            dice=new_dice(random),
            tabu_until=np.zeros(_TABU_SLOTS, np.int64),
            moves=np.zeros(2, _MOVE),
            path=np.empty_like(order),
            stretch=np.empty_like(order),
            starts=np.empty_like(order),
            best_order=order.copy(),
            best_mode=mode.copy(),
            counts=np.zeros(1, _COUNTS),
        )
        self._search.counts["best"] = NEVER
        arrange(self._search.shop, order, mode)

    @property
    def is_done(self) -> bool:
        return bool(self._search.counts[0]["is_done"])

    def advance(self, steps: int) -> None:
        _take_steps(self._search, steps)

    def solution(self) -> Solution:
        shop = new_shop(self._textbook)
        arrange(shop, self._search.best_order, self._search.best_mode)
        nodes = shop.nodes[:NONE]
        return Solution(int(nodes["finish"].max()), nodes["finish"] - nodes["duration"], self._search.best_mode.copy())


@compiled_loop
def _take_steps(search: _Search, steps: int) -> None:
    shop, counts = search.shop, search.counts[0]
    for _ in range(steps):
        last = _last_node(search)
        if shop.nodes[last]["finish"] < counts["best"]:
            _keep_as_best(search, shop.nodes[last]["finish"])
        has_lost_patience = counts["step"] - counts["last_gain"] > _PATIENCE_PER_PAIR * len(shop.order) ** 2
        counts["is_done"] = counts["best"] <= search.bound or has_lost_patience
        if counts["is_done"]:
            return
        counts["step"] += 1
        is_astray = counts["step"] - max(counts["last_gain"], counts["last_return"]) > _STEPS_BEFORE_GOING_BACK
        if is_astray or not _take_best_move(search, _trace_critical_path(search, last)):
            arrange(shop, search.best_order, search.best_mode)
            counts["last_return"], counts["minds_load"] = counts["step"], not counts["minds_load"]


@compiled_step
def _last_node(search: _Search) -> int:
    """One that finishes last, at random."""
    nodes, last, ties = search.shop.nodes, NONE, 0
    for node in search.ends:
        if nodes[node]["finish"] > nodes[last]["finish"]:
            ties = 0
        if nodes[node]["finish"] >= nodes[last]["finish"]:
            ties += 1
            last = node if roll(search.dice, ties) == 0 else last
    return int(last)


@compiled_step
def _keep_as_best(search: _Search, last_finish: int) -> None:
    counts = search.counts[0]
    counts["best"], counts["last_gain"] = last_finish, counts["step"]
    for place, node in enumerate(search.shop.order):
        search.best_order[place], search.best_mode[node] = node, search.shop.nodes[node]["mode"]


@compiled_step
def _trace_critical_path(search: _Search, node: int) -> int:
    """Fill the end of `path` with a critical path to this node, chosen at random. Returns where it begins."""
    shop, begin = search.shop, len(search.path)
    while node != NONE:
        begin -= 1
        search.path[begin] = node
        start, before = start_of(shop, node), shop.nodes[node]["before"]
        ties = int(before != NONE and shop.nodes[before]["finish"] == start)
        previous = before if ties else NONE
        for edge in range(shop.predecessors.first[node], shop.predecessors.first[node + 1]):
            if shop.nodes[shop.predecessors.head[edge]]["finish"] == start:
                ties += 1
                previous = shop.predecessors.head[edge] if roll(search.dice, ties) == 0 else previous
        node = previous
    return begin


@compiled_step
def _take_best_move(search: _Search, begin: int) -> bool:
    """False if the path allows no move."""
    shop, path = search.shop, search.path
    for candidate in search.moves:
        candidate["node"], candidate["estimate"], candidate["ties"] = NONE, NEVER, 0
    first = begin
    for place in range(begin, len(path)):
        node = path[place]
        if shop.modes.first[node + 1] - shop.modes.first[node] > 1:
            _consider_other_machines(search, node)
        if place + 1 == len(path) or shop.nodes[node]["after"] != path[place + 1]:
            _consider_block(search, first, place)
            first = place + 1

    chosen = search.moves[_ALLOWED if search.moves[_ALLOWED]["node"] != NONE else _FORBIDDEN]
    if chosen["node"] == NONE:
        return False
    _forbid_undoing(search, chosen["node"], chosen["mode"], chosen["before"])
    move(shop, chosen["node"], chosen["mode"], chosen["before"])
    return True


@compiled_step
def _consider_block(search: _Search, first: int, last: int) -> None:
    """The moves within the block between two places of the path."""
    shop, path = search.shop, search.path
    # A block that begins at time 0 can gain only from another last node, and one that ends the schedule likewise.
    tries_front, tries_back = start_of(shop, path[first]) > 0, shop.nodes[path[last]]["rest"] > 0
    for place in range(first, last + 1):
        for end, is_tried in ((first, tries_front), (last, tries_back)):
            is_repeat = tries_front and end == last and place == first
            if is_tried and place != end and not is_repeat:
                # Between neighbours, the two moves are the same swap.
                for source, target in ((place, end), (end, place)):
                    if source < target or source > target + 1:
                        _consider_shift(search, source, target)


@compiled_step
def _consider_shift(search: _Search, source: int, target: int) -> None:
    """Moving the node at one place of the path to another in its block, past those in between."""
    shop, path, nodes = search.shop, search.path, search.shop.nodes
    node, is_forward = path[source], source < target
    if not (may_follow(shop, node, path[target]) if is_forward else may_precede(shop, node, path[target])):
        return
    low, high = min(source, target), max(source, target)
    shift, is_tabu = -1 if is_forward else 1, False
    for place in range(low, high + 1):
        if place != source:
            other = path[place]
            search.stretch[place + shift] = other
            is_tabu |= _is_tabu(search, other, node) if is_forward else _is_tabu(search, node, other)
    search.stretch[target] = node

    finish = nodes[nodes[path[low]]["before"]]["finish"]
    for place in range(low, high + 1):
        own = nodes[search.stretch[place]]
        search.starts[place] = max(own["ready"], finish)
        finish = search.starts[place] + own["duration"]
    tail, estimate = nodes[nodes[path[high]]["after"]]["tail"], 0
    for place in range(high, low - 1, -1):
        own = nodes[search.stretch[place]]
        tail = max(own["rest"], tail) + own["duration"]
        estimate = max(estimate, search.starts[place] + tail)
    before = path[target] if is_forward else nodes[path[target]]["before"]
    _consider(search, node, nodes[node]["mode"], before, estimate, is_tabu)


@compiled_step
def _consider_other_machines(search: _Search, node: int) -> None:
    """Each gap on each other candidate of the node."""
    shop, nodes, own = search.shop, search.shop.nodes, search.shop.nodes[node]
    for mode in range(shop.modes.first[node], shop.modes.first[node + 1]):
        if shop.modes.crew[mode] == own["machine"]:
            continue
        is_tabu = _is_tabu(search, node, len(shop.order) + mode)
        extra_work = shop.modes.duration[mode] - own["duration"] if search.counts[0]["minds_load"] else 0
        before, after = NONE, shop.first_on[shop.modes.crew[mode]]
        while may_follow(shop, node, before):
            # While the next one is over before the node is ready, a later gap is as good.
            if (after == NONE or nodes[after]["finish"] > own["ready"]) and may_precede(shop, node, after):
                start, rest = max(own["ready"], nodes[before]["finish"]), max(own["rest"], nodes[after]["tail"])
                _consider(search, node, mode, before, start + shop.modes.duration[mode] + rest + extra_work, is_tabu)
            if after == NONE:
                break
            before, after = after, nodes[after]["after"]


@compiled_step
def _consider(search: _Search, node: int, mode: int, before: int, estimate: int, is_tabu: bool) -> None:
    """Keep a move if it is the best so far. One that promises a new best is allowed in any case."""
    is_allowed = not is_tabu or estimate < search.counts[0]["best"]
    kept = search.moves[_ALLOWED if is_allowed else _FORBIDDEN]
    if is_allowed:
        if estimate > kept["estimate"]:
            return
        if estimate < kept["estimate"]:
            kept["estimate"], kept["ties"] = estimate, 0
    kept["ties"] += 1
    if roll(search.dice, kept["ties"]) == 0:
        kept["node"], kept["mode"], kept["before"] = node, mode, before


@compiled_step
def _forbid_undoing(search: _Search, node: int, mode: int, before: int) -> None:
    """For some steps, the node may not return to its machine, or change places again with any that it passes."""
    nodes = search.shop.nodes
    until = search.counts[0]["step"] + _SHORTEST_TENURE + roll(search.dice, _TENURE_SPREAD)
    other = node
    if mode != nodes[node]["mode"]:
        search.tabu_until[_slot(node, len(search.path) + nodes[node]["mode"])] = until
    elif before != NONE and nodes[before]["place"] > nodes[node]["place"]:
        while other != before:
            other = nodes[other]["after"]
            search.tabu_until[_slot(node, other)] = until
    else:
        while nodes[other]["before"] != before:
            other = nodes[other]["before"]
            search.tabu_until[_slot(other, node)] = until


@compiled_step
def _is_tabu(search: _Search, first: int, second: int) -> bool:
    """`second` is a node, or a mode counted on from the nodes."""
    return bool(search.tabu_until[_slot(first, second)] > search.counts[0]["step"])


@compiled_step
def _slot(first: int, second: int) -> int:
    return (first * 40_503 + second) & (_TABU_SLOTS - 1)
