"""`ppneo edit` and `edit()`: runs a statement of `cypher/edits/`, with the checks that one statement cannot make."""

import difflib
import re
from collections.abc import Mapping
from datetime import UTC
from typing import Any

from ppneo.bundled import CYPHER
from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind
from ppneo.plan.properties import INPUT_BY_NAME, PROPERTIES, InputType
from ppneo.plan.validation import validate
from ppneo.plan.values import parse_flag, parse_number, quote
from ppneo.store.batches import handles
from ppneo.store.database import READ_SECONDS, Database, Run
from ppneo.store.graph_format import check_format
from ppneo.store.plans import read_draft
from ppneo.store.schema import initialise
from ppneo.store.statements import statement
from ppneo.store.transfer import with_native_times
from ppneo.sync.cycle_guard import lock_components, refuse_new_cycle

NAMES = sorted(file.stem for file in (CYPHER / "edits").glob("*.cypher"))

_CHANGING_ORDER = ("add_dependency", "move_job", "reorder_job", "add_activity", "add_deliverable")
_PARAMETERS_THAT_NAME_JOBS = ("id", "on", "parent", "deliverable")
_TYPES = {name: declared.type for name, declared in INPUT_BY_NAME.items()} | {"contents": InputType.FLAG}
_LARGEST_EXACT_INTEGER = 2**53
_PATIENCE_SECONDS = 30


def edit(database: Database, name: str, values: Mapping[str, Any]) -> None:
    """Make one edit, or raise PpneoError and change nothing.

    Values that are no parameter of the statement are properties of the job or role.
    """
    if name not in NAMES:
        raise PpneoError(f"There is no edit {quote(name)}; choose one of {', '.join(NAMES)}.")
    if not check_format(database).is_upgraded:
        initialise(database)
    parameters = _parameters(database, name, values)
    changed_inputs = [INPUT_BY_NAME[key] for key in parameters.get("properties", ())]
    may_close_cycle = name in _CHANGING_ORDER or any(each.can_close_cycle for each in changed_inputs)
    jobs = [parameters[key] for key in _PARAMETERS_THAT_NAME_JOBS if parameters.get(key) is not None]

    def work(run: Run) -> None:
        if may_close_cycle:
            lock_components(run, jobs)
        if refusal := run(f"edits/{name}", **parameters)[0]["refused"]:
            raise PpneoError(refusal)
        if may_close_cycle:
            refuse_new_cycle(jobs, with_edit=run, without_edit=database.read)

    database.write(work, seconds=READ_SECONDS, patience=_PATIENCE_SECONDS)


def _parameters(database: Database, name: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter of the statement, checked and of the right type, and None where it was not given."""
    expected = list(dict.fromkeys(re.findall(r"\$(\w+)", statement(f"edits/{name}"))))
    kind = _edited_kind(database, name, values.get("id")) if "properties" in expected else None
    properties = [key for key in PROPERTIES[kind] if key != "id"] if kind else []
    _refuse_unknown(name, values, known=[key for key in expected if key != "properties"] + properties)

    typed = {key: _typed(key, value) for key, value in values.items()}
    parameters = {key: typed.pop(key, None) for key in expected}
    if kind:
        _refuse_bad_values(kind, {"id": str(values.get("id")), **typed})
        parameters["properties"] = with_native_times(typed)
    return parameters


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


def _typed(key: str, value: Any) -> Any:
    """The command line gives every value as text, and the graph should hold numbers and flags."""
    declared = _TYPES.get(key, InputType.TEXT)
    if value is None or declared.is_text:
        return value
    if declared.is_time:
        return value.isoformat() if hasattr(value, "isoformat") else value
    try:
        if declared is InputType.FLAG:
            return parse_flag(value)
        number = parse_number(value)
    except ValueError as error:
        raise PpneoError(f"{key} is given as {quote(value)}, which {error}.") from None
    return int(number) if number.is_integer() and abs(number) < _LARGEST_EXACT_INTEGER else number


def _refuse_bad_values(kind: Kind, values: Mapping[str, Any]) -> None:
    """Validate them as a plan of one node, so that an edit refuses exactly what a sync would call a problem."""
    plan = validate(Draft.of([(kind, values)], []), UTC)
    if faults := [*plan.faults.values(), *plan.roles.faults.values()]:
        raise PpneoError(faults[0])
