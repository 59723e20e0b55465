"""Gathers what explains a job's finish."""

from collections import Counter
from datetime import datetime, tzinfo
from typing import Any, NamedTuple

from ppneo.plan.calendars import Spans
from ppneo.plan.validation import validate
from ppneo.scheduling.engine import analyse
from ppneo.store import components, plans
from ppneo.store.database import Database
from ppneo.store.days_off import DaysOff, mark_days_off
from ppneo.store.facts import Job, facts, moment, typed_moment
from ppneo.store.time_off import followed_calendars

MOST_STEPS = 30


class Causes(NamedTuple):
    steps: list[Job]
    """The job, what it waits for, what that waits for, and so on, up to MOST_STEPS."""
    jobs: dict[str, Job]
    """The steps, and every job that they name."""
    busy: list[dict[str, Any]]
    """The roles that keep the whole chain waiting, most often first, with their people."""
    days_off: Spans
    """The time that the whole chain loses to days off."""


def causes(database: Database, zone: tzinfo, id: str) -> Causes:
    chain = {row["id"]: row for row in database.read("queries/chain", job=id)}
    ids = [id]
    # Beyond the steps that are told, the chain matters only for its days off.
    most = len(chain) if database.read("reports/any_days_off")[0]["found"] else MOST_STEPS
    while len(ids) < most and ids[-1] in chain and chain[ids[-1]]["waits_for"]:
        ids.append(chain[ids[-1]]["waits_for"])
    jobs = facts(database, zone, ids)
    if jobs[id]["finish"] is None:
        return Causes([jobs[id]], jobs, [], ())

    for detailed in {*ids[:MOST_STEPS], ids[-1]}:
        jobs[detailed] |= _obstacles(database, zone, jobs[detailed])
    all_steps = [jobs[id] for id in ids]
    named = {other for step in all_steps for other in (step["waits_for"], *step["interrupted_by"]) if other}
    jobs |= facts(database, zone, sorted(named - jobs.keys()))
    for step in all_steps:
        step["link"] = _deciding_link(step)
    days_off = mark_days_off(all_steps, jobs, DaysOff(followed_calendars(database, zone, jobs.values())))
    steps = all_steps[:MOST_STEPS]

    waits = Counter(row["role"] for row in chain.values() if row["reason"] == "role" or row["interrupts"])
    if waits:
        priorities = _priorities(database, zone, steps[0])
        for job in jobs.values():
            job["priority"] = priorities.get(job["id"], 0.0)
    holders = database.read("reports/holders", roles=[role for role, _ in waits.most_common()])
    return Causes(steps, jobs, [dict(row) for row in holders], days_off)


def _deciding_link(job: Job) -> Job | None:
    """The dependency by which a job waits for the next on its chain, where that is clear."""
    if job["reason"] != "dependency":
        return None
    links = [link for link in job["links"] if link["id"] == job["waits_for"]]
    # A link from a deliverable's start leads to the first job inside it.
    links = links or [link for link in job["links"] if link["type"] in ("SS", "SF")]
    return links[0] if len(links) == 1 and links[0]["type"] in ("FS", "SS", "FF", "SF") else None


def _obstacles(database: Database, zone: tzinfo, job: Job) -> Job:
    """Its links now include those of the deliverables around it that hold it back."""
    found = database.read("reports/obstacles", id=job["id"])[0]
    around = facts(database, zone, found["around"][1:]).values()
    links = job["links"] + [link for whole in around for link in whole["links"] if link["type"] in ("FS", "SS")]
    limits = {
        "release_at": max(filter(None, (typed_moment(text, zone) for text in found["releases"])), default=None),
        "available_from": typed_moment(found["available_from"], zone),
        "fixed_start": None if job["is_started"] else job["fixed_start"],
    }
    obstacles = {"links": links, "limits": limits, "calendars": job["calendars"] or found["owner_calendars"]}
    if job["reason"] != "role":
        return obstacles
    times = [job["as_of"], moment(found["turn"], zone), *limits.values()]
    return obstacles | {"ready": _ready(database, zone, links, times)}


def _ready(database: Database, zone: tzinfo, links: list[Job], times: list[datetime | None]) -> datetime | None:
    """When only its role was left to wait for; unknown where a lag or an overlap makes that a matter of calendars."""
    if any(link["type"] != "FS" or link["lag_hours"] for link in links):
        return None
    before = facts(database, zone, [link["id"] for link in links]).values()
    return max(filter(None, [*times, *(job["finish"] for job in before)]), default=None)


def _priorities(database: Database, zone: tzinfo, job: Job) -> dict[str, float]:
    """Inherited priorities are not stored, so the engine works them out again for the job's component."""
    keys = [job["component"]]
    draft, _ = components.pull(database.read, keys, components.members(database.read, keys))
    plan = validate(draft, zone, calendars=plans.read_calendars(database.read, draft))
    analysis = analyse(plan, int(job["as_of"].timestamp()))
    nodes = ~analysis.net.is_gate
    ids = (plan.ids[each] for each in analysis.net.job[nodes].tolist())
    return dict(zip(ids, analysis.urgency.priority[nodes].tolist(), strict=True))
