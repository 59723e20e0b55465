"""A search that suits any plan, because the scheduler itself judges every order that it tries.

Each step aims at a late job or a project's finish, and changes something on the critical chain to it. The change is
kept if the score is no worse than it is now, or than it was some steps ago (late acceptance: Burke and Bykov, 2017).
"""

from collections import deque
from functools import cached_property
from operator import attrgetter

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, compiled_loop
from ppneo.improving.component import Component, Order, Trial, turns_of
from ppneo.improving.objective import late_by
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.graph import Graph, reached
from ppneo.scheduling.network import nearest_above
from ppneo.scheduling.policy import Policy

_LONGEST_MEMORY, _MEMORY_TIMES_NODES = 50, 3000
"""How many steps back a score still counts. A large component gets few steps, and cannot afford to wander."""
_PATIENCE_PER_PAIR = 3
"""It gives up after so many steps without a gain, for each pair of nodes."""
_SHARE_AIMED_AT_LATENESS, _SHARE_AIMED_AT_LAST_FINISH = 0.7, 0.5


def first_orders(component: Component) -> list[Order]:
    """Orders to start from: as the work runs now, as it is ranked now, and with the smaller projects first."""
    net, policy = component.net, component.policy
    as_it_runs = component.as_it_ran(component.start)
    project = nearest_above(net.parent, component.goals.is_project)
    work_of_project = np.bincount(project, net.duration)[project]
    by_project = np.lexsort((as_it_runs.turn, project, work_of_project, policy.due))
    return [as_it_runs, *(as_it_runs._replace(turn=turn) for turn in (_as_ranked(policy), turns_of(by_project)))]


def _as_ranked(policy: Policy) -> Floats:
    """Turns that leave the work in the order of this policy."""
    urgency = (-policy.dependent_roles, -policy.dependent_work, policy.due)
    return turns_of(np.lexsort((policy.job, policy.tie_break, *urgency, policy.turn)))


class LocalSearch:
    def __init__(self, component: Component, start: Trial, random: np.random.Generator) -> None:
        self._component, self._random, self._nodes = component, random, component.net.graph.size
        self.best, self._current = start, _Chains(component, start)
        memory = min(max(_MEMORY_TIMES_NODES // self._nodes, 1), _LONGEST_MEMORY)
        self._past_scores = deque([start.score] * memory, memory)
        self._steps_without_gain = 0
        self._usual_turn = _as_ranked(component.policy._replace(turn=np.zeros(self._nodes)))
        tidy = self._sort_a_stretch_by_urgency if component.policy.preemption else self._sort_by_start
        self._moves = [self._overtake, self._overtake, self._give_way, self._hurry, self._put_off, tidy, tidy]
        if component.can_pin.any():
            self._moves += [self._choose_again] * 2

    @property
    def is_done(self) -> bool:
        return self._steps_without_gain > _PATIENCE_PER_PAIR * self._nodes**2

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            if self.is_done:
                return
            self._steps_without_gain += 1
            if order := self._moves[self._random.integers(len(self._moves))]():
                self._judge(self._component.attempt(order, like=self._current.trial))

    def _judge(self, trial: Trial) -> None:
        if trial.score <= max(self._current.trial.score, self._past_scores[0]):
            self._current = _Chains(self._component, trial)
        self._past_scores.append(self._current.trial.score)
        if trial.score < self.best.score:
            self._steps_without_gain = 0
        self.best = min(trial, self.best, key=attrgetter("score"))

    # Each move gives a neighbour of the current order, or None if it finds nothing to change.

    def _overtake(self) -> Order | None:
        """A job on a chain goes before the one that held it up, and takes along what it waits for."""
        if not (contest := self._contest()):
            return None
        node, rival = contest
        turn = self._turn
        moves = _reached_from(self._component.upward, node) & (turn >= turn[rival])
        return self._reordered(np.where(moves, turn[rival] - 1 + (turn + 1) / (self._nodes + 1), turn))

    def _give_way(self) -> Order | None:
        """A job that held up one on a chain goes after it, and takes along what waits for it."""
        if not (contest := self._contest()):
            return None
        node, rival = contest
        turn = self._turn
        moves = _reached_from(self._component.net.graph, rival) & (turn <= turn[node])
        return self._reordered(np.where(moves, turn[node] + (turn + 1) / (self._nodes + 1), turn))

    def _hurry(self) -> Order:
        """All that a target waits for moves forward."""
        return self._reordered(self._turn - self._distance() * _reached_from(self._component.upward, self._target()))

    def _put_off(self) -> Order | None:
        """A job that held up one on a chain moves back, with all that waits for it."""
        if not (contest := self._contest()):
            return None
        _, rival = contest
        return self._reordered(self._turn + self._distance() * _reached_from(self._component.net.graph, rival))

    def _sort_by_start(self) -> Order:
        """This changes few dates, but makes the other moves mean what they say."""
        trial = self._current.trial
        return trial.order._replace(turn=self._component.as_it_ran(trial).turn)

    def _sort_a_stretch_by_urgency(self) -> Order:
        """This undoes the changes that gained nothing. The usual order is the one that best stands a wrong estimate."""
        sequence, length = np.argsort(self._turn), int(self._distance()) + 1
        first = self._random.integers(max(self._nodes - length, 0) + 1)
        stretch = sequence[first : first + length]
        stretch[:] = stretch[np.argsort(self._usual_turn[stretch])]
        return self._current.trial.order._replace(turn=turns_of(sequence))

    def _choose_again(self) -> Order | None:
        """A job on a chain, or one that held it up, gets another candidate."""
        order, node_of_option = self._current.trial.order, self._component.net.options["node"]
        nodes, rivals = self._current.contests(self._target())
        involved = np.concatenate([self._current.chain(self._target()), nodes, rivals])
        others = np.flatnonzero(self._component.can_pin & ~order.is_pinned & np.isin(node_of_option, involved))
        if not len(others):
            return None
        option = self._pick(others)
        is_pinned = order.is_pinned & (node_of_option != node_of_option[option])
        is_pinned[option] = True
        return order._replace(is_pinned=is_pinned)

    def _target(self) -> int:
        current = self._current
        if len(current.late) and self._random.random() < _SHARE_AIMED_AT_LATENESS:
            return self._pick(current.late)
        aims_at_last = self._random.random() < _SHARE_AIMED_AT_LAST_FINISH
        return int(current.projects[-1]) if aims_at_last else self._pick(current.projects)

    def _contest(self) -> tuple[int, int] | None:
        """A node on the chain to some target, and a rival that had what it needed."""
        nodes, rivals = self._current.contests(self._target())
        if not len(nodes):
            return None
        which = self._random.integers(len(nodes))
        return int(nodes[which]), int(rivals[which])

    def _distance(self) -> float:
        """A number of places, as often between 1 and 10 as between 10 and 100."""
        return float(self._nodes ** self._random.random()) + 0.5

    def _pick(self, some: Ints) -> int:
        return int(some[self._random.integers(len(some))])

    @property
    def _turn(self) -> Floats:
        return self._current.trial.order.turn

    def _reordered(self, keys: Floats) -> Order:
        return self._current.trial.order._replace(turn=turns_of(np.argsort(keys, kind="stable")))


class _Chains:
    """What a trial's jobs waited for. Nothing is worked out until it is asked for."""

    def __init__(self, component: Component, trial: Trial) -> None:
        self._component, self.trial = component, trial

    @cached_property
    def late(self) -> Ints:
        return np.flatnonzero(late_by(self._component.net, self._component.goals, self.trial.timeline))

    @cached_property
    def projects(self) -> Ints:
        """In the order of their finishes. Those that do not fit come first."""
        projects, finish = np.flatnonzero(self._component.goals.is_project), self.trial.timeline.finish
        return projects[np.argsort(finish[projects] % NEVER, kind="stable")]

    def chain(self, target: int) -> Ints:
        nodes = np.empty(len(self._waits_for), np.int64)
        return nodes[: _follow(self._waits_for, target, nodes)]

    def contests(self, target: int) -> tuple[Ints, Ints]:
        """Each node on the chain that queued or was interrupted, with the rival that caused it."""
        timeline, chain = self.trial.timeline, self.chain(target)
        queued = chain[timeline.queued_behind[chain] != NONE]
        is_on_chain = np.zeros(len(self._waits_for), np.bool_)
        is_on_chain[chain] = True
        interrupted, by = (end[is_on_chain[timeline.interruptions.node]] for end in timeline.interruptions)
        return np.append(queued, interrupted), np.append(timeline.queued_behind[queued], by)

    @cached_property
    def _waits_for(self) -> Ints:
        net, timeline = self._component.net.with_choices(self._component.choices(self.trial)), self.trial.timeline
        awaited = last_predecessors(net, timeline.start, timeline.finish).awaited
        return np.where(timeline.queued_behind != NONE, timeline.queued_behind, awaited)


def _reached_from(graph: Graph, node: int) -> Flags:
    is_origin = np.zeros(graph.size, np.bool_)
    is_origin[node] = True
    return reached(graph, is_origin)


@compiled_loop
def _follow(waits_for: Ints, node: int, chain: Ints) -> int:
    """List a node, what it waits for, and so on. Returns how many that is."""
    length = 0
    while node != NONE and length < len(chain):
        chain[length] = node
        node, length = waits_for[node], length + 1
    return length
