"""Refuses an edit that closes a cycle, inside the edit's own transaction. The engine says what a cycle is."""

from collections.abc import Callable
from datetime import UTC

import numpy as np

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft
from ppneo.plan.model import Link
from ppneo.plan.validation import validate
from ppneo.scheduling.cycles import Cycles
from ppneo.scheduling.precedence import precedence
from ppneo.store import components
from ppneo.store.batches import handles, neighbours
from ppneo.store.database import Run

# A job waits for far less than its whole component, so it pays to follow its links for many steps.
_STEPS_OUTWARD = 30
_TO_WHAT_IS_AWAITED = (Link.DEPENDS_ON, Link.PRODUCES, Link.PART_OF)


def lock_components(run: Run, jobs: list[str]) -> None:
    """Make other edits of these jobs' components wait, so that two halves of a cycle cannot both get in.

    While we waited for one lock, its holder may have joined more components to ours. So lock until there are no more.
    """
    locked: list[str] | None = None
    while (keys := run("sync/lock_components", ids=jobs)[0]["keys"]) != locked:
        locked = keys


def refuse_new_cycle(after: Cycles, before: Callable[[], Cycles]) -> None:
    """Raise if an edit draws a job into a cycle. A cycle that plain Cypher made earlier is no reason to."""
    if not after.tangles:
        return
    earlier = before()
    in_a_cycle_already = {earlier.id_of(node) for tangle in earlier.tangles for node in tangle}
    for tangle in after.tangles:
        drawn_in = [node for node in tangle if after.id_of(node) not in in_a_cycle_already]
        if drawn_in:
            cycle = after.shortest_through(min(drawn_in), tangle)
            raise PpneoError(f"That would close a cycle: {after.in_words(cycle)}.")


def cycles_around(run: Run, jobs: list[str]) -> Cycles:
    """Read these jobs and all that they wait for, and find the cycles among them."""

    def awaited(part: Draft) -> Ints:
        contents = neighbours(run, "sync/read_contents", part.handle)
        return np.append(part.target[np.isin(part.link, _TO_WHAT_IS_AWAITED)], contents)

    nodes = np.concatenate([handles(run, "sync/read_named", id=id) for id in jobs])
    return cycles_of(components.explore(run, nodes, awaited, components.EMPTY_DRAFT, _STEPS_OUTWARD))


def cycles_of(draft: Draft) -> Cycles:
    plan = validate(draft, UTC)
    return Cycles(plan, precedence(plan))
