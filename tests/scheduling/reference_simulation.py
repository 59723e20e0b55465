"""A schedule made from the reference's rules, with a clock that ticks an hour at a time.

At each tick, all that needs no decision is settled first. Then the waiting activities get their turn, the first first,
and an hour of work is done. The rules are those of "Who goes first" in docs/graph-model.md, and of calendars.md and
teams.md.
"""

from collections import defaultdict
from math import inf

# No test's plan lasts this long, so a simulation that gets here would never end.
LAST_HOUR = 20_000


class Simulation:
    """Making one runs it. `start`, `finish`, `worked` and `problems` hold the result, by the jobs' ids."""

    def __init__(self, reference, preemption, let_finish=0):
        self._plan, self._preemption, self._let_finish = reference, preemption, let_finish
        self.start, self.finish = {}, {}
        self.worked = {id: [] for id in reference.open}
        self.problems = set()
        # The activities with a role that a lead or an overlap let start before the dates of their links were known.
        self.started_in_hindsight = set()
        # The activities that were kept from starting for the sake of other work.
        self.held_back = set()
        # True if the plan has met a case that the manual leaves open. Each place that sets it says which.
        self.is_ambiguous = False
        self._looked_back = set()
        # The limits of each job whose links all have their dates, and since when nothing but closed hours holds it.
        self._limits, self._allowed_from = {}, {}
        self._running = set()
        # For each activity, the hours in which it held what it needs, closed ones included.
        self._hours_held = defaultdict(set)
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
            self._give_turns()
            # A start may make other work available at this same moment, so the turns are then given again.
            awaited = [id for id in self._running if id in self._start_is_awaited and id not in self.start]
            if not awaited:
                break
            self.start |= dict.fromkeys(awaited, self._now)
        for id in self._running:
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
            if id not in self._limits and self._has_dates_of_its_links(id)
        }
        if not limits:
            return False
        id = min(limits, key=lambda id: (self._competes(id), limits[id].start))
        self._limits[id] = limits[id]
        self._allowed_from[id] = self._plan.limits(id, self._time_of, to_opening=False).start
        if self._competes(id):
            self._use_free_time_in_the_past(id)
        else:
            self._place(id, limits[id].start, until=inf)
        return True

    def _has_dates_of_its_links(self, id):
        return all(self._time_of(link) < inf for link in self._plan.deciding_links(id))

    def _competes(self, id):
        """Whether it needs time of a role. Any other job has its dates as soon as its links have theirs."""
        return bool(self._plan.team(id) and self._plan.duration(id))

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
        self._running.discard(id)
        if self.worked[id]:
            self.finish[id] = max(self.worked[id][-1] + 1, self._limits[id].finish)
        elif self._fits(id, self._limits[id].start):
            self.start[id], self.finish[id] = self._limits[id]

    def _use_free_time_in_the_past(self, id):
        """Start at the first time, if there is one, from which its roles turn out to have had room for it."""
        if self._limits[id].start < self._now:
            # Which of two such activities gets the free time is left open.
            looks = {(resource, self._now) for resource in self._plan.needs(id)}
            self.is_ambiguous |= not looks.isdisjoint(self._looked_back)
            self._looked_back |= looks
        for start in filter(self._is_open_for(id), range(self._limits[id].start, self._now)):
            finish = self._finish_if_unbroken(id, start)
            end_of_work = self._plan.working_time(id).add(start, self._plan.duration(id))
            if all(self._has_room(id, self._holders_at(hour)) for hour in range(start, end_of_work)):
                goes_on = finish > self._now
                if not goes_on or (self._has_room(id, self._running) and not self._would_starve_another(id, finish)):
                    self.started_in_hindsight.add(id)
                    if self._place(id, start, until=self._now) and goes_on:
                        self._running.add(id)
                return

    def _holders_at(self, hour):
        return [id for id, held in self._hours_held.items() if hour in held]

    def _place(self, id, start, until):
        """Work on it without a break from `start`, but not past `until`. False if it does not fit."""
        if fits := self._fits(id, start):
            for hour in range(start, min(self._finish_if_unbroken(id, start), until)):
                self._spend(id, hour)
        return fits

    # Who goes first

    def _give_turns(self):
        """Start the first activity that can start, until none can."""
        while id := next(filter(self._can_start, sorted(self._waiting(), key=self._rank)), None):
            if self._fits(id, self._now):
                self._make_room(id)
                self._running.add(id)

    def _waiting(self):
        """Those that are ready, and also those that only closed hours keep from being so."""
        unfinished = self._limits.keys() - self.finish.keys() - self._does_not_fit - self._running
        has_work = [id for id in unfinished if self._competes(id) and self._hours_left(id)]
        return [id for id in has_work if self._allowed_from[id] <= self._now]

    def _can_start(self, id):
        if not self._is_open_for(id)(self._now):
            return False
        if self._plan.is_appointment(id):
            return True
        if not self._has_room(id, self._in_the_way(id, self._now)):
            return False
        return id in self.start or not self._would_starve_another(id, self._finish_if_unbroken(id, self._now))

    def _make_room(self, id):
        """Closed work makes way first, and then that of the lowest rank."""
        while True:
            scarce = self._scarce(id, self._running)
            yielding = self._running - set(self._in_the_way(id, self._now))
            helpful = [other for other in yielding if not scarce.isdisjoint(self._plan.needs(other))]
            if not helpful:
                return
            other = max(helpful, key=lambda other: (not self._is_open_for(other)(self._now), self._rank(other)))
            self._running.remove(other)
            last_worked = max(self.worked[other], default=-1)
            self._hours_held[other] = {hour for hour in self._hours_held[other] if hour <= last_worked}

    def _in_the_way(self, id, time):
        """The running work that would not make way for it at this time."""
        return [other for other in self._running if self._still_holds_against(id, other, time)]

    def _still_holds_against(self, id, other, time):
        is_working = self._finish_if_unbroken(other, self._now) > time and self._is_open_for(other)(time)
        return is_working and not self._may_interrupt(id, other, time)

    def _may_interrupt(self, id, other, time):
        plan = self._plan
        if plan.is_appointment(other) or plan.is_appointment(id):
            return not plan.is_appointment(other)
        if other not in self.start and time == self._now:
            return self._rank(id) < self._rank(other)
        is_fixed, other_is_fixed = plan.fixed(id) < inf, plan.fixed(other) < inf
        if not is_fixed and not other_is_fixed and self._is_nearly_finished(other, time):
            return False
        if not other_is_fixed and (is_fixed or (self._preemption and plan.urgency(id) < plan.urgency(other))):
            return True
        began = self.start.get(other, self._now)
        has_lent = self.start.get(id, inf) < began and not plan.working_time(id).is_same(plan.working_time(other))
        return has_lent and self._rank(id) < self._rank(other, began)

    def _is_nearly_finished(self, id, time):
        hours_left = self._hours_left(id) - sum(map(self._is_open_for(id), range(self._now, time)))
        whole = self._plan.duration(id) if "duration_hours" in self._plan.jobs[id] else self._plan.work(id)
        return hours_left * whole <= self._let_finish * self._plan.duration(id) and self._let_finish > 0

    def _rank(self, id, began=inf):
        """The lowest goes first. In each place that is true or false, false is the lower."""
        began = self.start.get(id, began)
        is_fixed, is_appointment = self._plan.fixed(id) < inf, self._plan.is_appointment(id)
        is_nearly_finished = (began < inf or self._plan.started(id)) and self._is_nearly_finished(id, self._now)
        keeps_its_turn = not is_appointment and (is_fixed or not (self._preemption or is_nearly_finished))
        return (
            not is_appointment,
            not is_fixed,
            is_fixed or not is_nearly_finished,
            began if keeps_its_turn else inf,
            self._plan.urgency(id),
            began,
            not self._plan.started(id),
            self._plan.jobs[id].get("tie_break", inf),
            id,
        )

    # Room

    def _scarce(self, id, holders):
        """The resources of which these holders leave it too little."""
        return {
            resource
            for resource, amount in self._plan.needs(id).items()
            if amount + sum(self._plan.needs(other).get(resource, 0) for other in holders)
            > self._plan.capacity(resource)
        }

    def _has_room(self, id, holders):
        return not self._scarce(id, holders)

    def _would_starve_another(self, id, finish):
        """Whether work that outranks it, and that needs a lot, would find it in the way."""
        for other in self._waiting():
            shared = self._plan.needs(id).keys() & self._plan.needs(other).keys()
            if shared and self._rank(other) < self._rank(id) and self._needs_a_lot(other):
                time = self._could_start_at(other)
                if time == self._now:
                    # It is held back itself, and the manual does not say how far that reaches.
                    self.is_ambiguous = True
                elif self._would_be_in_the_way(id, finish, other, time):
                    # A later start might leave enough of it to be interrupted. ppneo does not try that.
                    self.is_ambiguous |= self._is_nearly_finished(id, time)
                    self.held_back.add(id)
                    return True
        return False

    def _would_be_in_the_way(self, id, finish, other, time):
        still_holds = finish > time and self._is_open_for(id)(time) and not self._may_interrupt(other, id, time)
        scarce = self._scarce(other, [id, *self._in_the_way(other, time)])
        return still_holds and not scarce.isdisjoint(self._plan.needs(id))

    def _needs_a_lot(self, id):
        """Several roles or people, or more of one than other open work does."""
        (resource, amount), *more = self._plan.needs(id).items()
        others = [other for other in self._plan.open if self._competes(other)]
        return more or any(self._plan.needs(other).get(resource, inf) < amount for other in others)

    def _could_start_at(self, id):
        times = filter(self._is_open_for(id), range(self._now, LAST_HOUR))
        return next(time for time in times if self._has_room(id, self._in_the_way(id, time)))

    # Doing the work

    def _is_open_for(self, id):
        return self._plan.working_time(id).is_open

    def _hours_left(self, id):
        return self._plan.duration(id) - len(self.worked[id])

    def _finish_if_unbroken(self, id, time):
        return max(self._plan.working_time(id).add(time, self._hours_left(id)), self._limits[id].finish)

    def _fits(self, id, time):
        """Whether it can finish before its role leaves. If not, it is a problem, and so is all that waits for it."""
        if self._finish_if_unbroken(id, time) > self._plan.time(id, "available_until", inf):
            self._does_not_fit.add(id)
            self.problems |= {id} | self._plan.successors(id)
            # What follows an appointment may have taken time before it turns out that this has a problem.
            self.is_ambiguous |= any(map(self._plan.is_appointment, self.problems))
        return id not in self._does_not_fit

    def _spend(self, id, hour):
        """Give it an hour of its roles' time. Work gets done in that hour if it is an open one."""
        self._hours_held[id].add(hour)
        if self._plan.working_time(id).is_open(hour) and len(self.worked[id]) < self._plan.duration(id):
            self.start.setdefault(id, hour)
            self.worked[id].append(hour)
