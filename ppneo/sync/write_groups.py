"""Divides what must be written into the smallest groups that can be written, or held up by a lock, on their own."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.plan.draft import Draft
from ppneo.store.schedules import ScheduleNode
from ppneo.sync.grouping import Grouping


@dataclass
class WriteGroup:
    """Components that must change together. That is a single one, unless they merge or split."""

    old_keys: set[str] = field(default_factory=set)
    schedules: list[ScheduleNode] = field(default_factory=list)
    """What they get in place of the Schedule nodes of the old keys."""
    changed_rows: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    handles: list[int] = field(default_factory=list)
    """A node of each component, to find it by even if it has no key yet."""

    @property
    def keys(self) -> set[str]:
        return self.old_keys | {schedule.key for schedule in self.schedules}


def groups_to_write(
    draft: Draft, grouping: Grouping, changed: Flags, new: list[ScheduleNode], old: Mapping[str, ScheduleNode]
) -> list[WriteGroup]:
    """The groups in which a node or a Schedule differs. `new` is in the order of the grouping's keys."""
    if len(new) == 1 and old.keys() == {new[0].key} and draft.column("component")[0] == new[0].key:
        # One component that keeps its key may be very large, and needs no look at the key of each node.
        whole = WriteGroup(set(old), new, np.flatnonzero(changed), [int(draft.handle[0])])
        return [whole] if changed.any() or new != list(old.values()) else []

    groups: dict[int, WriteGroup] = defaultdict(WriteGroup)
    _, first_rows = np.unique(grouping.component, return_index=True)
    for schedule, row in zip(new, first_rows.tolist(), strict=True):
        group = groups[grouping.write_group[row]]
        group.schedules.append(schedule)
        group.handles.append(int(draft.handle[row]))

    number_of_key = dict(zip(draft.column("component").tolist(), grouping.write_group.tolist(), strict=True))
    emptied = [WriteGroup(old_keys={key}) for key in old if key not in number_of_key]
    for key in old.keys() & number_of_key.keys():
        groups[number_of_key[key]].old_keys.add(key)

    rows = np.flatnonzero(changed)
    rows = rows[np.argsort(grouping.write_group[rows], kind="stable")]
    numbers, starts, sizes = np.unique(grouping.write_group[rows], return_index=True, return_counts=True)
    for number, start, size in zip(numbers.tolist(), starts.tolist(), sizes.tolist(), strict=True):
        groups[number].changed_rows = rows[start : start + size]

    def differs(group: WriteGroup) -> bool:
        return len(group.changed_rows) > 0 or group.schedules != [old[key] for key in group.old_keys]

    return list(filter(differs, [*groups.values(), *emptied]))
