"""The manual's rules, written as plainly as possible: sets, recursion, and a clock that ticks an hour at a time."""

from functools import cache
from math import inf

from tests.support.plans import hours


class Reference:
    def __init__(self, document):
        self.roles = {role["id"]: role for role in document["roles"]}
        self.jobs = {job["id"]: job for job in document["activities"] + document["deliverables"]}
        self.activities = {job["id"] for job in document["activities"]}
        for name in ("before", "successors", "due", "earliest_finish", "reasons"):
            setattr(self, name, cache(getattr(self, name)))
        self.open = [id for id in sorted(self.jobs) if not self.done(id)]

    def parent(self, id):
        return self.jobs[id].get("produces") or self.jobs[id].get("part_of")

    def line(self, id):
        return [id, *self.line(self.parent(id))] if id else []

    def contents(self, id):
        return [other for other in self.jobs if self.parent(other) == id]

    def done(self, id):
        if id in self.activities:
            return self.jobs[id].get("done", False)
        return bool(self.contents(id)) and all(map(self.done, self.contents(id)))

    def role(self, id):
        if id in self.activities:
            return self.jobs[id].get("assigned_to") or self.jobs.get(self.parent(id), {}).get("owner")
        return None

    def work(self, id):
        return max(self.jobs[id].get("work_hours", 0) - self.jobs[id].get("spent_hours", 0), 0)

    def duration(self, id):
        return self.work(id) * 168 / self.roles.get(self.role(id), {}).get("hours_per_week", 40)

    def time(self, id, name, default):
        values = self.jobs[id] | self.roles.get(self.role(id), {})
        return hours(values[name]) if name in values else default

    def fixed(self, id):
        return inf if self.jobs[id].get("spent_hours") else self.time(id, "fixed_start", inf)

    def release(self, id):
        own = [self.time(id, "available_from", 0), self.fixed(id) if self.fixed(id) < inf else 0]
        return max(0, *own, *(self.time(each, "release_at", 0) for each in self.line(id)))

    def before(self, id):
        found = {other for each in self.line(id) for other in self.jobs[each].get("depends_on", ())}
        found |= set(self.contents(id))
        parent = self.parent(id)
        if id in self.activities and parent and self.jobs[parent].get("sequential", True):
            found |= {
                other
                for other in self.contents(parent)
                if other not in self.activities or self.jobs[other]["position"] < self.jobs[id]["position"]
            }
        return {other for other in found if not self.done(other)}

    def after(self, id):
        return [other for other in self.open if id in self.before(other)]

    def successors(self, id):
        return set(self.after(id)).union(*map(self.successors, self.after(id)))

    def priority(self, id):
        def own(job):
            return next((self.jobs[each]["priority"] for each in self.line(job) if "priority" in self.jobs[each]), 0)

        onward = self.successors(id) | {id}
        held_back = [
            job
            for job in self.open
            if any(onward & set(self.jobs[each].get("depends_on", ())) for each in self.line(job))
        ]
        return max(map(own, [*(onward & self.activities), *held_back]))

    def due(self, id):
        own = [self.time(id, "deadline", inf), self.time(id, "available_until", inf)]
        return min(*own, *(min(self.due(job) - self.duration(job), self.fixed(job)) for job in self.after(id)))

    def dependent_work(self, id):
        return sum(map(self.work, self.successors(id)))

    def dependent_roles(self, id):
        return len({self.role(job) for job in self.successors(id) if self.work(job)} - {None})

    def earliest_finish(self, id):
        return max([self.release(id), *map(self.earliest_finish, self.before(id))]) + self.duration(id)

    def reasons(self, id):
        return self.fixed(id), -self.priority(id), self.due(id), -self.dependent_work(id), -self.dependent_roles(id)

    def schedule(self, preemption):
        """The hours in which each job is worked on, and the finish of each that can be finished."""
        worked, finish, dropped = {id: [] for id in self.open}, {}, set()

        def available(now):
            return [
                id
                for id in self.open
                if id not in finish and id not in dropped and self.release(id) <= now
                if all(finish.get(other, inf) <= now for other in self.before(id))
            ]

        def fits(id, now):
            if now + self.duration(id) - len(worked[id]) > self.time(id, "available_until", inf):
                dropped.add(id)
            return id not in dropped

        def rank(id):
            under_way = bool(worked[id])
            uninterruptible = under_way and (self.fixed(id) < inf or not preemption)
            tier = (
                0 if under_way and self.fixed(id) < inf else 1 if self.fixed(id) < inf else 2 if uninterruptible else 3
            )
            return tier, self.reasons(id), not under_way, not self.jobs[id].get("spent_hours"), id

        now = 0
        while any(id not in finish and not dropped & {id, *self.ancestors(id)} for id in self.open):
            while instant := [id for id in available(now) if not self.duration(id)]:
                finish |= {id: now for id in instant if fits(id, now)}
            ready = sorted(available(now), key=rank)
            chosen = [id for id in ready if not self.role(id)]
            for role in self.roles:
                chosen += [next((id for id in ready if self.role(id) == role and fits(id, now)), None)]
            for id in filter(None, chosen):
                worked[id].append(now)
                if len(worked[id]) == self.duration(id):
                    finish[id] = now + 1
            now += 1
        return worked, finish

    def ancestors(self, id):
        return {other for other in self.open if id in self.successors(other)}
