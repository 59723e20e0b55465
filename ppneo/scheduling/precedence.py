"""Everything that must come before something else, written or implied, as one graph.

Node j is job j: an activity, or the finish of a deliverable. After the jobs comes a gate for each
deliverable, which everything inside it passes first. Last come the beginnings: the start of a deliverable's
first work, where a link needs it. Done work has no edges.
"""

from dataclasses import dataclass

import numpy as np

from ppneo.arrays import Flags, Ints, compiled_if_large
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason
from ppneo.scheduling import ties
from ppneo.scheduling.graph import Graph, from_edges, reached

Edges = tuple[Ints, Ints, Ints | int]


@dataclass(frozen=True)
class Precedence:
    graph: Graph
    ties: Ints
    job: Ints
    """The job of each node."""
    first_beginning: int
    entry: Ints
    """The node that holds back each job: itself, or its gate."""
    done: Flags
    """Done activities, and the deliverables whose contents are all done."""


def precedence(plan: Plan) -> Precedence:
    wholes = from_edges(len(plan), plan.inside.job, plan.inside.other, plan.inside.other)
    done = _done(plan, wholes)
    is_empty = plan.is_deliverable & (np.bincount(plan.inside.other, minlength=len(plan)) == 0)
    links = plan.dependencies
    unmet = ~done[links.job] & ~done[links.other]
    needs_beginning = np.zeros(len(plan), np.bool_)
    if links.from_start.any():
        unmet &= ~(links.from_start & reached(wholes, plan.started | plan.done)[links.other])
        needs_beginning[links.other[unmet & links.from_start]] = True
        needs_beginning = reached(wholes.reversed(), needs_beginning) & plan.is_deliverable & ~is_empty

    job = np.concatenate([np.arange(len(plan)), np.flatnonzero(plan.is_deliverable), np.flatnonzero(needs_beginning)])
    first_beginning = len(job) - int(needs_beginning.sum())
    entry, beginning = np.arange(len(plan)), np.arange(len(plan))
    entry[plan.is_deliverable] = np.arange(len(plan), first_beginning)
    beginning[needs_beginning] = np.arange(first_beginning, len(job))

    written, table = _written(plan, unmet, entry, beginning)
    opener, opened, implied = _implied(plan, done)
    begun = needs_beginning[opened]
    edges: list[Edges] = [
        written,
        (entry[is_empty], np.flatnonzero(is_empty), Reason.DEPENDENCY),
        (entry[opened], entry[opener], Reason.DEPENDENCY),
        (beginning[opener[begun]], beginning[opened[begun]], ties.BEGINS),
        *implied,
    ]
    tail, head = np.concatenate([edge[0] for edge in edges]), np.concatenate([edge[1] for edge in edges])
    label = np.concatenate([np.full(len(edge[0]), edge[2], np.int64) for edge in edges])
    return Precedence(from_edges(len(job), tail, head, label), table, job, first_beginning, entry, done)


def _written(plan: Plan, unmet: Flags, entry: Ints, beginning: Ints) -> tuple[Edges, Ints]:
    """The edges of the dependencies, and the table of ties with a row for each that is not plain."""
    job, other, from_start, to_finish, lag, elapsed = (column[unmet] for column in plan.dependencies)
    clock = np.where(elapsed, -1, plan.working_time.clock[job])
    special = from_start | to_finish | (lag != 0)
    rows = np.column_stack([np.full(len(job), Reason.DEPENDENCY), from_start, to_finish, lag, clock])[special]
    label = np.where(special, len(ties.COMMON) + np.cumsum(special) - 1, Reason.DEPENDENCY)
    edges = np.where(from_start, beginning[other], other), np.where(to_finish, job, entry[job]), label
    return edges, np.concatenate([ties.COMMON, rows])


def _implied(plan: Plan, done: Flags) -> tuple[Ints, Ints, list[Edges]]:
    """The jobs that can open a deliverable, their deliverables, and the edges among its contents and to its finish.

    In a sequential deliverable the parts run side by side, and then the activities in a row.
    """
    part, whole = (ends[~done[plan.inside.job]] for ends in plan.inside)
    in_row = plan.sequential[whole] & ~plan.is_deliverable[part]
    order = np.lexsort((plan.position[part[in_row]], whole[in_row]))
    step, row = part[in_row][order], whole[in_row][order]
    is_first, is_last = np.diff(row, prepend=-1) != 0, np.diff(row, append=-1) != 0
    after_parts = np.arange(len(plan))
    after_parts[row[is_first]] = step[is_first]
    loose, around = part[~in_row], whole[~in_row]
    edges: list[Edges] = [
        (loose, after_parts[around], Reason.PART),
        (step[~is_last], step[~is_first], Reason.SEQUENCE),
        (step[is_last], row[is_last], Reason.PART),
    ]
    opens = is_first & (np.bincount(around, minlength=len(plan)) == 0)[row]
    return np.concatenate([loose, step[opens]]), np.concatenate([around, row[opens]]), edges


def _done(plan: Plan, wholes: Graph) -> Flags:
    still_open = np.bincount(plan.inside.other, minlength=len(plan))
    still_open[list(plan.faults)] += 1
    return _close(wholes, still_open, plan.done.copy())


@compiled_if_large
def _close(wholes: Graph, still_open: Ints, done: Flags) -> Flags:
    closed = [job for job in range(len(done)) if done[job]]
    while closed:
        job = closed.pop()
        for whole in wholes.head[wholes.first[job] : wholes.first[job + 1]]:
            still_open[whole] -= 1
            if still_open[whole] == 0:
                done[whole] = True
                closed.append(whole)
    return done
