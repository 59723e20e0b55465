"""The values of an edit, checked and of the types that the graph should hold. The command line gives all as text."""

import json
from collections.abc import Mapping
from datetime import UTC
from typing import Any

import numpy as np

from ppneo.errors import PpneoError
from ppneo.plan.calendars import parse_days_off, read_calendars
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind
from ppneo.plan.properties import INPUT_BY_NAME, InputType
from ppneo.plan.times import parse_time
from ppneo.plan.validation import validate
from ppneo.plan.values import Reader, parse_flag, parse_number, parse_within_limits, quote

_TYPES = {name: declared.type for name, declared in INPUT_BY_NAME.items()} | {"contents": InputType.FLAG}
_LISTS_OF_ROLES = {"roles": "units", "candidates": "work_hours"}
"""Each with the number that one of its roles may have."""
_LARGEST_EXACT_INTEGER = 2**53


def typed(key: str, value: Any) -> Any:
    """One parameter or property."""
    try:
        if key in _LISTS_OF_ROLES:
            return [_role(each, _LISTS_OF_ROLES[key]) for each in _listed(value)]
        return None if value is None else _single(key, value.isoformat() if hasattr(value, "isoformat") else value)
    except ValueError as error:
        raise PpneoError(f"{key} is given as {quote(value)}, which {error}.") from None


def refuse_bad_properties(kind: Kind, values: Mapping[str, Any]) -> None:
    """Validate them as a plan of one node, so that an edit refuses exactly what a sync would call a problem."""
    draft = Draft.of([(kind, values)], [])
    if kind is Kind.CALENDAR:
        reader = Reader(draft, np.arange(1), [values["id"]], kind.label, UTC)
        read_calendars(reader)
        faults = list(reader.faults.values())
    else:
        plan = validate(draft, UTC)
        faults = [*plan.faults.values(), *plan.roles.faults.values()]
    if faults:
        raise PpneoError(faults[0])


def _single(key: str, value: Any) -> Any:
    if key == "at":
        return parse_time(value)
    if key == "days":
        parse_days_off(str(value).strip())
    if key == "hours":
        return _whole_if_possible(parse_within_limits("spent_hours", value))
    match _TYPES.get(key):
        case InputType.FLAG:
            return parse_flag(value)
        case InputType.NUMBER | InputType.HOURS:
            return _whole_if_possible(parse_number(value))
        case InputType.LINES if isinstance(value, str):
            return [line.strip() for line in value.split(";") if line.strip()]
    return value


def _listed(roles: object) -> list[Any]:
    """Text is a JSON list, or ids between commas, each perhaps with `=` and its number."""
    if not isinstance(roles, str):
        return list(roles) if isinstance(roles, list | tuple) else [] if roles is None else [roles]
    if roles.lstrip().startswith("["):
        try:
            return list(json.loads(roles))
        except json.JSONDecodeError:
            raise ValueError("is no JSON list; write it as mason,roofer=0.5") from None
    parts = (part.partition("=") for part in roles.split(","))
    return [(id.strip(), number) if equals else id.strip() for id, equals, number in parts]


def _role(given: Any, name: str) -> dict[str, Any]:
    """An id, an id with its number, or a dict with both; as such a dict."""
    if isinstance(given, tuple) and len(given) == 2:
        given = dict(zip(("id", name), given, strict=True))
    role = dict(given) if isinstance(given, Mapping) else {"id": given}
    if not isinstance(role.get("id"), str) or role.keys() - {"id", name}:
        raise ValueError(f"holds something other than a role's id, or its id and {name}")
    if role.get(name) is not None:
        try:
            role[name] = _whole_if_possible(parse_within_limits(name, role[name]))
        except ValueError as error:
            raise ValueError(f"has {name} {quote(role[name])} for {quote(role['id'])}; that {error}") from None
    return role


def _whole_if_possible(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) < _LARGEST_EXACT_INTEGER else number
