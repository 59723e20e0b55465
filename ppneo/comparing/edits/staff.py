"""The edits of roles, people and calendars, and of who does what."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from ppneo.comparing.edits.lookup import Editing, Properties
from ppneo.comparing.plan_graph import INSIDE, Node, number_or_none
from ppneo.errors import PpneoError
from ppneo.plan.model import JOB, Kind, Link

_DAY = timedelta(days=1)
_DAYS = re.compile(r"\s*(\d{4}-\d\d-\d\d)(?:\s*\.\.\s*(\d{4}-\d\d-\d\d))?\s*")


def add_role(plan: Editing, id: str, person: str | None, properties: Properties) -> None:
    plan.refuse_taken(Kind.ROLE, id)
    people = _holders_first(plan.with_id(Kind.PERSON, person))
    if len(people) > 1 and not people[0].targets(Link.HAS_ROLE):
        raise PpneoError(f"More than one person has the id '{person}'; give each their own.")
    role = plan.create(Kind.ROLE, id, properties)
    if person is not None:
        plan.link(people[0] if people else plan.create(Kind.PERSON, person, {}), Link.HAS_ROLE, role)


def change_role(plan: Editing, id: str, properties: Properties) -> None:
    plan.subject(Kind.ROLE, id).update(properties)


def delete_role(plan: Editing, id: str) -> None:
    plan.delete(plan.subject(Kind.ROLE, id))


def add_person(plan: Editing, id: str, properties: Properties) -> None:
    plan.create(Kind.PERSON, id, properties)


def change_person(plan: Editing, id: str, properties: Properties) -> None:
    plan.own(Kind.PERSON, id).update(properties)


def give_role(plan: Editing, id: str, person: str | None) -> None:
    role, _ = plan.subject(Kind.ROLE, id), plan.optional(Kind.PERSON, person)
    holder = _holders_first(plan.with_id(Kind.PERSON, person))[:1]
    plan.unlink(role.edges_in(Link.HAS_ROLE))
    for each in holder:
        plan.link(each, Link.HAS_ROLE, role)


def assign_job(plan: Editing, id: str, role: str | None) -> None:
    job, doer = plan.subject(JOB, id), plan.optional(Kind.ROLE, role)
    _refuse_other_than_a_candidate(job, [doer] if doer else [])
    plan.unlink(job.edges_out(Link.ASSIGNED_TO) + job.edges_in(Link.OWNS))
    if doer and job.kind & Kind.ACTIVITY:
        plan.link(job, Link.ASSIGNED_TO, doer)
    elif doer:
        plan.link(doer, Link.OWNS, job)


def assign_team(plan: Editing, id: str, roles: Sequence[Properties] | None) -> None:
    activity = plan.subject(Kind.ACTIVITY, id)
    members = _roles_named_once(plan, roles or (), mend="name it once, with more units")
    _refuse_other_than_a_candidate(activity, list(members))
    plan.unlink(activity.edges_out(Link.ASSIGNED_TO))
    for role, given in members.items():
        plan.link(activity, Link.ASSIGNED_TO, role, {"units": given.get("units")})


def set_candidates(plan: Editing, id: str, candidates: Sequence[Properties] | None) -> None:
    activity = plan.subject(Kind.ACTIVITY, id)
    roles = _roles_named_once(plan, candidates or (), mend="name it once")
    assignments = activity.edges_out(Link.ASSIGNED_TO)
    has_started = "actual_start" in activity.values or (number_or_none(activity.values.get("spent_hours")) or 0) > 0
    stays_with_its_role = has_started and len(assignments) == 1 and assignments[0].target in roles
    plan.unlink(activity.edges_out(Link.CAN_BE_DONE_BY))
    if roles and not stays_with_its_role:
        plan.unlink(assignments)
    for role, given in roles.items():
        plan.link(activity, Link.CAN_BE_DONE_BY, role, {"work_hours": given.get("work_hours")})


def hand_over(plan: Editing, id: str, to: str | None) -> None:
    giver, taker = plan.subject(Kind.ROLE, id), plan.required(Kind.ROLE, to)
    if giver is taker:
        raise PpneoError("Name another role to hand the work over to.")
    open_work = [
        edge for edge in giver.edges_in(Link.ASSIGNED_TO, Link.CAN_BE_DONE_BY) if not plan.is_over(edge.source)
    ]
    ownerships = [edge for edge in giver.edges_out(Link.OWNS) if _has_open_work(plan, edge.target)]
    for whole in (edge.target for edge in ownerships):
        for activity in whole.sources(Link.PRODUCES):
            if plan.is_over(activity) and not activity.targets(Link.ASSIGNED_TO, Link.CAN_BE_DONE_BY):
                plan.link(activity, Link.ASSIGNED_TO, giver)
        if taker not in whole.sources(Link.OWNS):
            plan.link(taker, Link.OWNS, whole)
    for edge in open_work:
        if taker not in edge.source.targets(edge.link):
            plan.link(edge.source, edge.link, taker, edge.values)
    plan.unlink(open_work + ownerships)


def add_calendar(plan: Editing, id: str, properties: Properties) -> None:
    plan.create(Kind.CALENDAR, id, properties)


def change_calendar(plan: Editing, id: str, properties: Properties) -> None:
    plan.own(Kind.CALENDAR, id).update(properties)


def set_job_calendar(plan: Editing, id: str, calendar: str | None) -> None:
    _follow(plan, plan.subject(JOB, id), calendar)


def set_role_calendar(plan: Editing, id: str, calendar: str | None) -> None:
    _follow(plan, plan.subject(Kind.ROLE, id), calendar)


def set_person_calendar(plan: Editing, id: str, calendar: str | None) -> None:
    _follow(plan, plan.own(Kind.PERSON, id), calendar)


def add_days_off(plan: Editing, id: str, days: str | None) -> None:
    calendar, added = plan.own(Kind.CALENDAR, id), _as_text(*_given_days(days))
    calendar.update({"days_off": [*(line for line in _days_off(calendar) if line != added), added]})


def remove_days_off(plan: Editing, id: str, days: str | None) -> None:
    calendar, (first, last) = plan.own(Kind.CALENDAR, id), _given_days(days)
    kept = []
    for line in _days_off(calendar):
        begins, ends = _period(line) or (date.max, date.min)
        if begins <= last and ends >= first:
            kept += [_as_text(*rest) for rest in ((begins, first - _DAY), (last + _DAY, ends)) if rest[0] <= rest[1]]
        else:
            kept.append(line)
    if kept == _days_off(calendar):
        raise PpneoError(f"None of those days is off in '{id}'; check the dates.")
    calendar.update({"days_off": kept or None})


def _holders_first(people: list[Node]) -> list[Node]:
    return sorted(people, key=lambda person: not person.targets(Link.HAS_ROLE))


def _refuse_other_than_a_candidate(job: Node, roles: list[Node]) -> None:
    candidates = job.targets(Link.CAN_BE_DONE_BY)
    if candidates and roles and (len(roles) > 1 or roles[0] not in candidates):
        raise PpneoError(f"'{job.id}' is done by one of its candidates; name one of those, or remove them first.")


def _roles_named_once(plan: Editing, given: Sequence[Properties], mend: str) -> dict[Node, Properties]:
    roles = {plan.required(Kind.ROLE, each["id"]): each for each in given}
    if len(roles) < len(given):
        raise PpneoError(f"A role is named twice; {mend}.")
    return roles


def _has_open_work(plan: Editing, deliverable: Node) -> bool:
    innermost = [job for job in deliverable.with_all_inside() if not job.sources(*INSIDE)]
    return any(not (job.kind & Kind.ACTIVITY and plan.is_over(job)) for job in innermost)


def _follow(plan: Editing, follower: Node, id: str | None) -> None:
    calendar = plan.optional(Kind.CALENDAR, id)
    plan.unlink(follower.edges_out(Link.FOLLOWS))
    if calendar:
        plan.link(follower, Link.FOLLOWS, calendar)


def _days_off(calendar: Node) -> list[str]:
    lines = calendar.values.get("days_off", [])
    return list(map(str, lines if isinstance(lines, list) else [lines]))


def _given_days(days: str | None) -> tuple[date, date]:
    if period := _period(str(days)):
        return period
    raise PpneoError("Give the days as '2027-03-08' or '2027-03-08..2027-03-12'.")


def _period(line: str) -> tuple[date, date] | None:
    found = _DAYS.fullmatch(line)
    return (date.fromisoformat(found[1]), date.fromisoformat(found[2] or found[1])) if found else None


def _as_text(first: date, last: date) -> str:
    return f"{first}..{last}" if last > first else str(first)
