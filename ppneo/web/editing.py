"""Changes from the page. Each is a few saved edits, which are previewed with `whatif` and then made together."""

from collections.abc import Mapping
from datetime import tzinfo
from itertools import count
from typing import Any, NamedTuple

from werkzeug.exceptions import BadRequest

from ppneo.errors import PpneoError
from ppneo.store import pages
from ppneo.store.change_log import lock_job, record_change
from ppneo.store.database import Database, Run
from ppneo.store.lookup import find
from ppneo.sync.edit_words import edit_in_words
from ppneo.sync.edits import edit_together

EDITS = (
    *("add_activity", "add_deliverable", "change_job", "assign_job", "assign_team"),
    *("add_dependency", "remove_dependency", "log_work", "finish_activity"),
    *("add_calendar", "set_person_calendar", "add_days_off"),
)
"""The saved edits that the page makes. None of them deletes a job."""
_COMPARED = {"name", "work_hours", "duration_hours", "remaining_hours", "deadline", "priority", "roles", "lag_hours"}
_MOST_EDITS = 10
_ALWAYS_OPEN, _OFFICE_WEEK = "Mon-Sun 00:00-24:00", "Mon-Fri 09:00-17:00"


class Change(NamedTuple):
    """What a form sends."""

    edits: list[tuple[str, dict[str, str | None]]]
    """Each a name and its values, which are text as on the command line."""
    seen: dict[str, Any]
    """The values that it replaces, as the form showed them. They are of the first edit's job, or of its link."""


class ChangedMeanwhileError(PpneoError):
    """Somebody else has changed a value since the form showed it. `theirs` has the values as they are now."""

    def __init__(self, theirs: dict[str, Any]) -> None:
        super().__init__("Somebody else changed this meanwhile, so yours is not saved yet.")
        self.theirs = theirs


def read_change(body: object) -> Change:
    """The change in a request's JSON."""
    match body:
        case {"edits": list(edits), "seen": dict(seen)} if 0 < len(edits) <= _MOST_EDITS and seen.keys() <= _COMPARED:
            return Change(list(map(_read_edit, edits)), seen)
    raise BadRequest(f"Send `edits`, a list of 1 to {_MOST_EDITS}, and `seen`, the values that they replace.")


def save(database: Database, zone: tzinfo, change: Change, author: str) -> None:
    """Make the edits and record their author, or raise PpneoError and change nothing."""

    def check_and_record(run: Run) -> None:
        if change.seen:
            _refuse_if_changed(run, zone, change.edits[0][1], change.seen)
        record_change(run, author, [_in_words(name, values) for name, values in change.edits])

    edit_together(database, change.edits, first=check_and_record)


def leave(database: Database, person: str, days: str) -> dict[str, Any]:
    """The edits that give one person days off. Those go on a calendar, which must first be theirs alone."""
    id = find(database, "person", person)
    own = pages.own_time(database, id)
    if own.calendar and not own.is_shared:
        return {"edits": [("add_days_off", {"id": own.calendar, "days": days})], "note": None}

    if own.calendar:
        lines = pages.calendar_lines(database, own.calendar)
        note = f"{own.name} gets a copy of the shared calendar '{own.calendar}'. Later changes to that do not reach it."
    elif own.roles_have_calendars:
        lines = {"week": _ALWAYS_OPEN}
        note = f"{own.name} gets a calendar of their own. Their roles keep their hours, but no longer work at once."
    else:
        lines = {"week": _OFFICE_WEEK}
        note = f"{own.name} gets a calendar of their own, {_OFFICE_WEEK}, which all their roles share."
    free_ids = (f"{id}'s time" + (f" {number}" if number > 1 else "") for number in count(1))
    calendar = next(each for each in free_ids if each not in own.taken_ids)
    properties = {name: value if isinstance(value, str) else "; ".join(value) for name, value in lines.items()}
    edits = [
        ("add_calendar", {"id": calendar, **properties}),
        ("set_person_calendar", {"id": id, "calendar": calendar}),
        ("add_days_off", {"id": calendar, "days": days}),
    ]
    return {"edits": edits, "note": note}


def _read_edit(edit: object) -> tuple[str, dict[str, str | None]]:
    match edit:
        case [str(name), dict(values)] if name in EDITS and isinstance(values.get("id"), str):
            if all(isinstance(value, str | None) for value in values.values()):
                return name, values
    raise BadRequest(f"An edit is a name and its values in text, with an id. The page makes {', '.join(EDITS)}.")


def _refuse_if_changed(run: Run, zone: tzinfo, edited: Mapping[str, str | None], seen: Mapping[str, Any]) -> None:
    id = str(edited["id"])
    lock_job(run, id)
    stored = pages.inputs(run, zone, [id]).get(id)
    if stored is None:
        return  # The edit itself says that the job is gone.
    if "lag_hours" in seen:
        stored |= pages.link_lag(run, id, edited.get("on"), edited.get("type") or "FS")
    if theirs := {name: stored[name] for name, value in seen.items() if stored[name] != value}:
        raise ChangedMeanwhileError(theirs)


def _in_words(name: str, values: Mapping[str, str | None]) -> str:
    return edit_in_words(name, {key: value or "" for key, value in values.items()})
