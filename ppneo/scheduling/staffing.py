"""Who does each job in a schedule, now that its candidate is chosen, and how much of its work each role has."""

import numpy as np

from ppneo.arrays import NONE, Flags, Ints
from ppneo.plan.plan import Plan
from ppneo.plan.times import NEVER
from ppneo.plan.values import Column
from ppneo.scheduling.network import Network
from ppneo.scheduling.scheduler import Timeline


class Staffing:
    """`role`, `crew` and `is_off_hours` are the plan's columns, with the choices of one run."""

    def __init__(self, plan: Plan, net: Network, timeline: Timeline) -> None:
        self._plan = plan
        chosen = net.options[timeline.is_chosen]

        def with_choices(name: str) -> Column:
            column: Column = getattr(plan, name)
            if len(chosen):
                column = column.copy()
                column[net.job[chosen["node"]]] = chosen[name]
            return column

        self.role: Ints = with_choices("role")
        self.crew: Ints = with_choices("crew")
        self.is_off_hours: Flags = with_choices("is_off_hours")
        self._work: Ints = with_choices("work")
        self._is_scheduled = np.zeros(len(plan), np.bool_)
        if not plan.has_plain_hours.all():
            self._is_scheduled[net.job[timeline.finish < NEVER]] = True
            # An activity that has not chosen, because it is done or has a problem, has no role.
            undecided = plan.options.job[~self._is_scheduled[plan.options.job]]
            if len(undecided):
                self.role = self.role.copy()
                self.role[undecided] = NONE

    def chosen_roles(self) -> dict[int, str]:
        jobs, ids = np.flatnonzero(self._plan.has_candidates & self._is_scheduled), self._plan.roles.ids
        return dict(zip(jobs.tolist(), map(ids.__getitem__, self.role[jobs].tolist()), strict=True))

    def work_of_roles(self) -> dict[int, list[str]]:
        """The result `ppneo_work`."""
        plan, teams = self._plan, self._plan.teams
        is_alone = ~plan.has_plain_hours & (self.role != NONE)
        is_alone[teams.job] = False
        alone = np.flatnonzero(is_alone)
        job, role = np.append(alone, teams.job), np.append(self.role[alone], teams.role)
        seconds = np.append(self._work[alone], np.rint(self._work[teams.job] * teams.share).astype(np.int64))

        kept, ids = self._is_scheduled[job], plan.roles.ids
        found: dict[int, list[str]] = {}
        for each, member, amount in zip(job[kept].tolist(), role[kept].tolist(), seconds[kept].tolist(), strict=True):
            found.setdefault(each, []).extend((ids[member], str(amount)))
        return found
