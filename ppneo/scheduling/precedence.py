"""Everything that must come before something else, written or implied, as one graph: the engine's first step.

Node j is job j: an activity, or the finish of a deliverable. After the jobs comes a gate for each deliverable, which
everything inside it passes first, so that holding back a whole tree takes one edge. Last come the beginnings: the start
of a deliverable's first work, where a link needs it. Done work has no edges. The graph has O(n + E) edges.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_if_large
from ppneo.plan.dependencies import Dependencies
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason
from ppneo.scheduling.graph import Graph, from_edges, reached
from ppneo.scheduling.link_kinds import BEGINS, COMMON_KINDS, LINK_KIND, kinds_of


@dataclass(frozen=True)
class Precedence:
    graph: Graph
    link_kinds: Records
    """What the label of an edge stands for."""
    job: Ints
    """The job of each node."""
    first_beginning: int
    """The nodes from this one on are beginnings."""
    entry: Ints
    """The node that holds back each job: itself, or its gate."""
    done: Flags
    """Done activities, and the deliverables whose contents are all done."""


class _Edges(NamedTuple):
    tail: Ints
    head: Ints
    label: Ints | int
    """One for each edge, or one for them all."""


class _Contents(NamedTuple):
    """What follows from jobs being inside deliverables."""

    edges: list[_Edges]
    """Among the contents of each deliverable, and from them to its finish."""
    opener: Ints
    """The jobs that wait for nothing else in their deliverable."""
    opened: Ints
    """The deliverable of each of those."""


def precedence(plan: Plan) -> Precedence:
    to_parents = from_edges(len(plan), plan.inside.job, plan.inside.other, plan.inside.other)
    done = _done(plan, to_parents)
    is_empty = plan.is_deliverable & (np.bincount(plan.inside.other, minlength=len(plan)) == 0)
    links = _unmet_dependencies(plan, to_parents, done)
    needs_beginning = _awaited_starts(links, to_parents) & plan.is_deliverable & ~is_empty

    job = np.concatenate([np.arange(len(plan)), np.flatnonzero(plan.is_deliverable), np.flatnonzero(needs_beginning)])
    first_beginning = len(job) - int(needs_beginning.sum())
    entry, beginning = np.arange(len(plan)), np.arange(len(plan))
    entry[plan.is_deliverable] = np.arange(len(plan), first_beginning)
    beginning[needs_beginning] = np.arange(first_beginning, len(job))

    label, link_kinds = _link_kinds(plan, links)
    written = _Edges(
        tail=np.where(links.from_start, beginning[links.other], links.other),
        head=np.where(links.to_finish, links.job, entry[links.job]),
        label=label,
    )
    is_open = ~done[plan.inside.job]
    among_contents, opener, opened = _contents(plan, is_open)
    among_contents += _around_appointments(plan, to_parents, is_open, entry)
    begins = needs_beginning[opened]
    through_empty = _Edges(entry[is_empty], np.flatnonzero(is_empty), Reason.DEPENDENCY)
    from_gates = _Edges(entry[opened], entry[opener], Reason.DEPENDENCY)
    to_beginnings = _Edges(beginning[opener[begins]], beginning[opened[begins]], BEGINS)
    graph = _joined(len(job), [written, through_empty, from_gates, to_beginnings, *among_contents])
    return Precedence(graph, link_kinds, job, first_beginning, entry, done)


def _joined(size: int, groups: list[_Edges]) -> Graph:
    tail = np.concatenate([edges.tail for edges in groups])
    head = np.concatenate([edges.head for edges in groups])
    label = np.concatenate([np.full(len(edges.tail), edges.label, np.int64) for edges in groups])
    return from_edges(size, tail, head, label)


def _unmet_dependencies(plan: Plan, to_parents: Graph, done: Flags) -> Dependencies:
    """Those between open jobs, but for the ones that wait for the start of something that has begun."""
    links = plan.dependencies
    is_unmet = ~done[links.job] & ~done[links.other]
    if links.from_start.any():
        has_begun = reached(to_parents, plan.started | plan.done)
        is_unmet &= ~(links.from_start & has_begun[links.other])
    return Dependencies._make(column[is_unmet] for column in links)


def _awaited_starts(links: Dependencies, to_parents: Graph) -> Flags:
    """The jobs whose start a link waits for, and all that is inside them."""
    is_awaited = np.zeros(to_parents.size, np.bool_)
    is_awaited[links.other[links.from_start]] = True
    return reached(to_parents.reversed(), is_awaited) if is_awaited.any() else is_awaited


def _link_kinds(plan: Plan, links: Dependencies) -> tuple[Ints, Records]:
    """The label of each dependency, and the table of link kinds, with a row for each that is not plain."""
    special = np.flatnonzero(links.from_start | links.to_finish | (links.lag != 0))
    kinds = kinds_of(plan, Dependencies._make(column[special] for column in links))
    label = np.full(len(links.job), Reason.DEPENDENCY, np.int64)
    label[special] = len(COMMON_KINDS) + np.arange(len(special))
    return label, np.concatenate([COMMON_KINDS, kinds], dtype=LINK_KIND)


def _around_appointments(plan: Plan, to_parents: Graph, is_open: Flags, entry: Ints) -> list[_Edges]:
    """An appointment waits for nothing, so it passes nothing on. These edges keep the order of the steps around it.

    They wait for their deliverable's gate themselves, and for each other as if there were no appointments between them.
    Each appointment holds back the next step that is none. `is_open` goes by the rows of `plan.inside`.
    """
    if not plan.is_appointment.any():
        return []
    child, parent = plan.inside
    has_appointment_inside = reached(to_parents, plan.is_appointment & ~plan.done)
    is_concerned = is_open & plan.sequential[parent] & has_appointment_inside[parent]
    step, parent_of_step = steps(plan, is_concerned & ~plan.is_deliverable[child])
    ordinary, appointments = np.flatnonzero(~plan.is_appointment[step]), np.flatnonzero(plan.is_appointment[step])

    following = np.append(ordinary, NONE)[np.searchsorted(ordinary, appointments)]
    is_last = (following == NONE) | (parent_of_step[following] != parent_of_step[appointments])
    from_appointments = _Edges(
        tail=step[appointments],
        head=np.where(is_last, parent_of_step[appointments], step[following]),
        label=np.where(is_last, Reason.PART, Reason.SEQUENCE),
    )
    from_gates = _Edges(entry[parent_of_step[ordinary]], step[ordinary], Reason.DEPENDENCY)
    return [from_appointments, from_gates, *_contents(plan, is_concerned & ~plan.is_appointment[child]).edges]


def steps(plan: Plan, is_step: Flags) -> tuple[Ints, Ints]:
    """Some rows of `plan.inside` in the order of their sequences: the activities, and the deliverable of each."""
    child, parent = plan.inside.job[is_step], plan.inside.other[is_step]
    order = np.lexsort((plan.position[child], parent))
    return child[order], parent[order]


def _contents(plan: Plan, counts: Flags) -> _Contents:
    """In a sequential deliverable the parts run side by side, and then the activities in a row: its steps.

    In any other, all the contents run side by side. `counts` says which rows of `plan.inside` to take.
    """
    child, parent = plan.inside
    is_step = plan.sequential[parent] & ~plan.is_deliverable[child]
    parallel, parent_of_parallel = child[counts & ~is_step], parent[counts & ~is_step]

    step, parent_of_step = steps(plan, counts & is_step)
    is_first = np.diff(parent_of_step, prepend=NONE) != 0
    is_last = np.diff(parent_of_step, append=NONE) != 0

    # What follows the side-by-side contents of a deliverable is its first step, or else its finish.
    after_parallel = np.arange(len(plan))
    after_parallel[parent_of_step[is_first]] = step[is_first]
    edges = [
        _Edges(parallel, after_parallel[parent_of_parallel], Reason.PART),
        _Edges(step[~is_last], step[~is_first], Reason.SEQUENCE),
        _Edges(step[is_last], parent_of_step[is_last], Reason.PART),
    ]
    has_parallel = np.bincount(parent_of_parallel, minlength=len(plan)) > 0
    opens = is_first & ~has_parallel[parent_of_step]
    return _Contents(
        edges,
        opener=np.concatenate([parallel, step[opens]]),
        opened=np.concatenate([parent_of_parallel, parent_of_step[opens]]),
    )


def _done(plan: Plan, to_parents: Graph) -> Flags:
    open_contents = np.bincount(plan.inside.other, minlength=len(plan))
    # A deliverable with a fault is never done, so that its fault is reported.
    open_contents[list(plan.faults)] += 1
    return _pass_done_to_parents(to_parents, open_contents, plan.done.copy())


@compiled_if_large
def _pass_done_to_parents(to_parents: Graph, open_contents: Ints, done: Flags) -> Flags:
    newly_done = [job for job in range(len(done)) if done[job]]
    while newly_done:
        job = newly_done.pop()
        for parent in to_parents.head[to_parents.first[job] : to_parents.first[job + 1]]:
            open_contents[parent] -= 1
            if open_contents[parent] == 0:
                done[parent] = True
                newly_done.append(parent)
    return done
