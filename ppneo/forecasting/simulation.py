"""Schedules a plan with drawn durations.

Every run keeps the urgency that the estimates give, since people choose what to do next before they know how long it
will really take. Who waits for whom, and which candidate is chosen, is decided anew.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints
from ppneo.forecasting.chains import critical_nodes, new_tracer
from ppneo.forecasting.reshaping import among, copied, needed_nodes, renumbered
from ppneo.forecasting.sampling import Sampler, draw, new_sampler, scale
from ppneo.forecasting.spread import Spread
from ppneo.plan.values import Column
from ppneo.scheduling.compiled_problem import CompiledProblem, compile_problem
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.network import Network
from ppneo.scheduling.policy import Policy
from ppneo.scheduling.scheduler import run


class Model(NamedTuple):
    """All that decides the outcome of each run. It is what a rank is sent."""

    net: Network
    policy: Policy
    sampler: Sampler
    seed: int
    project: Ints
    """By node: the node of its project, or NONE if that cannot be scheduled."""


class Outcomes(NamedTuple):
    """A row for each run, and a column for each node."""

    finish: Ints
    is_critical: Flags


def new_model(analysis: Analysis, policy: Policy, project: Ints, spread: Spread, seed: int) -> Model:
    """`project` goes by job. The model numbers its nodes anew."""
    plan, nodes = analysis.plan, needed_nodes(analysis.net)
    net = among(analysis.net, nodes)
    node_of_project = np.full(len(plan), NONE)
    node_of_project[net.job[~net.is_gate]] = np.flatnonzero(~net.is_gate)
    node_of_project[plan.inside.job] = NONE
    return Model(
        net=net,
        policy=_with_each_column(policy, lambda column: column[nodes]),
        sampler=new_sampler(plan, net, project, spread),
        seed=seed,
        project=node_of_project[project[net.job]],
    )


class Simulator:
    """Makes runs of a model, up to `copies` in each call of the scheduler. Threads may share it."""

    def __init__(self, model: Model, copies: int) -> None:
        self._model, self._copies, self._nodes = model, copies, model.net.graph.size
        self._net = copied(model.net, copies)
        self._problem = compile_problem(self._net)
        self._tracer = new_tracer(self._net, renumbered(model.project, self._nodes, copies))
        self._policy = _with_each_column(model.policy, lambda column: np.tile(column, copies))

    def run(self, runs: range) -> Outcomes:
        """The outcomes of the runs with these numbers, of which there may be `copies` at most."""
        ratio = np.ones(self._copies * self._nodes)
        draw(self._model.sampler, self._model.seed, runs, self._nodes, ratio)
        problem = self._stretched(ratio, copies=len(runs))
        timeline = run(problem, self._policy)

        net = self._net._replace(duration=problem.duration, options=problem.options).with_choices(timeline.is_chosen)
        is_critical = critical_nodes(self._tracer, net, timeline)
        by_run = self._copies, self._nodes
        return Outcomes(timeline.finish.reshape(by_run)[: len(runs)], is_critical.reshape(by_run)[: len(runs)])

    def _stretched(self, ratio: Floats, copies: int) -> CompiledProblem:
        """The problem with what is left of each node times its ratio. Only the first few copies will be scheduled."""
        problem = self._problem
        options = problem.options.copy()
        if len(options):
            for name in ("duration", "remaining"):
                options[name] = _scaled(options[name].copy(), ratio[options["node"]])
        components = (len(problem.component_bounds) - 1) // self._copies * copies
        return problem._replace(
            duration=_scaled(problem.duration, ratio),
            # The scheduler reads it only to let work finish.
            remaining=_scaled(problem.remaining, ratio) if self._policy.let_finish else problem.remaining,
            options=options,
            component_bounds=problem.component_bounds[: components + 1],
        )


def _with_each_column(policy: Policy, change: Callable[[Column], Column]) -> Policy:
    return Policy._make(change(field) if isinstance(field, np.ndarray) else field for field in policy)


def _scaled(seconds: Ints, ratio: Floats) -> Ints:
    scaled = np.empty_like(seconds)
    scale(seconds, ratio, scaled)
    return scaled
