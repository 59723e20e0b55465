"""Why two jobs that want one role have changed places: the change from which one of them got another urgency."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import cache, cached_property

from ppneo.arrays import NONE
from ppneo.comparing.change import Aspect, Change
from ppneo.comparing.snapshot import Snapshot
from ppneo.scheduling.policy import Claim, Policy, Rule, choose, most_urgent_first

_FURTHEST_SEARCH = 2000
_SHAPE = (Aspect.EXISTENCE, Aspect.TIMING)
_WORK = (Aspect.WORK, Aspect.STAFFING)
_SOURCES = {
    Rule.FIXED_START: (Aspect.TIMING, Aspect.WORK, Aspect.TIE_BREAK),
    Rule.PRIORITY: (Aspect.PRIORITY, *_SHAPE),
    Rule.TURN: (Aspect.TURN, Aspect.DEADLINE, *_SHAPE),
    Rule.DUE: (Aspect.DEADLINE, *_SHAPE, *_WORK, Aspect.HOURS),
    Rule.DEPENDENT_WORK: (*_SHAPE, *_WORK),
    Rule.DEPENDENT_ROLES: (*_SHAPE, *_WORK),
    Rule.STARTED: (Aspect.TIE_BREAK, Aspect.WORK),
    Rule.TIE_BREAK: (Aspect.TIE_BREAK,),
}
"""For each of the scheduler's rules, the changes that can bear on it, the likeliest first."""
_INHERITED = (Rule.PRIORITY, Rule.TURN, Rule.DUE, Rule.DEPENDENT_WORK, Rule.DEPENDENT_ROLES)


class RankChanges:
    """`changes_of` gives all that differs for a job, by its id."""

    def __init__(self, before: Snapshot, after: Snapshot, changes_of: Callable[[str], list[Change]]) -> None:
        self._versions, self._changes_of = (_Ranks(before), _Ranks(after)), changes_of
        self._source = cache(self._search)

    def swap(self, id: str, rival: str) -> Change | None:
        """None if the same one of the two goes first, or if the cause cannot be found."""
        choices = []
        for version in self._versions:
            mine, theirs = version.claim(id), version.claim(rival)
            if mine is None or theirs is None:
                return None
            choices.append(choose(mine, theirs, has_lower_id=id < rival))
        old, new = choices
        # A lead that is more than a tie-break lets one interrupt the other, so that is a change too.
        if old.goes_first == new.goes_first and (old.rule < Rule.STARTED) == (new.rule < Rule.STARTED):
            return None
        rule = Rule(min(old.rule, new.rule))
        sources = (self._source(each, rule) for each in (id, rival) if self._differs(each, rule))
        return next(filter(None, sources), None)

    def _differs(self, id: str, rule: Rule) -> bool:
        old, new = (version.claim(id) for version in self._versions)
        return old is None or new is None or old[rule] != new[rule]

    def _search(self, id: str, rule: Rule) -> Change | None:
        """The nearest fitting change, on the way through the successors whose urgency has changed too."""
        queue, seen = deque([id]), {id}
        while queue and len(seen) < _FURTHEST_SEARCH:
            job = queue.popleft()
            changes = self._changes_of(job)
            for aspect in _SOURCES[rule]:
                # A job's own work is no part of what waits for it.
                is_own_work = job == id and rule in _INHERITED and aspect in (*_WORK, Aspect.HOURS)
                if not is_own_work and (found := [change for change in changes if change.aspect is aspect]):
                    return found[0]
            passes_it_on = self._differs(job, rule) or any(each.is_deliverable(job) for each in self._versions)
            if rule in _INHERITED and passes_it_on:
                following = sorted({other for each in self._versions for other in each.successors(job)} - seen)
                queue += following
                seen.update(following)
        return None


class _Ranks:
    """The urgencies and the precedence of one version. Nothing is worked out until it is asked for."""

    def __init__(self, version: Snapshot) -> None:
        self._version = version
        self.claim = cache(self._claim)

    def _claim(self, id: str) -> Claim | None:
        """None for a job that is not open."""
        if not self._version.has_inputs or id not in self._version.place:
            return None
        node = self._version.analysis.layout.node_of_job[self._version.place[id]]
        return None if node == NONE else Claim(*(getattr(self._policy, name)[node] for name in Claim._fields))

    @cached_property
    def _policy(self) -> Policy:
        return most_urgent_first(self._version.analysis.net, self._version.analysis.urgency, preemption=True)

    def is_deliverable(self, id: str) -> bool:
        return id in self._version.place and bool(self._version.plan.is_deliverable[self._version.place[id]])

    def successors(self, id: str) -> Iterator[str]:
        return iter(self._successors.get(id, ()))

    @cached_property
    def _successors(self) -> dict[str, set[str]]:
        net, ids = self._version.analysis.net, self._version.plan.ids
        found: dict[str, set[str]] = {}
        for job, successor in zip(net.job[net.graph.tail].tolist(), net.job[net.graph.head].tolist(), strict=True):
            found.setdefault(ids[job], set()).add(ids[successor])
        return found
