"""Writes the differences of whole components, so that readers can tell when they are done."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft
from ppneo.store.database import in_batches
from ppneo.store.differences import Differences
from ppneo.store.errors import BlockedError, ConflictError, TooLargeError
from ppneo.store.lease import Lease
from ppneo.store.schedules import Header
from ppneo.sync.grouping import Grouping


@dataclass
class Unit:
    """Components that must change together: the keys that they had, and the schedules that they get."""

    old_keys: set[str] = field(default_factory=set)
    headers: list[Header] = field(default_factory=list)
    changed: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """Rows of the draft."""
    seeds: list[int] = field(default_factory=list)
    """A node of each component, to find it by."""

    @property
    def keys(self) -> set[str]:
        return self.old_keys | {header.key for header in self.headers}


def units_to_write(
    draft: Draft, grouping: Grouping, differences: Differences, new: list[Header], old: Mapping[str, Header]
) -> list[Unit]:
    units: dict[int, Unit] = defaultdict(Unit)
    _, first_rows = np.unique(grouping.component, return_index=True)
    for header, row in zip(new, first_rows.tolist(), strict=True):
        units[grouping.unit[row]].headers.append(header)
        units[grouping.unit[row]].seeds.append(int(draft.handle[row]))
    unit_of = dict(zip(draft.column("component").tolist(), grouping.unit.tolist(), strict=True))
    for place, key in enumerate(old):
        units[unit_of.get(key, -1 - place)].old_keys.add(key)

    changed = np.flatnonzero(differences.changed)
    changed = changed[np.argsort(grouping.unit[changed], kind="stable")]
    numbers, starts = np.unique(grouping.unit[changed], return_index=True)
    for number, rows in zip(numbers.tolist(), np.split(changed, starts[1:]), strict=False):
        units[number].changed = rows
    return [unit for unit in units.values() if len(unit.changed) or unit.headers != [old[key] for key in unit.old_keys]]


class Writer:
    def __init__(self, lease: Lease, differences: Differences, old: Mapping[str, Header]) -> None:
        self._lease, self._differences, self._old = lease, differences, old
        self.written = np.zeros_like(differences.changed)

    def write(self, units: list[Unit], attempts: int) -> list[list[Unit]]:
        """Write around somebody's locks by halving, until that has failed `attempts` times. Returns the rest."""
        stalled, halves = [], [units] if units else []
        while halves and attempts:
            tried = halves.pop()
            try:
                self._write(tried)
            except (BlockedError, ConflictError, TooLargeError):
                attempts -= 1
                if len(tried) > 1:
                    halves += [tried[len(tried) // 2 :], tried[: len(tried) // 2]]
                else:
                    stalled.append(tried)
        self._abandon([unit for group in stalled + halves for unit in group])
        return stalled + halves

    def _write(self, units: list[Unit]) -> None:
        """Readers can see part of a commit while Neo4j applies it, so `writing` surrounds even a single one."""
        if changing := sorted(key for unit in units if len(unit.changed) for key in unit.keys):
            self._lease.write(lambda run: run("sync/begin_write", keys=changing))
            self._write_rows([unit.changed[~self.written[unit.changed]] for unit in units])
        headers = [header._asdict() for unit in units for header in unit.headers]
        read = {key for unit in units for key in unit.keys}
        retired = sorted(read - {header["key"] for header in headers})
        self._lease.write(lambda run: run("sync/finish_write", schedules=headers, retired=retired, read=[*read]))

    def _write_rows(self, of_each_unit: list[Ints]) -> None:
        rows, ends = np.concatenate(of_each_unit), np.cumsum([len(rows) for rows in of_each_unit])

        def between_units(start: int, stop: int) -> int:
            fitting = ends[(ends > start) & (ends <= stop)]
            return int(fitting[-1]) if len(fitting) else stop

        def write(part: slice) -> slice:
            self._lease.write(lambda run: self._differences.write(run, rows[part]))
            return part

        for part in in_batches(len(rows), write, between_units):
            self.written[rows[part]] = True

    def _abandon(self, units: list[Unit]) -> None:
        untouched = [unit for unit in units if not self.written[unit.changed].any()]
        if whole := [key for unit in untouched for key in unit.old_keys if not self._old[key].writing]:
            with suppress(BlockedError):
                self._lease.write(lambda run: run("sync/abandon_write", keys=whole))
