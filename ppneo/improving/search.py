"""Spends a budget on one component: first a textbook search if one fits, and then the local search."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Protocol

import numpy as np

from ppneo.improving.component import Component, Order, Trial
from ppneo.improving.genetic import GeneticSearch
from ppneo.improving.local_search import LocalSearch, first_orders
from ppneo.improving.tabu import TabuSearch
from ppneo.improving.textbook import Textbook, as_textbook, modes_of, order_of
from ppneo.plan.times import NEVER
from ppneo.threads import outcome

_TEXTBOOK_SHARE, _TEXTBOOK_SHARE_WITH_DEADLINES = 0.92, 0.4
"""Such a search knows only the last finish."""
_NODES_FOR_THREADS = 1000
"""On a smaller component the local search is mostly in Python, where threads only get in each other's way."""
_SECONDS_BETWEEN_LOOKS = 0.01

_score = attrgetter("score")


@dataclass(frozen=True)
class Budget:
    """The searches on a component end when either amount is used up, or on `stopping`."""

    searches: int
    """How many run side by side."""
    stopping: threading.Event
    seconds: float = math.inf
    steps: float = math.inf
    """For each search."""


class _Search(Protocol):
    @property
    def is_done(self) -> bool: ...

    def advance(self, steps: int) -> None:
        """The outcome does not depend on how the steps are divided over the calls."""


class Searches:
    """The searches for one component. `bound` is a time before which it cannot finish.

    Making them runs each loop once, so that no budget is spent on compiling.
    """

    def __init__(self, component: Component, bound: int, random: np.random.Generator) -> None:
        self._component, self._random = component, random
        self._best = min(map(component.attempt, first_orders(component)), key=_score)
        self._textbook = as_textbook(component, bound)
        if self._textbook:
            self._textbook_search(self._textbook).advance(0)

    def best_within(self, budget: Budget) -> Trial:
        """The best order that they find, which may be worse than what the component has now."""
        component, began = self._component, time.monotonic()
        if self._textbook:
            has_deadlines = (component.goals.deadline < NEVER).any()
            share = _TEXTBOOK_SHARE_WITH_DEADLINES if has_deadlines else _TEXTBOOK_SHARE
            first_part = replace(budget, seconds=budget.seconds * share, steps=budget.steps * share)
            self._keep_if_no_worse(self._by_textbook(self._textbook, first_part))
            budget = replace(
                budget, seconds=budget.seconds + began - time.monotonic(), steps=budget.steps * (1 - share)
            )

        count = budget.searches if component.net.graph.size >= _NODES_FOR_THREADS else 1
        searches = [LocalSearch(component, self._best, random) for random in self._random.spawn(count)]
        _run_side_by_side(searches, budget)
        self._best = min((search.best for search in searches), key=_score)
        if not component.policy.preemption:
            # Work that has filled a gap then keeps its place if it takes a little longer.
            self._keep_if_no_worse(component.as_it_ran(self._best))
        return self._best

    def _by_textbook(self, textbook: Textbook, budget: Budget) -> Order:
        searches = [self._textbook_search(textbook) for _ in range(budget.searches)]
        _run_side_by_side(searches, budget)
        return order_of(textbook, min((search.solution() for search in searches), key=attrgetter("last_finish")))

    def _textbook_search(self, textbook: Textbook) -> TabuSearch | GeneticSearch:
        order = np.argsort(self._best.timeline.start, kind="stable")
        mode = modes_of(textbook, self._best.order.is_pinned)
        return (TabuSearch if textbook.is_shop else GeneticSearch)(textbook, order, mode, self._random)

    def _keep_if_no_worse(self, order: Order) -> None:
        self._best = min(self._component.attempt(order), self._best, key=_score)


def _run_side_by_side(searches: Sequence[_Search], budget: Budget) -> None:
    """Each on a thread of its own. By the clock they all end with the first, and by steps each takes all its own."""
    deadline = time.monotonic() + budget.seconds

    def is_over() -> bool:
        has_a_winner = budget.steps == math.inf and any(search.is_done for search in searches)
        return has_a_winner or budget.stopping.is_set() or time.monotonic() >= deadline

    with ThreadPoolExecutor(len(searches)) as threads:
        for running in [threads.submit(_run, search, budget.steps, is_over) for search in searches]:
            outcome(running)


def _run(search: _Search, steps_left: float, is_over: Callable[[], bool]) -> None:
    steps_at_once = 1
    while steps_left >= 1 and not search.is_done and not is_over():
        began, steps = time.monotonic(), int(min(steps_at_once, steps_left))
        search.advance(steps)
        steps_left -= steps
        if time.monotonic() - began < _SECONDS_BETWEEN_LOOKS:
            steps_at_once *= 2
