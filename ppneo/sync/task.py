"""A piece of a sync's work, and what came of it."""

from collections.abc import Collection
from dataclasses import dataclass, field

from ppneo.arrays import Ints
from ppneo.store.batches import NO_HANDLES
from ppneo.store.components import NO_LIMITS, Limits
from ppneo.sync.write_groups import WriteGroup

SERVICE_BATCH_NODES = 2000
"""The size of the service's background tasks. Small, because a marked edit may have to wait for one."""


@dataclass(frozen=True, eq=False)
class Task:
    """Components to bring up to date, named by their keys, by nodes in them, or both."""

    keys: Collection[str] = ()
    nodes: Ints = field(default_factory=lambda: NO_HANDLES)
    from_marks: bool = False
    """`nodes` are all that were edited, so the others may come from the cache."""
    split: bool = True
    """Whether a component that has fallen apart gets a key for each piece, which means writing to its nodes."""
    skip_unchanged: bool = False
    """Components whose plan, results and now are as their Schedule nodes say need not be scheduled again."""
    stay_within: bool = False
    """Another task runs at the same time, so this one raises OverlapError rather than follow a link into its nodes."""
    limits: Limits = NO_LIMITS
    """Past these it raises PastLimitsError, before it has written anything."""


@dataclass(frozen=True)
class Outcome:
    task: Task
    keys: set[str]
    """Every key that the pulled nodes had, or have now."""
    handles: Ints
    """Those nodes, in ascending order."""
    sizes: dict[str, int]
    """The keys that they have now, with their numbers of nodes."""
    stalled: list[list[WriteGroup]] = field(default_factory=list)
    """What was not written. In each list, somebody's lock holds up at least one group."""
    disconnected: dict[str, int] = field(default_factory=dict)
    """The keys that could be split, with their numbers of nodes."""
