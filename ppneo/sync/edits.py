"""`ppneo edit` and `edit()`: runs statements of `cypher/edits/`, with the checks that one statement cannot make.

A released statement never gets another parameter. So some values are given to a second statement, in the same
transaction: `add_role painter calendar=office` is `add_role` and then `set_role_calendar`.
"""

import difflib
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ppneo.bundled import CYPHER
from ppneo.errors import PpneoError
from ppneo.plan.model import Kind
from ppneo.plan.properties import INPUT_BY_NAME, PRIVATE, PROPERTIES
from ppneo.plan.values import quote
from ppneo.store.batches import handles
from ppneo.store.database import READ_SECONDS, Database, Run
from ppneo.store.graph_format import check_format
from ppneo.store.plans import read_draft
from ppneo.store.schema import initialise
from ppneo.store.statements import statement
from ppneo.store.transfer import with_native_times
from ppneo.sync.cycle_guard import cycles_around, lock_components, refuse_new_cycle
from ppneo.sync.edit_values import refuse_bad_properties, typed

NAMES = sorted(file.stem for file in (CYPHER / "edits").glob("*.cypher"))

_CHANGING_ORDER = ("add_dependency", "move_job", "reorder_job", "add_activity", "add_deliverable")
_PARAMETERS_THAT_NAME_JOBS = ("id", "on", "parent", "deliverable")
_FOLLOW_UPS = {
    Kind.ACTIVITY: {"calendar": "set_job_calendar", "candidates": "set_candidates", "roles": "assign_team"},
    Kind.DELIVERABLE: {"calendar": "set_job_calendar"},
    Kind.ROLE: {"calendar": "set_role_calendar"},
    Kind.PERSON: {"calendar": "set_person_calendar"},
}
"""What an edit that adds or changes a node also takes, with the statement for each."""
_PATIENCE_SECONDS = 30


class Call(NamedTuple):
    """A statement of `cypher/edits/`, with all its parameters."""

    name: str
    parameters: dict[str, Any]


class Edit(NamedTuple):
    """One edit, checked as far as that needs no plan."""

    calls: list[Call]
    may_close_cycle: bool
    jobs: list[str]
    """The ids of those that such a cycle would go through."""


def edit(database: Database, name: str, values: Mapping[str, Any]) -> None:
    """Make one edit, or raise PpneoError and change nothing.

    Values that are no parameter of the statement are properties of the node.
    """
    edit_together(database, [(name, values)])


def edit_together(
    database: Database,
    edits: Sequence[tuple[str, Mapping[str, Any]]],
    first: Callable[[Run], None] = lambda _: None,
) -> None:
    """Make all of these edits or none. `first` runs before them in the same transaction, and may refuse them."""
    for name, _ in edits:
        _refuse_unknown_edit(name)
    if not check_format(database).is_upgraded:
        initialise(database)
    prepared = [prepare(name, values, partial(_is_stored_deliverable, database)) for name, values in edits]
    calls = [call for each in prepared for call in each.calls]
    may_close_cycle = any(each.may_close_cycle for each in prepared)
    jobs = [job for each in prepared if each.may_close_cycle for job in each.jobs]

    def work(run: Run) -> None:
        if may_close_cycle:
            lock_components(run, jobs)
        first(run)
        for call in calls:
            if refusal := run(f"edits/{call.name}", **call.parameters)[0]["refused"]:
                raise PpneoError(refusal)
        if may_close_cycle:
            refuse_new_cycle(cycles_around(run, jobs), before=lambda: cycles_around(database.read, jobs))

    database.write(work, seconds=READ_SECONDS, patience=_PATIENCE_SECONDS)


def prepare(name: str, values: Mapping[str, Any], is_deliverable: Callable[[object], bool]) -> Edit:
    """What an edit comes down to. `whatif` makes the same calls on a plan in memory."""
    _refuse_unknown_edit(name)
    calls = _calls(*_with_newer_statement(name, dict(values)), is_deliverable)
    parameters = calls[0].parameters
    changed_inputs = [INPUT_BY_NAME[key] for key in parameters.get("properties", ())]
    may_close_cycle = name in _CHANGING_ORDER or any(each.can_close_cycle for each in changed_inputs)
    jobs = [parameters[key] for key in _PARAMETERS_THAT_NAME_JOBS if parameters.get(key) is not None]
    return Edit(calls, may_close_cycle, jobs)


def _refuse_unknown_edit(name: str) -> None:
    if name not in NAMES:
        raise PpneoError(f"There is no edit {quote(name)}; choose one of {', '.join(NAMES)}.")


def _with_newer_statement(name: str, values: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The statement that takes a released one's place when it is given more, and the values for that."""
    if name == "finish_activity" and "at" in values:
        return "finish_activity_at", values
    if name == "assign_job" and "roles" in values:
        return "assign_team", values
    if name == "assign_job" and "units" in values:
        member = {"id": values.pop("role", None), "units": values.pop("units")}
        return "assign_team", values | {"roles": [member]}
    return name, values


def _calls(name: str, values: Mapping[str, Any], is_deliverable: Callable[[object], bool]) -> list[Call]:
    """Each statement to run, with every parameter checked and of the right type, and None where it was not given."""
    expected = list(dict.fromkeys(re.findall(r"\$(\w+)", statement(f"edits/{name}"))))
    kind = _edited_kind(name, values.get("id"), is_deliverable) if "properties" in expected else None
    properties = [key for key in PROPERTIES[kind] if key != "id" and not key.startswith(PRIVATE)] if kind else []
    follow_ups = _FOLLOW_UPS.get(kind, {}) if kind else {}
    _refuse_unknown(name, values, known=[*(key for key in expected if key != "properties"), *properties, *follow_ups])

    given = {key: typed(key, value) for key, value in values.items()}
    parameters = {key: given.pop(key, None) for key in expected}
    later = [
        Call(then, {"id": parameters["id"], key: given.pop(key)}) for key, then in follow_ups.items() if key in given
    ]
    if kind:
        refuse_bad_properties(kind, {"id": str(values.get("id")), **given})
        parameters["properties"] = with_native_times(given)
    return [Call(name, parameters), *later]


def _edited_kind(name: str, id: object, is_deliverable: Callable[[object], bool]) -> Kind:
    """The name of an edit ends in the kind of node that it is for, but a job may be either of two."""
    if name == "change_job":
        return Kind.DELIVERABLE if is_deliverable(id) else Kind.ACTIVITY
    _, _, noun = name.partition("_")
    return Kind[noun.upper()]


def _is_stored_deliverable(database: Database, id: object) -> bool:
    stored = read_draft(database.read, handles(database.read, "sync/read_named", id=id))
    return bool(stored.having(Kind.DELIVERABLE).any())


def _refuse_unknown(name: str, values: Mapping[str, Any], known: list[str]) -> None:
    for key in values:
        if key not in known:
            near = difflib.get_close_matches(key, known, 1)
            advice = f"did you mean {near[0]}?" if near else f"it takes {', '.join(known)}."
            raise PpneoError(f"{name} takes no {quote(key)}; {advice}")
