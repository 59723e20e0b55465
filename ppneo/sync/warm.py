"""Plans that the service has read lately, kept so that an edit needs only its own nodes read."""

from collections import OrderedDict
from collections.abc import Collection
from dataclasses import dataclass

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft
from ppneo.scheduling.engine import Analysis
from ppneo.store.results import Results
from ppneo.store.schedules import Header
from ppneo.sync.grouping import Grouping


@dataclass(frozen=True, eq=False)
class Settled:
    """Components as they stood when their results were last written."""

    draft: Draft
    calendars: Draft
    repeated: Collection[tuple[str, str]]
    prints: Ints
    """The fingerprint of each node's plan."""
    grouping: Grouping
    analysis: Analysis
    results: Results
    result_prints: Ints
    headers: dict[str, Header]


class Warm:
    """Holds at most `most` nodes, and lets the plans go that have been still the longest."""

    def __init__(self, most: int = 0, smallest: int = 0) -> None:
        self._most, self._smallest = most, smallest
        self._by_key: dict[str, Settled] = {}
        self._keys: OrderedDict[Settled, set[str]] = OrderedDict()
        self.nodes = 0

    def largest(self, keys: Collection[str]) -> tuple[Settled, set[str]] | None:
        """The largest plan that holds any of these components, and which of them it holds."""
        found = {self._by_key[key] for key in keys if key in self._by_key}
        if not found:
            return None
        settled = max(found, key=lambda each: len(each.draft))
        return settled, self._keys[settled] & set(keys)

    def keep(self, settled: Settled) -> None:
        worth_it = any(header.nodes >= self._smallest for header in settled.headers.values())
        if worth_it and len(settled.draft) <= self._most:
            self.forget(settled.headers)
            self._by_key |= dict.fromkeys(settled.headers, settled)
            self._keys[settled] = set(settled.headers)
            self.nodes += len(settled.draft)
            while self.nodes > self._most:
                self.forget([*next(iter(self._keys.values()))])

    def forget(self, keys: Collection[str]) -> None:
        for key in keys:
            if settled := self._by_key.pop(key, None):
                self._keys[settled].remove(key)
                if not self._keys[settled]:
                    del self._keys[settled]
                    self.nodes -= len(settled.draft)

    def clear(self) -> None:
        self.forget([*self._by_key])
