"""One component as a problem of its own, on which a search tries orders. Each try is a run of the scheduler."""

from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, distinct, ranges
from ppneo.improving.objective import Goals, Score, score
from ppneo.plan.times import HORIZON
from ppneo.scheduling.compiled_problem import CompiledProblem, compile_problem
from ppneo.scheduling.network import BY_NODE, Network
from ppneo.scheduling.policy import Policy
from ppneo.scheduling.resources import Resources
from ppneo.scheduling.scheduler import Timeline, run


class Order(NamedTuple):
    """All that a search decides."""

    turn: Floats
    """By node."""
    is_pinned: Flags
    """By option. A node that has none pinned is left to the scheduler's choice."""


class Trial(NamedTuple):
    """An order, and what comes of it."""

    score: Score
    order: Order
    problem: CompiledProblem
    """With the order's pins."""
    timeline: Timeline


class Component:
    """`policy` and `is_pinned` give the schedule that it has now, which is `start`. Threads may share it."""

    def __init__(self, net: Network, policy: Policy, goals: Goals, is_pinned: Flags) -> None:
        self.net, self.policy, self.upward = net, policy, net.graph.reversed()
        self.can_pin = _can_pin(net)
        """By option."""
        problem = self._with_pins(is_pinned)
        timeline = run(problem, policy)
        self.goals = goals._replace(missed_before=score(net, goals, timeline).missed)
        self.start = Trial(score(net, self.goals, timeline), Order(policy.turn, is_pinned), problem, timeline)

    def attempt(self, order: Order, like: Trial | None = None) -> Trial:
        """`like` is a trial that may have the very same pins, which saves compiling the problem."""
        has_same_pins = like is not None and like.order.is_pinned is order.is_pinned
        problem = like.problem if like and has_same_pins else self._with_pins(order.is_pinned)
        timeline = run(problem, self.policy._replace(turn=order.turn, has_turns=True))
        return Trial(score(self.net, self.goals, timeline), order, problem, timeline)

    def choices(self, trial: Trial) -> Flags:
        """By option: whether it is used in the trial, by a pin or by the scheduler's choice."""
        is_chosen = trial.order.is_pinned.copy()
        is_chosen[self._is_open(trial.order.is_pinned)] = trial.timeline.is_chosen
        return is_chosen

    def as_it_ran(self, trial: Trial) -> Order:
        """The order in which the trial's work started, with its choices pinned."""
        by_start = np.lexsort((trial.order.turn, trial.timeline.start))
        return Order(turns_of(by_start), self.choices(trial) & self.can_pin)

    def _with_pins(self, is_pinned: Flags) -> CompiledProblem:
        open_options = self.net.options[self._is_open(is_pinned)]
        return compile_problem(self.net.with_choices(is_pinned)._replace(options=open_options))

    def _is_open(self, is_pinned: Flags) -> Flags:
        """By option: whether its node has no pin."""
        node, has_pin = self.net.options["node"], np.zeros(self.net.graph.size, np.bool_)
        has_pin[node[is_pinned]] = True
        is_open: Flags = ~has_pin[node]
        return is_open


def turns_of(sequence: Ints) -> Floats:
    """By node: its place in a sequence of all nodes."""
    turn = np.empty(len(sequence))
    turn[sequence] = np.arange(len(sequence))
    return turn


def cut_out(net: Network, nodes: slice, options: slice) -> Network:
    """A component of a network, with its nodes, crews and resources numbered from 0."""
    columns: dict[str, Any] = {name: getattr(net, name)[nodes] for name in BY_NODE}
    own_options = net.options[options].copy()
    own_options["node"] -= nodes.start
    crews = distinct(np.append(columns["crew"][columns["crew"] != NONE], own_options["crew"]))
    columns["crew"] = np.where(columns["crew"] == NONE, NONE, np.searchsorted(crews, columns["crew"]))
    own_options["crew"] = np.searchsorted(crews, own_options["crew"])
    columns["parent"] = np.where(columns["parent"] == NONE, NONE, columns["parent"] - nodes.start)
    graph = net.graph.between(nodes.start, nodes.stop)
    return net._replace(graph=graph, resources=_of_crews(net.resources, crews), options=own_options, **columns)


def _of_crews(resources: Resources, crews: Ints) -> Resources:
    table = resources.crews[crews]
    crew_of_need, rows = ranges(table["first_need"], table["first_need"] + table["needs"])
    needs = resources.needs[rows]
    used = distinct(needs["resource"])
    needs["crew"], needs["resource"] = crew_of_need, np.searchsorted(used, needs["resource"])
    table["first_need"] = np.cumsum(table["needs"]) - table["needs"]
    return Resources(table, needs, resources.capacity[used])


def _can_pin(net: Network) -> Flags:
    """An appointment goes to whoever is free, and a plan does not keep a pin on a role with a last day."""
    node = net.options["node"]
    must_stay_open = net.is_appointment.copy()
    must_stay_open[node[net.options["must_finish_by"] < HORIZON]] = True
    can_pin: Flags = ~must_stay_open[node]
    return can_pin
