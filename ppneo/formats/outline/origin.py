"""What an export notes about the stored plan, so that importing the file updates that plan and keeps its shape.

The notes go into columns or custom fields of their own, as text that no spreadsheet or code page changes.
"""

import re
from dataclasses import dataclass, fields
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

ID_TITLE, DETAILS_TITLE, CALENDAR_TITLE = "ppneo id", "ppneo details", "ppneo calendar"

_BRACKETED = r"\[([^][]*)\]"
_ALIAS = re.compile(rf"{_BRACKETED}(?:{_BRACKETED})? (.*)", re.DOTALL)
"""An id, perhaps a name, and a label: see `Alias.text`."""
_DETAIL = re.compile(rf"([a-z_]+)(?:={_BRACKETED}(?:{_BRACKETED})?)?\s*")
"""One word of `Origin.details`, perhaps with one or two values."""
_DAMAGED = "is not as the export wrote it; put it back, or empty it"


@dataclass(frozen=True)
class Origin:
    """The stored job or role that a task or resource was made from, and what an outline cannot say of it."""

    id: str
    deliverable: bool = False
    sequential: bool = False
    owner: str | None = None
    """The id of the role that owns the deliverable."""
    position: float | None = None
    done: bool = False
    """Whether it was done at the export, which decided the links that spell out its sequence."""
    linked: bool = False
    """Whether a link that its sequence implies is also stored as a dependency."""
    assigned: bool = False
    """Whether it had a role of its own rather than its deliverable's owner."""
    own_priority: bool = False
    """Whether it stated a priority rather than inheriting one."""
    own_calendar: bool = False
    """Whether it followed a calendar itself rather than through its role or owner."""
    own_hours: bool = False
    """Whether the role stated its hours per week."""
    duration: bool = False
    """Whether it had `duration_hours` rather than `work_hours`."""
    appointment: bool = False
    tie_break: float | None = None
    turn: float | None = None
    turn_role: str | None = None
    """The id of the candidate that `improve` chose."""
    low: float | None = None
    """Its `work_hours_low`, as the next is its `work_hours_high`."""
    high: float | None = None
    candidates: tuple[tuple[str, float | None], ...] = ()
    """The id of each role that can do it, with that role's own hours of work."""
    chosen: str | None = None
    """The id of the candidate that the file shows as assigned."""
    work: float | None = None
    """Its own `work_hours`, where the file shows those of that candidate."""

    # Only MS Project XML needs the rest. `msproject/showing.py` says why.
    own_capacity: bool = False
    hours_per_week: float | None = None
    roles: tuple[str, ...] = ()
    """For a resource that stands for a person, the ids of their roles."""
    estimate: float | None = None
    """Its estimate, where the file shows the sum of what is spent and what remains."""
    idle: float | None = None
    """How much longer the actual duration in the file is than the hours that were spent."""
    release: str | None = None
    """Its own `release_at`, where the file shows another."""
    shown_calendar: str | None = None
    """The name of a calendar that the file gives it and the plan does not. The next three are such dates."""
    shown_release: str | None = None
    shown_start: str | None = None
    shown_finish: str | None = None

    def details(self) -> str | None:
        """All but the id, such as `deliverable owner=[mason]`."""
        words = [name for name in _FLAGS if getattr(self, name)]
        values = {name: getattr(self, name) for name in (*_TEXTS, *_NUMBERS)}
        words += [f"{name}={_value(value)}" for name, value in values.items() if value is not None]
        words += [f"candidate={_value(id)}{_value(work)}" for id, work in self.candidates]
        words += [f"role={_value(id)}" for id in self.roles]
        return " ".join(words) or None


_FLAGS = [each.name for each in fields(Origin) if each.type is bool]
"""The fields that are written as a bare word when true. A new flag, text or number needs no other change here."""
_TEXTS = [each.name for each in fields(Origin) if each.type == str | None]
_NUMBERS = [each.name for each in fields(Origin) if each.type == float | None]


class Alias(NamedTuple):
    """Says which stored role or calendar a file means by `label`. It holds in every row, wherever it stands."""

    id: str
    name: str | None
    label: str

    def text(self) -> str:
        """Such as `[mason] Mason`, or `[mason2][Mason] Mason (2)` where the label is not the name."""
        name = "" if self.name == self.label else bracketed(self.name or "")
        return f"{bracketed(self.id)}{name} {self.label}"


def bracketed(text: str) -> str:
    """The text percent-encoded and in brackets.

    The brackets stop a spreadsheet from taking `007` for a number, and show where a tool has cut the text off.
    """
    return f"[{quote(text, safe=' :/')}]"


def _value(value: str | float | None) -> str:
    """A value as `Origin.details` writes it."""
    if value is None:
        return ""
    return bracketed(value if isinstance(value, str) else repr(value).removesuffix(".0"))


def _parse_number(text: str) -> float:
    try:
        number = float(unquote(text))
    except ValueError:
        raise ValueError(_DAMAGED) from None
    return int(number) if number.is_integer() else number


def parse_id(text: str) -> str:
    """An id as `bracketed` wrote it, or as somebody typed it."""
    if match := re.fullmatch(_BRACKETED, text):
        return unquote(match[1])
    if text.startswith("["):
        raise ValueError(_DAMAGED)
    return text


def parse_origin(id: str, details: str) -> Origin:
    """Read back what `Origin.details` wrote."""
    if _DETAIL.sub("", details):
        raise ValueError(_DAMAGED)
    values: dict[str, Any] = {}
    for name, value, second_value in _DETAIL.findall(details):
        if name in _FLAGS:
            values[name] = True
        elif name in _TEXTS:
            values[name] = unquote(value)
        elif name in _NUMBERS:
            values[name] = _parse_number(value)
        elif name == "candidate":
            candidate = unquote(value), _parse_number(second_value) if second_value else None
            values["candidates"] = (*values.get("candidates", ()), candidate)
        elif name == "role":
            values["roles"] = (*values.get("roles", ()), unquote(value))
        else:
            raise ValueError(_DAMAGED)
    return Origin(id, **values)


def parse_alias(text: str) -> Alias:
    """Read back what `Alias.text` wrote. No name means that the label is the name; an empty one, that it has none."""
    if not (match := _ALIAS.fullmatch(text)):
        raise ValueError(_DAMAGED)
    id, name, label = match.groups()
    if name is None:
        return Alias(unquote(id), label, label)
    return Alias(unquote(id), unquote(name) or None, label)


def distinct_labels(names: dict[str, str], reserved: tuple[str, ...] = ()) -> dict[str, str]:
    """A label for each key, unlike all others in any case: its name, or else `Name (2)`, `Name (3)`, ..."""
    taken, last_number = set(reserved), dict.fromkeys(map(str.casefold, names.values()), 1)
    labels = {}
    for key, name in names.items():
        label = name
        while label.casefold() in taken:
            last_number[name.casefold()] += 1
            label = f"{name} ({last_number[name.casefold()]})".lstrip()
        taken.add(label.casefold())
        labels[key] = label
    return labels
