"""From a plan to one with better turns.

The searches work on one component's network. What they find is then put into the plan, which is validated and scheduled
as any other is. A component keeps its new turns only if that schedule is better, so the figures are those of a sync.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, Objects, with_last
from ppneo.improving.figures import Yardstick
from ppneo.improving.finder import Effort, Finder
from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan
from ppneo.plan.properties import TURN_INPUTS, TURN_ROLE
from ppneo.plan.schedule import Schedule
from ppneo.scheduling import engine
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.policy import most_urgent_first
from ppneo.threads import progress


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
        after = self.rules.schedule(self.rules.validate(draft))
        return replace(self, draft=draft, after=after, is_improved=is_improved)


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

    policy = most_urgent_first(analysis.net, analysis.urgency, rules.preemption, rules.let_finish)
    finder = Finder(analysis, yardstick, policy, _pins(plan, analysis), effort)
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


def _pins(plan: Plan, unpinned: Analysis) -> Flags:
    """By option of the plan without `improve`'s choices: whether it is one of those."""
    job, role = unpinned.net.job[unpinned.net.options["node"]], unpinned.net.options["role"]
    is_pinned: Flags = ~np.isin(job, plan.options.job) & (plan.role[job] == role)
    return is_pinned


def _gains_enough(found: Improvement, least_gain: int) -> Flags:
    """By component: whether its schedule is better than before, and by so many seconds."""
    yardstick, schedules = found.yardstick, (found.before, found.after)
    old, new = (yardstick.totals(each, yardstick.component, yardstick.components) for each in schedules)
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
