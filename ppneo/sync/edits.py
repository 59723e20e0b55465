"""`ppneo edit` and `edit()`: runs statements of `cypher/edits/`, with the checks that one statement cannot make.

A released statement never gets another parameter. So some values are given to a second statement, in the same
transaction: `add_role painter calendar=office` is `add_role` and then `set_role_calendar`.
"""

import difflib
import re
from collections.abc import Mapping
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
from ppneo.sync.cycle_guard import lock_components, refuse_new_cycle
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


class _Call(NamedTuple):
    name: str
    parameters: dict[str, Any]


def edit(database: Database, name: str, values: Mapping[str, Any]) -> None:
    """Make one edit, or raise PpneoError and change nothing.

    Values that are no parameter of the statement are properties of the node.
    """
    if name not in NAMES:
        raise PpneoError(f"There is no edit {quote(name)}; choose one of {', '.join(NAMES)}.")
    if not check_format(database).is_upgraded:
        initialise(database)
    calls = _calls(database, *_with_newer_statement(name, dict(values)))
    parameters = calls[0].parameters
    changed_inputs = [INPUT_BY_NAME[key] for key in parameters.get("properties", ())]
    may_close_cycle = name in _CHANGING_ORDER or any(each.can_close_cycle for each in changed_inputs)
    jobs = [parameters[key] for key in _PARAMETERS_THAT_NAME_JOBS if parameters.get(key) is not None]

    def work(run: Run) -> None:
        if may_close_cycle:
            lock_components(run, jobs)
        for call in calls:
            if refusal := run(f"edits/{call.name}", **call.parameters)[0]["refused"]:
                raise PpneoError(refusal)
        if may_close_cycle:
            refuse_new_cycle(jobs, with_edit=run, without_edit=database.read)

    database.write(work, seconds=READ_SECONDS, patience=_PATIENCE_SECONDS)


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


def _calls(database: Database, name: str, values: Mapping[str, Any]) -> list[_Call]:
    """Each statement to run, with every parameter checked and of the right type, and None where it was not given."""
    expected = list(dict.fromkeys(re.findall(r"\$(\w+)", statement(f"edits/{name}"))))
    kind = _edited_kind(database, name, values.get("id")) if "properties" in expected else None
    properties = [key for key in PROPERTIES[kind] if key != "id" and not key.startswith(PRIVATE)] if kind else []
    follow_ups = _FOLLOW_UPS.get(kind, {}) if kind else {}
    _refuse_unknown(name, values, known=[*(key for key in expected if key != "properties"), *properties, *follow_ups])

    given = {key: typed(key, value) for key, value in values.items()}
    parameters = {key: given.pop(key, None) for key in expected}
    later = [
        _Call(then, {"id": parameters["id"], key: given.pop(key)}) for key, then in follow_ups.items() if key in given
    ]
    if kind:
        refuse_bad_properties(kind, {"id": str(values.get("id")), **given})
        parameters["properties"] = with_native_times(given)
    return [_Call(name, parameters), *later]


def _edited_kind(database: Database, name: str, id: object) -> Kind:
    """The name of an edit ends in the kind of node that it is for, but a job may be either of two."""
    if name != "change_job":
        _, _, noun = name.partition("_")
        return Kind[noun.upper()]
    stored = read_draft(database.read, handles(database.read, "sync/read_named", id=id))
    return Kind.DELIVERABLE if stored.having(Kind.DELIVERABLE).any() else Kind.ACTIVITY


def _refuse_unknown(name: str, values: Mapping[str, Any], known: list[str]) -> None:
    for key in values:
        if key not in known:
            near = difflib.get_close_matches(key, known, 1)
            advice = f"did you mean {near[0]}?" if near else f"it takes {', '.join(known)}."
            raise PpneoError(f"{name} takes no {quote(key)}; {advice}")
