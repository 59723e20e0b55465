"""Shares the effort of `improve` among the components of a plan."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Objects
from ppneo.compiling import always_compiled
from ppneo.errors import PpneoError
from ppneo.improving.component import Component, Order, cut_out
from ppneo.improving.figures import Yardstick
from ppneo.improving.search import Budget, Searches
from ppneo.plan.draft import objects
from ppneo.plan.values import quote
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.policy import Policy
from ppneo.threads import cores, outcome, progress

SECONDS = 5.0
_SEARCHES_BY_ITERATIONS = 2
"""The same on every machine, so that a seed gives the same result on each."""
_LONGEST_START_SECONDS = 10
_LEAST_SECONDS = 0.05
"""A component is not worth starting on for less."""


@dataclass(frozen=True)
class Effort:
    """How long to search. `iterations` are for each component, and take the place of `seconds`."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int = field(default_factory=cores)

    def __post_init__(self) -> None:
        if self.seconds is not None and self.iterations is not None:
            raise PpneoError("Give seconds or iterations, and not both.")
        if self.seconds is not None and not (isinstance(self.seconds, int | float) and 0 < self.seconds < math.inf):
            raise PpneoError(f"seconds is given as {quote(self.seconds)}; use a number above 0.")
        if self.iterations is not None and not (isinstance(self.iterations, int) and self.iterations > 0):
            raise PpneoError(f"iterations is given as {quote(self.iterations)}; use a whole number of 1 or more.")
        if not isinstance(self.seed, int):
            raise PpneoError(f"seed is given as {quote(self.seed)}; use a whole number.")


class Finder:
    """Searches the components one by one, and gathers what it finds as the values of each job.

    `policy` and `pins`, which go by option, give the schedule that the plan has now.
    """

    def __init__(self, analysis: Analysis, yardstick: Yardstick, policy: Policy, pins: Flags, effort: Effort) -> None:
        self._net, self._role_ids = analysis.net, objects(analysis.plan.roles.ids)
        self._policy, self._goals, self._pins, self._effort = policy, yardstick.goals(), pins, effort
        self._bounds = yardstick.bounds(yardstick.component, yardstick.components)
        self._stopping = threading.Event()
        self._may_begin = threading.Event()
        """Set once Ctrl-C would be caught. A thread can get far before the one that started it goes on."""
        self.has_found = np.zeros(yardstick.components, np.bool_)
        self.turn: Objects = np.empty(len(analysis.plan), object)
        self.role: Objects = np.empty(len(analysis.plan), object)

    def search(self, gains: Floats) -> bool:
        """Share the effort among the components by what they could gain. Returns whether Ctrl-C cut it short."""
        with progress("Searching"), always_compiled(), ThreadPoolExecutor(1) as thread:
            searching = thread.submit(self._search_all, gains)
            try:
                self._may_begin.set()
                outcome(searching)
            except KeyboardInterrupt:
                self._stopping.set()
                outcome(searching)
        return self._stopping.is_set()

    def _search_all(self, gains: Floats) -> None:
        if not self._may_begin.wait(_LONGEST_START_SECONDS):
            raise KeyboardInterrupt  # It has come before the search began, and ended the command.
        effort, most_first = self._effort, np.argsort(-gains, kind="stable")[: np.count_nonzero(gains)]
        gains_left = np.cumsum(gains[most_first][::-1])[::-1]
        deadline = None
        for number, gain_left in zip(most_first.tolist(), gains_left.tolist(), strict=True):
            if self._stopping.is_set() or (deadline and time.monotonic() > deadline):
                return
            nodes, options = self._slices(number)
            component = self._component(nodes, options)
            searches = Searches(component, int(self._bounds[number]), np.random.default_rng(effort.seed % 2**64))
            if effort.iterations:
                budget = Budget(_SEARCHES_BY_ITERATIONS, self._stopping, steps=effort.iterations)
            else:
                # The clock starts only now, since the first component may have had to wait for the compiler.
                deadline = deadline or time.monotonic() + (effort.seconds or SECONDS)
                seconds_left = deadline - time.monotonic()
                seconds = max(seconds_left * gains[number] / gain_left, min(_LEAST_SECONDS, seconds_left))
                budget = Budget(effort.threads, self._stopping, seconds=seconds)
            best = searches.best_within(budget)
            if best.score < component.start.score:
                self.has_found[number] = True
                self._note(component, best.order)

    def _slices(self, component: int) -> tuple[slice, slice]:
        """Its nodes and its options."""
        nodes = np.searchsorted(self._net.component, [component, component + 1])
        return slice(*nodes.tolist()), slice(*np.searchsorted(self._net.options["node"], nodes).tolist())

    def _component(self, nodes: slice, options: slice) -> Component:
        policy = self._policy.among(np.arange(nodes.start, nodes.stop))
        return Component(cut_out(self._net, nodes, options), policy, self._goals.among(nodes), self._pins[options])

    def _note(self, component: Component, order: Order) -> None:
        """Work that takes a role gets the turns from 1 on."""
        net = component.net
        nodes = np.flatnonzero(net.crew != NONE)
        in_turn = nodes[np.argsort(order.turn[nodes], kind="stable")]
        self.turn[net.job[in_turn]] = range(1, len(in_turn) + 1)
        pinned = net.options[order.is_pinned]
        self.role[net.job[pinned["node"]]] = self._role_ids[pinned["role"]]
