"""Which jobs cannot be scheduled, and the sentence that says why.

A cause is a node of the precedence graph that is wrong in itself. It stops all that waits for it, and nothing else.
"""

from collections.abc import Mapping
from datetime import tzinfo

import numpy as np

from ppneo.arrays import NONE, Ints
from ppneo.plan.plan import Plan
from ppneo.plan.times import HORIZON, to_datetime
from ppneo.plan.values import quote
from ppneo.scheduling.cycles import Cycles
from ppneo.scheduling.graph import spread, topological_order
from ppneo.scheduling.precedence import Precedence
from ppneo.scheduling.precedence import precedence as precedence_of


def faults_and_cycles(plan: Plan, precedence: Precedence, order: Ints) -> dict[int, str]:
    """The nodes that are wrong in themselves. `order` holds the nodes that no cycle holds up."""
    causes = dict(plan.faults)
    for deliverable in np.flatnonzero(plan.blocks_contents).tolist():
        causes[int(precedence.entry[deliverable])] = plan.faults[deliverable]
    cycles = Cycles(plan, precedence, order)
    for tangle in cycles.tangles:
        cycle = cycles.shortest_through(min(tangle), tangle)
        named = cycles.in_words(cycle)
        for node in cycle:
            causes.setdefault(node, f"There is a cycle: {named}. Remove one of these links.")
    return causes


def static_problems(plan: Plan) -> dict[int, str]:
    """The problems that a plan has whenever it is scheduled."""
    precedence = precedence_of(plan)
    return problems(plan, precedence, faults_and_cycles(plan, precedence, topological_order(precedence.graph)))


def does_not_fit(plan: Plan, job: int, crew: int, zone: tzinfo) -> str:
    """The sentence for work that cannot finish before a role of its crew ends, or before time does."""
    crews, available_until = plan.crews, plan.roles.inputs["available_until"]
    resources = crews.resource[crews.first[crew] : crews.first[crew + 1]].tolist() if crew != NONE else []
    roles = [resource for resource in resources if resource < len(available_until)]
    role = min(roles, key=available_until.__getitem__, default=NONE)
    if role == NONE or available_until[role] > HORIZON:
        return (
            f"Job {quote(plan.ids[job])} would not finish before the year 10000; reduce the work, or add working hours."
        )
    until = to_datetime(available_until[role], zone)
    return (
        f"Job {quote(plan.ids[job])} does not fit before role {quote(plan.roles.ids[role])} ends on "
        f"{until:%Y-%m-%d %H:%M}; reduce the work, assign another role or move available_until."
    )


def stopped_by(precedence: Precedence, causes: Mapping[int, str]) -> Ints:
    """For each node the cause that stops it, or NONE."""
    return spread(precedence.graph, np.array(sorted(causes), np.int64))


def problems(plan: Plan, precedence: Precedence, causes: Mapping[int, str]) -> dict[int, str]:
    """A sentence for each job that is at fault, or that waits for one that is."""
    cause_of = stopped_by(precedence, causes)[: len(plan)]
    waits_for_cause = {
        cause: f"Waits for {quote(plan.ids[precedence.job[cause]])}, which cannot be scheduled. {sentence}"
        for cause, sentence in causes.items()
    }
    return {
        job: causes.get(job) or causes.get(precedence.entry[job]) or waits_for_cause[cause_of[job]]
        for job in np.flatnonzero(cause_of != NONE).tolist()
    }
