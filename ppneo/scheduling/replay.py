"""After an edit, takes up the last run again: the loop goes only through the work that the edit reaches.

The first *wave* runs the region around the edited nodes, with the old finishes of the work outside it. Where that moves
a finish, the next wave runs the region around its successors. It ends when a wave moves nothing that others wait for:
the run has then rejoined the old one.

The invariant is that every group, but those that the next wave takes, is scheduled as the finishes of its predecessors
demand. A finish depends only on what happened before it, so by induction on time only one timeline is like that
everywhere: that of a whole run. The waves cost as much as their regions, and comparing and splicing cost O(n + E).
"""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, find
from ppneo.plan.times import NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.compiled_problem import BY_NODE, CompiledProblem, compile_problem
from ppneo.scheduling.critical_path import last_predecessors
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.link_kinds import COMMON_KINDS
from ppneo.scheduling.network import OPTION, Network
from ppneo.scheduling.policy import Claim, Policy
from ppneo.scheduling.regions import Groups, Regions, groups_of
from ppneo.scheduling.scheduler import Timeline, run
from ppneo.scheduling.splicing import Splice

MOST_SHARE = 0.3
"""Waves may cost this share of a whole run. An edit that reaches further gets that instead."""
NODES_FOR_A_WAVE = 1000
"""What a wave costs besides its region, counted in nodes."""


@dataclass(frozen=True)
class Run:
    """A run of the scheduler, with all that it takes to go on from it after an edit."""

    problem: CompiledProblem
    policy: Policy
    timeline: Timeline
    replayed: int | None = None
    """How many nodes the waves went through, or None if it was a whole run."""


def whole_run(net: Network, policy: Policy) -> Run:
    problem = compile_problem(net)
    return Run(problem, policy, run(problem, policy))


def replay(old: Run, changes: Changes, upward: Graph, policy: Policy) -> Run:
    """A run of the new network of these changes, whose graph is `upward` reversed. `old` is one of the old network."""
    problem = compile_problem(changes.net)
    can_pay = MOST_SHARE * problem.graph.size > NODES_FOR_A_WAVE
    may_replay = can_pay and _has_same_setting(old, changes, policy) and _keeps_order_of_events(changes, problem)
    # A hold depends on all that was placed before it, however far away.
    may_replay &= not (policy.places_in_turn or old.policy.places_in_turn)
    replayed = _in_waves(old, changes, upward, problem, policy) if may_replay else None
    return replayed or Run(problem, policy, run(problem, policy))


def _in_waves(old: Run, changes: Changes, upward: Graph, problem: CompiledProblem, policy: Policy) -> Run | None:
    """None if the edit reaches too far, or the outcome might differ from that of a whole run."""
    groups = groups_of(changes.plan.crews, changes.net)
    old_option = _old_options(old.problem, changes, problem)
    is_edited = _edited(old, changes, problem, policy, old_option)
    pending = np.append(np.flatnonzero(is_edited), _bystanders(old.problem, changes, problem, groups))

    regions = Regions(problem, policy, upward, groups)
    splice = Splice(changes, old.timeline, np.append(old.timeline.is_chosen, False)[old_option])
    replayed = waves = 0
    while len(pending):
        region = regions.around(pending, splice.is_punctual)
        replayed, waves = replayed + len(region.nodes), waves + 1
        if replayed + waves * NODES_FOR_A_WAVE > MOST_SHARE * problem.graph.size:
            return None
        excerpt = regions.excerpt(region, splice.placed_finish)
        moved = splice.add(excerpt, run(excerpt.problem, excerpt.policy, excerpt.known))
        successors = problem.graph.heads_of(moved)
        pending = successors[find(region.disturbed, successors) == NONE]
    timeline = splice.timeline(problem.graph)
    return None if _has_early_beginning(changes.net, timeline) else Run(problem, policy, timeline, replayed)


def _has_early_beginning(net: Network, timeline: Timeline) -> bool:
    """Whether a deliverable's beginning was placed before the job that turns out to start first, as a lead can cause.

    The critical chains then depend on the exact order of all decisions, which only a whole run gives.
    """
    if not net.is_beginning.any():
        return False
    rows = np.flatnonzero(timeline.pieces["node"] != NONE)
    first_row = np.full(len(net.job), NEVER)
    np.minimum.at(first_row, timeline.pieces["node"][rows], rows)
    awaited = last_predecessors(net.with_choices(timeline.is_chosen), timeline.start, timeline.finish).awaited
    beginnings = np.flatnonzero(net.is_beginning & (awaited != NONE))
    return bool((first_row[awaited[beginnings]] > first_row[beginnings]).any())


def _has_same_setting(old: Run, changes: Changes, policy: Policy) -> bool:
    """Whether now and the options are as they were, and each number still stands for the same crew and clock."""
    plan, old_plan = changes.plan, changes.old_plan
    return (
        changes.net.now == changes.old_net.now
        and (policy.preemption, policy.let_finish) == (old.policy.preemption, old.policy.let_finish)
        and np.array_equal(plan.crews.fingerprint, old_plan.crews.fingerprint)
        and np.array_equal(plan.crews.resource_hash, old_plan.crews.resource_hash)
        and np.array_equal(plan.clock_hash, old_plan.clock_hash)
    )


def _keeps_order_of_events(changes: Changes, problem: CompiledProblem) -> bool:
    """Events of one moment go by their nodes, so a new layout may change their order far from the edit.

    That cannot matter if no crews share anything, and no link makes work ready before its predecessor has finished.
    """
    if changes.has_same_layout:
        return True
    old_node = changes.old_node[changes.old_node != NONE]
    if (old_node[1:] > old_node[:-1]).all():
        return True
    kinds = problem.link_kinds[len(COMMON_KINDS) :]
    has_overlaps = (kinds["from_start"] | kinds["to_finish"] | (kinds["lag"] < 0)).any()
    return bool(problem.resources.crews["is_alone"][problem.nodes_of_crew > 0].all() and not has_overlaps)


def _old_options(old: CompiledProblem, changes: Changes, problem: CompiledProblem) -> Ints:
    """For each option: the one that its node had in the same place, or NONE if that differs or is missing."""
    node = problem.options["node"]
    if not len(old.options) or not len(node):
        return np.full(len(node), NONE)
    old_node, place = changes.old_node[node], np.arange(len(node)) - problem.first_option[node]
    old_option = np.minimum(old.first_option[old_node] + place, len(old.options) - 1)
    is_same = np.diff(old.first_option)[old_node] == np.diff(problem.first_option)[node]
    for name in set(OPTION.names or ()) - {"node"}:
        is_same &= old.options[name][old_option] == problem.options[name]
    return np.where(is_same & (old_node != NONE), old_option, NONE)


def _edited(old: Run, changes: Changes, problem: CompiledProblem, policy: Policy, old_option: Ints) -> Flags:
    """The nodes of which the loop would read anything else than it did."""

    def any_differs(old_table: object, table: object, names: tuple[str, ...]) -> Flags:
        return reduce(np.logical_or, (changes.differ(getattr(old_table, name), getattr(table, name)) for name in names))

    # Only crews ask the policy.
    has_other_claim = any_differs(old.policy, policy, Claim._fields) & (problem.crew != NONE)
    is_edited: Flags = any_differs(old.problem, problem, BY_NODE) | has_other_claim | changes.predecessors
    is_edited[problem.options["node"][old_option == NONE]] = True
    return is_edited


def _bystanders(old: CompiledProblem, changes: Changes, problem: CompiledProblem, groups: Groups) -> Ints:
    """The work of the crews that have lost some, or that share their resources in another way."""
    old_net, resources = changes.old_net, problem.resources
    has_stayed = np.zeros(len(old_net.job), np.bool_)
    has_stayed[changes.old_node[~changes.crew]] = True
    crews = np.concatenate(
        [
            old_net.crew[~has_stayed & (old_net.crew != NONE)],
            old.options["crew"][~has_stayed[old.options["node"]]],
            np.flatnonzero(old.resources.crews != resources.crews),
            resources.needs["crew"][old.resources.needs != resources.needs],
        ]
    )
    return groups.members.heads_of(np.unique(groups.of_crew[crews]))
