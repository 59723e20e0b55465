"""What differs in the roles, people and calendars behind a job, between two versions of a plan."""

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta, tzinfo
from functools import cache
from itertools import groupby

from ppneo.comparing.change import Aspect, Change, days_in_words, time_in_words
from ppneo.comparing.plan_graph import Node
from ppneo.comparing.snapshot import Snapshot
from ppneo.comparing.working_hours import open_between, people_of, team_of
from ppneo.plan.calendars import parse_days_off
from ppneo.plan.model import JOB, Kind, Link
from ppneo.plan.times import parse_zone, to_seconds

_EPOCH = date(1970, 1, 1)
_DAY = timedelta(days=1)


class StaffChanges:
    def __init__(self, before: Snapshot, after: Snapshot) -> None:
        self._before, self._after = before, after
        self._role_place = [{id: role for role, id in enumerate(each.plan.roles.ids)} for each in (before, after)]
        self._of_role = cache(lambda id: list(self._role_changes(id)))
        self._of_calendar = cache(lambda id: list(self._calendar_changes(id)))
        self._days_of_calendar = cache(lambda id: list(self._changed_days(id)))

    def of(self, id: str, first: int, last: int) -> Iterator[Change]:
        """Days off count only between these two times, in which the job was waiting or running."""
        if not self._before.has_inputs:
            return
        roles, calendars = set(), set()
        for version in (self._before, self._after):
            for job in version.graph.with_id(JOB, id):
                team = team_of(job, version) + job.targets(Link.CAN_BE_DONE_BY)
                followers = [job, *team, *(person for role in team for person in people_of(role))]
                roles |= {role.id for role in team}
                calendars |= {calendar.id for each in followers for calendar in each.targets(Link.FOLLOWS)}
        for role in sorted(roles):
            yield from self._of_role(role)
        for calendar in sorted(calendars):
            yield from self._of_calendar(calendar)
            for sentence, start, stop, is_off in self._days_of_calendar(calendar):
                version = self._before if is_off else self._after
                start, stop = max(start, first), min(stop, last)
                if start < stop and id in version.place and (lost := open_between(version, id, start, stop)):
                    yield Change(sentence, Aspect.HOURS, lost if is_off else -lost)

    def _role_changes(self, id: str) -> Iterator[Change]:
        old, new = (version.graph.find(Kind.ROLE, id) for version in (self._before, self._after))
        if old is None or new is None or not all(id in place for place in self._role_place):
            return
        for name in ("capacity", "hours_per_week", "available_from", "available_until"):
            was, is_now = self._role_values(id, name)
            if was != is_now:
                yield Change(f"the {name} of {new.name} went from {was} to {is_now}", Aspect.STAFFING)
        if _calendar_ids(old) != _calendar_ids(new):
            yield Change(f"{new.name} follows another calendar", Aspect.STAFFING)
        for person in sorted({person.id for role in (old, new) for person in people_of(role)}):
            yield from self._person_changes(person)

    def _role_values(self, id: str, name: str) -> Iterator[str]:
        for version, place in zip((self._before, self._after), self._role_place, strict=True):
            value = version.plan.roles.inputs[name][place[id]].item()
            if name.startswith("available"):
                yield time_in_words(value, version.zone)
            else:
                yield "none" if math.isnan(value) else f"{value:g}"

    def _person_changes(self, id: str) -> Iterator[Change]:
        old, new = (version.graph.find(Kind.PERSON, id) for version in (self._before, self._after))
        name = next((person.name for person in (new, old) if person), id)
        old_roles, roles = ({role.id for role in each.targets(Link.HAS_ROLE)} if each else set() for each in (old, new))
        if old_roles != roles:
            yield Change(f"{name} has other roles", Aspect.STAFFING)
        elif old and new and _calendar_ids(old) != _calendar_ids(new):
            yield Change(f"{name} follows another calendar", Aspect.STAFFING)

    def _calendar_changes(self, id: str) -> Iterator[Change]:
        old, new = (version.graph.find(Kind.CALENDAR, id) for version in (self._before, self._after))
        if old and new and any(_lines(old, name) != _lines(new, name) for name in ("week", "timezone", "exceptions")):
            yield Change(f"the working hours of {_whose(new)} changed", Aspect.HOURS)

    def _changed_days(self, id: str) -> Iterator[tuple[str, int, int, bool]]:
        """Each run of days that is newly off, or no longer: a sentence, its start and stop, and which of the two."""
        old, new = (version.graph.find(Kind.CALENDAR, id) for version in (self._before, self._after))
        if old is None or new is None or _lines(old, "days_off") == _lines(new, "days_off"):
            return
        was_off, is_off = _days_off(old), _days_off(new)
        for days, is_added in ((is_off - was_off, True), (was_off - is_off, False)):
            for first, last in _runs(days):
                sentence = f"{_whose(new)} is {'' if is_added else 'no longer '}off {days_in_words(first, last)}"
                start, stop = (to_seconds(day, _zone_of(new, self._after.zone)) for day in (first, last + _DAY))
                yield sentence, start, stop, is_added


def _calendar_ids(follower: Node) -> set[str]:
    return {calendar.id for calendar in follower.targets(Link.FOLLOWS)}


def _whose(calendar: Node) -> str:
    """The name of the one who follows it, or else its own."""
    followers = calendar.sources(Link.FOLLOWS)
    return followers[0].name if len(followers) == 1 and not followers[0].kind & JOB else calendar.name


def _zone_of(calendar: Node, default: tzinfo) -> tzinfo:
    with suppress(ValueError):
        return parse_zone(calendar.values.get("timezone", ""))
    return default


def _lines(calendar: Node, name: str) -> list[str]:
    value = calendar.values.get(name, [])
    return [str(line).strip() for line in (value if isinstance(value, list) else [value])]


def _days_off(calendar: Node) -> set[int]:
    """As days since 1970. A line that cannot be read is a problem already."""
    days: set[int] = set()
    for line in _lines(calendar, "days_off"):
        with suppress(ValueError):
            period = parse_days_off(line)
            days.update(range(period.first, period.last + 1))
    return days


def _runs(days: set[int]) -> Iterator[tuple[date, date]]:
    """The first and the last of each run of days in a row."""
    for _, run in groupby(enumerate(sorted(days)), key=lambda numbered: numbered[1] - numbered[0]):
        in_a_row = [day for _, day in run]
        yield _EPOCH + in_a_row[0] * _DAY, _EPOCH + in_a_row[-1] * _DAY
