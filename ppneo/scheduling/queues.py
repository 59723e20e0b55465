"""The work that is ready and waits for a role, and the roles that have something to decide.

Each role's queue is a binary heap in the policy's order, so joining and leaving it cost O(log n). All the heaps share
one array, in which each role has room for all of its nodes.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_step, record_type
from ppneo.plan.times import NEVER
from ppneo.scheduling.policy import Policy, compare
from ppneo.scheduling.stack import Stack, new_stack, pop, push

_QUEUE = record_type(
    first=np.int64,  # Where its heap starts.
    size=np.int64,
    wakes_at=np.int64,  # The opening of the role for which an event was last added.
    is_undecided=np.bool_,
)


class Queues(NamedTuple):
    heaps: Ints
    of_role: Records
    undecided: Stack
    """The roles whose queue or holder has changed since they last chose, each once."""


def new_queues(nodes_of_role: Ints) -> Queues:
    """Empty queues, for roles that have this many nodes each."""
    of_role = np.zeros(len(nodes_of_role), _QUEUE)
    of_role["first"] = np.cumsum(nodes_of_role) - nodes_of_role
    of_role["wakes_at"] = -NEVER
    return Queues(np.empty(nodes_of_role.sum(), np.int64), of_role, new_stack(len(nodes_of_role)))


@compiled_step
def mark_undecided(queues: Queues, role: int) -> None:
    if not queues.of_role[role]["is_undecided"]:
        queues.of_role[role]["is_undecided"] = True
        push(queues.undecided, role)


@compiled_step
def take_undecided(queues: Queues) -> int:
    role = pop(queues.undecided)
    queues.of_role[role]["is_undecided"] = False
    return role


@compiled_step
def first_in_queue(queues: Queues, role: int) -> int:
    """The node that the policy puts first, or NONE."""
    queue = queues.of_role[role]
    return int(queues.heaps[queue["first"]]) if queue["size"] else NONE


@compiled_step
def enqueue(queues: Queues, policy: Policy, role: int, node: int) -> None:
    queue, heaps = queues.of_role[role], queues.heaps
    first, gap = queue["first"], queue["size"]
    queue["size"] += 1
    while gap:
        parent = (gap - 1) // 2
        if not compare(policy, node, heaps[first + parent]).goes_first:
            break
        heaps[first + gap] = heaps[first + parent]
        gap = parent
    heaps[first + gap] = node


@compiled_step
def drop_first(queues: Queues, policy: Policy, role: int) -> None:
    """Remove the first node of a queue. The last one takes its place, and sinks to where it belongs."""
    queue, heaps = queues.of_role[role], queues.heaps
    queue["size"] -= 1
    first, size = queue["first"], queue["size"]
    last, gap = heaps[first + size], 0
    while 2 * gap + 1 < size:
        child = 2 * gap + 1
        if child + 1 < size and compare(policy, heaps[first + child + 1], heaps[first + child]).goes_first:
            child += 1
        if compare(policy, last, heaps[first + child]).goes_first:
            break
        heaps[first + gap] = heaps[first + child]
        gap = child
    heaps[first + gap] = last
