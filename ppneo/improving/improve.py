"""From a plan to one with better turns.

The searches work on one component's network. What they find is then put into the plan, which is validated and scheduled
as any other is. A component keeps its new turns only if that schedule is better, so the figures are those of a sync.
"""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, Objects, with_last
from ppneo.compiling import always_compiled
from ppneo.errors import PpneoError
from ppneo.improving.component import Component, Order, cut_out
from ppneo.improving.figures import Yardstick
from ppneo.improving.objective import Goals
from ppneo.improving.search import Budget, Searches
from ppneo.plan.draft import Draft, objects
from ppneo.plan.plan import Plan
from ppneo.plan.properties import TURN_INPUTS, TURN_ROLE
from ppneo.plan.schedule import Schedule
from ppneo.plan.values import quote
from ppneo.scheduling import engine
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.policy import Policy, most_urgent_first
from ppneo.threads import cores, outcome, progress

SECONDS = 5.0
_SEARCHES_BY_ITERATIONS = 2
"""The same on every machine, so that a seed gives the same result on each."""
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


class Rules(NamedTuple):
    """How a sync would schedule a draft."""

    validate: Callable[[Draft], Plan]
    now: int
    preemption: bool
    let_finish: int

    def schedule(self, plan: Plan) -> Schedule:
        return engine.schedule(plan, self.now, preemption=self.preemption, let_finish=self.let_finish)


@dataclass(frozen=True)
class Improvement:
    rules: Rules
    old_draft: Draft
    plan: Plan
    """The old one. The new one has the same jobs."""
    before: Schedule
    yardstick: Yardstick
    draft: Draft
    """With the new turns."""
    after: Schedule
    is_improved: Flags
    """By component of the yardstick."""
    was_interrupted: bool = False
    outdated: int = 0
    """How many components were improved in vain, because they have changed since."""

    def only_for(self, is_current: Flags) -> "Improvement":
        """The same with the old turns in the other rows of the draft, which must be whole components."""
        has_changed = self.yardstick.component[~is_current[self.draft.rows(self.plan.handle)]]
        is_outdated = self.is_improved & np.isin(np.arange(len(self.is_improved)), has_changed)
        return replace(self.keeping(~is_outdated), outdated=int(is_outdated.sum()))

    def keeping(self, components: Flags) -> "Improvement":
        """The same with the old turns in all other components."""
        is_improved = self.is_improved & components
        if (is_improved == self.is_improved).all():
            return self
        rows = self.draft.rows(self.plan.handle[with_last(is_improved, False)[self.yardstick.component]])
        draft = _with_values(self.old_draft, rows, *(self.draft.column(name)[rows] for name in TURN_INPUTS))
        return replace(
            self, draft=draft, after=self.rules.schedule(self.rules.validate(draft)), is_improved=is_improved
        )


def improve(draft: Draft, rules: Rules, effort: Effort, least_gain: int = 0) -> Improvement:
    """Ctrl-C ends the search, and gives the best so far.

    A component must gain more than `least_gain` seconds, in its lateness or in its finishes.
    """
    with progress("Scheduling the plan as it is"):
        plan = rules.validate(draft)
        before = rules.schedule(plan)
        unpinned = rules.validate(_without(draft, TURN_ROLE)) if TURN_ROLE in draft.values else plan
        analysis = engine.analyse(unpinned, rules.now)
        yardstick = Yardstick(analysis, before)
        gains = yardstick.possible_gains(before)

    finder = _Finder(analysis, yardstick, _pins(plan, analysis), rules, effort)
    was_interrupted = finder.search(np.where(gains > least_gain, gains, 0))
    unchanged = Improvement(rules, draft, plan, before, yardstick, draft, before, finder.has_found, was_interrupted)
    if not finder.has_found.any():
        return unchanged

    with progress("Scheduling the plan in its new order"):
        jobs = np.flatnonzero(with_last(finder.has_found, False)[yardstick.component])
        reordered = _with_values(draft, draft.rows(plan.handle[jobs]), finder.turn[jobs], finder.role[jobs])
        found = replace(unchanged, draft=reordered, after=rules.schedule(rules.validate(reordered)))
        return found.keeping(_gains_enough(found, least_gain))


def without_turns(draft: Draft) -> Draft:
    return _without(draft, *TURN_INPUTS)


class _Finder:
    """Searches the components one by one, and gathers what it finds as the values of each job."""

    def __init__(self, analysis: Analysis, yardstick: Yardstick, pins: Flags, rules: Rules, effort: Effort) -> None:
        self._net, self._role_ids = analysis.net, objects(analysis.plan.roles.ids)
        self._policy = most_urgent_first(analysis.net, analysis.urgency, rules.preemption, rules.let_finish)
        self._goals, self._pins, self._effort = yardstick.goals(), pins, effort
        self._bounds = yardstick.bounds(yardstick.component, yardstick.components)
        self._stopping = threading.Event()
        self.has_found = np.zeros(yardstick.components, np.bool_)
        self.turn: Objects = np.empty(len(analysis.plan), object)
        self.role: Objects = np.empty(len(analysis.plan), object)

    def search(self, gains: Floats) -> bool:
        """Share the effort among the components by what they could gain. Returns whether Ctrl-C cut it short."""
        with progress("Searching"), always_compiled(), ThreadPoolExecutor(1) as thread:
            searching = thread.submit(self._search_all, gains)
            try:
                outcome(searching)
            except KeyboardInterrupt:
                self._stopping.set()
                outcome(searching)
        return self._stopping.is_set()

    def _search_all(self, gains: Floats) -> None:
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
        policy: Policy = self._policy.among(np.arange(nodes.start, nodes.stop))
        goals = Goals(*(column[nodes] for column in self._goals if isinstance(column, np.ndarray)))
        return Component(cut_out(self._net, nodes, options), policy, goals, self._pins[options])

    def _note(self, component: Component, order: Order) -> None:
        """Work that takes a role gets the turns from 1 on."""
        net = component.net
        nodes = np.flatnonzero(net.crew != NONE)
        in_turn = nodes[np.argsort(order.turn[nodes], kind="stable")]
        self.turn[net.job[in_turn]] = range(1, len(in_turn) + 1)
        pinned = net.options[order.is_pinned]
        self.role[net.job[pinned["node"]]] = self._role_ids[pinned["role"]]


def _pins(plan: Plan, unpinned: Analysis) -> Flags:
    """By option of the plan without `improve`'s choices: whether it is one of those."""
    job, role = unpinned.net.job[unpinned.net.options["node"]], unpinned.net.options["role"]
    is_pinned: Flags = ~np.isin(job, plan.options.job) & (plan.role[job] == role)
    return is_pinned


def _gains_enough(found: Improvement, least_gain: int) -> Flags:
    """By component: whether its schedule is better than before, and by so many seconds."""
    yardstick = found.yardstick
    old, new = (
        yardstick.totals(each, yardstick.component, yardstick.components) for each in (found.before, found.after)
    )
    is_better = [new.score(component, old) < old.score(component, old) for component in range(yardstick.components)]
    gains = old.lateness - new.lateness, old.last_finish - new.last_finish, old.total_finish - new.total_finish
    is_enough: Flags = np.array(is_better) & (np.max(gains, axis=0) > least_gain)
    return is_enough


def _without(draft: Draft, *names: str) -> Draft:
    return replace(draft, values={name: column for name, column in draft.values.items() if name not in names})


def _with_values(draft: Draft, rows: Ints, turn: Objects, role: Objects) -> Draft:
    columns = {name: draft.column(name).copy() for name in TURN_INPUTS}
    columns["turn"][rows], columns[TURN_ROLE][rows] = turn, role
    return replace(draft, values=draft.values | columns)
