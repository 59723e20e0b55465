"""Everything that must come before something else, written or implied, as one graph.

Node j is job j: an activity, or the finish of a deliverable. After the jobs comes a gate for each
deliverable, which everything inside it passes first. Done work has no edges.
"""

from dataclasses import dataclass

import numpy as np

from ppneo.arrays import Flags, Ints, compiled
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason
from ppneo.scheduling.graph import Graph, from_edges


@dataclass(frozen=True)
class Precedence:
    graph: Graph
    job: Ints
    """The job of each node."""
    entry: Ints
    """The node that holds back each job: itself, or its gate."""
    done: Flags
    """Done activities, and the deliverables whose contents are all done."""


def precedence(plan: Plan) -> Precedence:
    deliverables = np.flatnonzero(plan.is_deliverable)
    job = np.concatenate([np.arange(len(plan)), deliverables])
    entry = np.arange(len(plan))
    entry[deliverables] = np.arange(len(plan), len(job))
    done = _done(plan)

    waiting, awaited = plan.dependencies
    unmet = ~done[waiting] & ~done[awaited]
    milestones = np.flatnonzero(plan.is_deliverable & (np.bincount(plan.inside.other, minlength=len(plan)) == 0))
    edges = [
        (awaited[unmet], entry[waiting[unmet]], Reason.DEPENDENCY),
        (entry[milestones], milestones, Reason.DEPENDENCY),
        *_implied(plan, entry, done),
    ]
    tail, head = np.concatenate([edge[0] for edge in edges]), np.concatenate([edge[1] for edge in edges])
    reason = np.repeat([int(edge[2]) for edge in edges], [len(edge[0]) for edge in edges])
    return Precedence(from_edges(len(job), tail, head, reason), job, entry, done)


def _implied(plan: Plan, entry: Ints, done: Flags) -> list[tuple[Ints, Ints, Reason]]:
    """In a sequential deliverable: the gate, the parts side by side, the activities in a row, the finish."""
    part, whole = (ends[~done[plan.inside.job]] for ends in plan.inside)
    in_row = plan.sequential[whole] & ~plan.is_deliverable[part]
    order = np.lexsort((plan.position[part[in_row]], whole[in_row]))
    step, row = part[in_row][order], whole[in_row][order]
    is_first, is_last = np.diff(row, prepend=-1) != 0, np.diff(row, append=-1) != 0
    after_parts = np.arange(len(plan))
    after_parts[row[is_first]] = step[is_first]
    loose, around = part[~in_row], whole[~in_row]
    return [
        (entry[around], entry[loose], Reason.DEPENDENCY),
        (entry[row[is_first]], step[is_first], Reason.DEPENDENCY),
        (loose, after_parts[around], Reason.PART),
        (step[~is_last], step[~is_first], Reason.SEQUENCE),
        (step[is_last], row[is_last], Reason.PART),
    ]


def _done(plan: Plan) -> Flags:
    part, whole = plan.inside
    still_open = np.bincount(whole, minlength=len(plan))
    still_open[list(plan.faults)] += 1
    return _close(from_edges(len(plan), part, whole, whole), still_open, plan.done.copy())


@compiled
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
