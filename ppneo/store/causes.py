"""Gathers the `Explanation` of a job's finish, from the stored schedule and from the engine, for `ppneo why`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, tzinfo
from operator import attrgetter
from typing import Any, NamedTuple

from ppneo.plan.properties import LINK_TYPES
from ppneo.plan.times import to_datetime
from ppneo.plan.validation import validate
from ppneo.scheduling.explanation import MOST_TOLD, BusyRole, Dependency, Explanation, Happened, ScheduledJob, Wait
from ppneo.scheduling.hindsight import Hindsight
from ppneo.store import components
from ppneo.store.batches import in_batches
from ppneo.store.database import Database
from ppneo.store.days_off import DaysOff, all_lost, with_days_off
from ppneo.store.facts import Job, facts, moment, scheduled_job, typed_moment
from ppneo.store.time_off import followed_calendars

# The rows of `ppneo chain`, by id.
_Chain = Mapping[str, Mapping[str, Any]]


class Causes(NamedTuple):
    job: Job
    explanation: Explanation | None
    """None if the job has no dates."""


class _Surroundings(NamedTuple):
    """What holds a job back besides the job that it waits for."""

    links: tuple[Dependency, ...]
    """Its own, and those that hold back the start of a deliverable around it."""
    limits: dict[str, datetime]
    owner_calendars: tuple[str, ...]
    """For a deliverable: those in which its lags count if it follows none itself."""


def causes(database: Database, zone: tzinfo, id: str) -> Causes:
    chain = {row["id"]: row for row in database.read("queries/chain", job=id)}
    step_ids = _follow_waits(database, chain, id)
    rows = facts(database, zone, step_ids)
    if rows[id]["finish"] is None:
        return Causes(rows[id], None)

    named = {other for row in rows.values() for other in (row["waits_for"], *row["interrupted_by"]) if other}
    rows |= facts(database, zone, sorted(named - rows.keys()))
    jobs = {each: scheduled_job(row) for each, row in rows.items()}

    # The last step is looked at closely too, since its dates say from when days off count.
    surroundings = {each: _surroundings(database, zone, jobs[each]) for each in {*step_ids[:MOST_TOLD], step_ids[-1]}}
    for each, around in surroundings.items():
        jobs[each] = replace(jobs[each], links=around.links, calendars=jobs[each].calendars or around.owner_calendars)

    days_off = DaysOff(followed_calendars(database, zone, (each for job in jobs.values() for each in job.calendars)))
    first_id = step_ids[-1]
    follows_the_past = _starts_unexplained(jobs[first_id], surroundings[first_id], days_off)
    busy_roles = _busy_roles(database, chain)
    # This reads the whole component, so it is done only where nothing else can give the answer.
    hindsight = _hindsight(database, zone, jobs[id]) if busy_roles or follows_the_past else None
    waits = [_wait(jobs[each], jobs, surroundings.get(each), hindsight, zone) for each in step_ids]
    if hindsight and follows_the_past:
        waits[-1] = _after_the_past(database, zone, waits[-1], hindsight)

    steps = with_days_off(waits, jobs, days_off)
    explanation = Explanation(
        steps,
        days_off=all_lost(steps),
        busy=_with_people(database, (role for role, _ in busy_roles.most_common())),
        ranks={each: hindsight.rank(each) for each in jobs} if hindsight else {},
    )
    return Causes(rows[id], explanation)


def _follow_waits(database: Database, chain: _Chain, id: str) -> list[str]:
    """The job, what it waits for, and so on. Beyond the steps that are told, they matter only for their days off."""
    most = len(chain) if database.read("reports/any_days_off")[0]["found"] else MOST_TOLD
    ids = [id]
    while len(ids) < most and ids[-1] in chain and chain[ids[-1]]["waits_for"]:
        ids.append(chain[ids[-1]]["waits_for"])
    return ids


def _surroundings(database: Database, zone: tzinfo, job: ScheduledJob) -> _Surroundings:
    found = database.read("reports/obstacles", id=job.id)[0]
    _itself, *deliverable_ids = found["around"]
    deliverables = map(scheduled_job, facts(database, zone, deliverable_ids).values())
    inherited = [link for deliverable in deliverables for link in deliverable.links if link.type in ("FS", "SS")]

    def last_of(texts: Iterable[str | None]) -> datetime | None:
        return max(filter(None, (typed_moment(text, zone) for text in texts)), default=None)

    limits = {
        "release_at": last_of(found["releases"]),
        "available_from": last_of(found["available_from"]),
        "fixed_start": job.fixed_start,
    }
    return _Surroundings(
        links=(*job.links, *inherited),
        limits={name: time for name, time in limits.items() if time},
        owner_calendars=tuple(found["owner_calendars"]),
    )


def _wait(
    job: ScheduledJob,
    jobs: Mapping[str, ScheduledJob],
    around: _Surroundings | None,
    hindsight: Hindsight | None,
    zone: tzinfo,
) -> Wait:
    wait = Wait(job, awaited=jobs.get(job.waits_for or ""), link=_deciding_link(job))
    if around is None:
        return wait
    # With a lag or an overlap, days off could lie inside the link as well as in the queue, so no time is given.
    tells_ready = job.reason == "role" and all(link.is_plain for link in job.links)
    ready = hindsight.ready(job.id, int(job.start.timestamp())) if hindsight and tells_ready else None
    return replace(wait, limits=around.limits, ready=moment(ready, zone))


def _starts_unexplained(job: ScheduledJob, around: _Surroundings, days_off: DaysOff) -> bool:
    """Whether a job with links waits for no open job, and yet starts later than its dates and its hours demand."""
    free_from = int(max([job.as_of, *around.limits.values()]).timestamp())
    return bool(job.links) and not job.waits_for and job.start.timestamp() > days_off.usual_opening(job, free_from)


def _after_the_past(database: Database, zone: tzinfo, wait: Wait, hindsight: Hindsight) -> Wait:
    """The wait, with the limit that the actual dates of other work set."""
    past = hindsight.link_to_the_past(wait.job.id)
    links = [link for link in wait.job.links if past and (link.id, link.type) == (past.awaited, past.type)]
    if past is None or not links:
        return wait
    name = facts(database, zone, [past.awaited])[past.awaited]["name"]
    return replace(
        wait,
        limits={**wait.limits, "actual_dates": to_datetime(past.allows_start, zone)},
        happened=Happened(max(links, key=attrgetter("lag_hours")), name, to_datetime(past.happened, zone)),
    )


def _busy_roles(database: Database, chain: _Chain) -> Counter[str]:
    """How often each role keeps the chain waiting."""
    held_up = [
        id if row["reason"] == "role" else row["interrupts"]
        for id, row in chain.items()
        if row["reason"] == "role" or row["interrupts"]
    ]
    batches = in_batches(len(held_up), lambda part: database.read("reports/scarce_roles", ids=held_up[part]))
    return Counter(role for batch in batches for role in batch[0]["roles"])


def _deciding_link(job: ScheduledJob) -> Dependency | None:
    """The dependency by which a job waits for the next on its chain, where that is clear."""
    if job.reason != "dependency":
        return None
    links = [link for link in job.links if link.id == job.waits_for]
    # A link from a deliverable's start leads to the first job inside it.
    links = links or [link for link in job.links if link.from_start]
    return links[0] if len(links) == 1 and links[0].type in LINK_TYPES else None


def _hindsight(database: Database, zone: tzinfo, job: ScheduledJob) -> Hindsight:
    def stored_finishes(ids: Sequence[str]) -> dict[str, int]:
        batches = in_batches(len(ids), lambda part: database.read("reports/finishes", ids=ids[part]))
        return {id: finish for batch in batches for id, finish in batch[0]["finishes"]}

    keys = [job.component]
    draft, shared, _ = components.pull(database.read, keys, components.members(database.read, keys))
    plan = validate(draft, zone, shared=shared)
    return Hindsight(plan, int(job.as_of.timestamp()), stored_finishes)


def _with_people(database: Database, roles: Iterable[str]) -> list[BusyRole]:
    return [BusyRole(row["role"], row["people"]) for row in database.read("reports/holders", roles=list(roles))]
