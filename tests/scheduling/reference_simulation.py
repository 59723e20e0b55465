"""A schedule made from the reference's rules, with a clock that ticks an hour at a time.

At each tick, all that needs no decision is settled first. Then each role takes the first of its available activities,
and an hour of work is done. The rules are those of "Who goes first" in docs/graph-model.md, and of docs/calendars.md.
"""

from math import inf

# No test's plan lasts this long, so a simulation that gets here would never end.
LAST_HOUR = 20_000


class Simulation:
    """Making one runs it. `start`, `finish`, `worked` and `problems` hold the result, by the jobs' ids."""

    def __init__(self, reference, preemption):
        self._plan, self._preemption = reference, preemption
        self.start, self.finish = {}, {}
        self.worked = {id: [] for id in reference.open}
        self.problems = set()
        # The activities with a role that a lead or an overlap let start before the dates of their links were known.
        self.started_in_hindsight = set()
        # True if two of one role's activities could have done so at one moment. The manual does not say which may.
        self.is_ambiguous = False
        self._looked_back = set()
        # The limits of each job whose links all have their dates.
        self._limits = {}
        self._hours_taken = {role: set() for role in reference.roles}
        self._does_not_fit = set()
        links = [link for id in reference.open for link in reference.links(id)]
        self._start_is_awaited = {id for link in links if link.from_start for id in reference.awaited(link)}

        self._now = 0
        while set(reference.open) - self.finish.keys() - self.problems:
            self._tick()
            self._now += 1
            assert self._now < LAST_HOUR

    def _tick(self):
        while True:
            while self._settle_one_job():
                pass
            chosen = [id for role in self._plan.roles if (id := self._choose(role))]
            # A start may make other work available at this same moment, so the roles then choose again.
            awaited = [id for id in chosen if id in self._start_is_awaited and id not in self.start]
            if not awaited:
                break
            self.start |= dict.fromkeys(awaited, self._now)
        for id in chosen:
            self._spend(id, self._now)

    # What needs no decision

    def _settle_one_job(self):
        """Finish, place or release one job. False if there is none left for which that can be done now."""
        unfinished = [id for id in self._plan.open if id not in self.finish and id not in self._does_not_fit]
        for id in unfinished:
            if id in self._limits and self._is_over(id):
                self._end(id)
                return True
        limits = {
            id: self._plan.limits(id, self._time_of)
            for id in unfinished
            if id not in self._limits and all(self._time_of(link) < inf for link in self._plan.links(id))
        }
        if not limits:
            return False
        id = min(limits, key=lambda id: (self._competes(id), limits[id].start))
        self._limits[id] = limits[id]
        if self._competes(id):
            self._use_free_time_in_the_past(id)
        else:
            self._place(id, limits[id].start, until=inf)
        return True

    def _competes(self, id):
        """Whether it needs time of a role. Any other job has its dates as soon as its links have theirs."""
        return bool(self._plan.role(id) and self._plan.duration(id))

    def _time_of(self, link):
        """When the link's other job starts or finishes. Infinity while that is not known."""
        if not link.from_start:
            return self.finish.get(link.other, inf)
        first_start = min(self.start.get(id, inf) for id in self._plan.awaited(link))
        is_certain = not self._plan.open_contents(link.other) or first_start <= self._now
        return first_start if is_certain else inf

    def _is_over(self, id):
        has_all_its_hours = len(self.worked[id]) == self._plan.duration(id)
        return has_all_its_hours and (self._limits[id].finish <= self._now or not self._competes(id))

    def _end(self, id):
        if self.worked[id]:
            self.finish[id] = max(self.worked[id][-1] + 1, self._limits[id].finish)
        elif self._fits(id, self._limits[id].start):
            self.start[id], self.finish[id] = self._limits[id]

    def _use_free_time_in_the_past(self, id):
        """Start at the first time, if there is one, from which its role turns out to have had nothing else to do."""
        role = self._plan.role(id)
        if self._limits[id].start < self._now:
            self.is_ambiguous |= (role, self._now) in self._looked_back
            self._looked_back.add((role, self._now))
        for start in filter(self._plan.working_time(id).is_open, range(self._limits[id].start, self._now)):
            finish = self._finish_if_unbroken(id, start)
            end_of_work = self._plan.working_time(id).add(start, self._plan.duration(id))
            was_free = self._hours_taken[role].isdisjoint(range(start, end_of_work))
            is_still_free = not any(self._plan.role(other) == role for other in self._under_way())
            if was_free and (finish <= self._now or is_still_free):
                self.started_in_hindsight.add(id)
                self._place(id, start, until=self._now)
                return

    def _place(self, id, start, until):
        """Work on it without a break from `start`, but not past `until`."""
        if self._fits(id, start):
            for hour in range(start, min(self._finish_if_unbroken(id, start), until)):
                self._spend(id, hour)

    # Who goes first

    def _under_way(self):
        return [id for id in self.start if id not in self.finish and id not in self._does_not_fit]

    def _choose(self, role):
        available = [id for id in self._limits if self._plan.role(id) == role and self._is_available(id)]
        for id in sorted(available, key=self._rank):
            if self._fits(id, self._now):
                return id
        return None

    def _is_available(self, id):
        if id in self.finish or id in self._does_not_fit or not self._competes(id):
            return False
        # Once started, an activity keeps its role through its own closed hours.
        is_open = self._plan.working_time(id).is_open(self._now)
        return id in self.start or (is_open and self._limits[id].start <= self._now)

    def _rank(self, id):
        """The lowest goes first. In each place that is true or false, false is the lower."""
        is_under_way = id in self.start
        is_fixed = self._plan.fixed(id) < inf
        return (
            not (is_fixed and is_under_way),
            not is_fixed,
            not (is_under_way and not self._preemption),
            self._plan.urgency(id),
            not is_under_way,
            not self._plan.started(id),
            id,
        )

    # Doing the work

    def _finish_if_unbroken(self, id, time):
        hours_left = self._plan.duration(id) - len(self.worked[id])
        return max(self._plan.working_time(id).add(time, hours_left), self._limits[id].finish)

    def _fits(self, id, time):
        """Whether it can finish before its role leaves. If not, it is a problem, and so is all that waits for it."""
        if self._finish_if_unbroken(id, time) > self._plan.time(id, "available_until", inf):
            self._does_not_fit.add(id)
            self.problems |= {id} | self._plan.successors(id)
        return id not in self._does_not_fit

    def _spend(self, id, hour):
        """Give it an hour of its role's time. Work gets done in that hour if it is an open one."""
        if role := self._plan.role(id):
            self._hours_taken[role].add(hour)
        if self._plan.working_time(id).is_open(hour) and len(self.worked[id]) < self._plan.duration(id):
            self.start.setdefault(id, hour)
            self.worked[id].append(hour)
