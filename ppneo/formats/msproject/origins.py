"""The custom text fields in which an exported task or resource keeps its stored id.

A calendar has no custom fields, so its id is noted, with its name, on the tasks and resources that follow it.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar
from xml.etree.ElementTree import Element

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.msproject.elements import add
from ppneo.formats.msproject.fields import Fields
from ppneo.formats.outline.origin import (
    CALENDAR_TITLE,
    DETAILS_TITLE,
    ID_TITLE,
    Alias,
    Origin,
    bracketed,
    parse_alias,
    parse_id,
    parse_origin,
)
from ppneo.plan.values import quote

ROUND_THE_CLOCK = "Round the clock"
"""The name of the calendar that an export gives to work that has none. Its alias has no id."""
_LONGEST_TEXT = 255

Value = TypeVar("Value")


class _Field(NamedTuple):
    """One of MS Project's text fields, with the number that it has on each kind of element."""

    name: str
    numbers: dict[str, int]


# The last text fields are the least likely to be wanted for something else.
_FIELDS = {
    CALENDAR_TITLE: _Field("Text28", {"Task": 188744014, "Resource": 205521138}),
    DETAILS_TITLE: _Field("Text29", {"Task": 188744015, "Resource": 205521139}),
    ID_TITLE: _Field("Text30", {"Task": 188744016, "Resource": 205521140}),
}
_TITLES_BY_NUMBER = {str(number): title for title, field in _FIELDS.items() for number in field.numbers.values()}


def define_fields(project: Element) -> None:
    """Give the custom fields their titles, in the project's header."""
    definitions = add(project, "ExtendedAttributes")
    for title, field in _FIELDS.items():
        for number in field.numbers.values():
            add(definitions, "ExtendedAttribute", {"FieldID": number, "FieldName": field.name, "Alias": title})


def add_origin(element: Element, origin: Origin | None, calendar: Alias, findings: Findings) -> None:
    """Fill in the fields of a Task or Resource element."""
    if origin is None:
        return
    texts = {CALENDAR_TITLE: calendar.text(), DETAILS_TITLE: origin.details(), ID_TITLE: bracketed(origin.id)}
    for title, text in texts.items():
        if text:
            if len(text) > _LONGEST_TEXT:
                findings.leave_out("ids too long for a text field, once MS Project saves them", harm=Harm.NONE)
            add(element, "ExtendedAttribute", {"FieldID": _FIELDS[title].numbers[element.tag], "Value": text})


def _looks_exported(task: Fields) -> bool:
    """Whether a task has both an id and a calendar in brackets. That shows an export whose titles a tool has lost."""
    in_brackets = (each for each in task.all("ExtendedAttribute") if each.text("Value").startswith("["))
    return {ID_TITLE, CALENDAR_TITLE} <= {_TITLES_BY_NUMBER.get(each.text("FieldID")) for each in in_brackets}


class Origins:
    """Reads the fields back. Other files use the same numbers, so ours are known by their titles or contents."""

    def __init__(self, project: Fields, keeps_ids: bool) -> None:
        definitions = project.all("ExtendedAttributes/ExtendedAttribute")
        self._titles = {each.text("FieldID"): title for each in definitions if (title := each.text("Alias")) in _FIELDS}
        if any(map(_looks_exported, project.all("Tasks/Task"))):
            self._titles = _TITLES_BY_NUMBER | self._titles
        self._keeps_ids = keeps_ids
        self._notes: dict[Fields, Origin | None] = {}
        """Several steps of the reader ask for those of the same task."""
        self.calendars: dict[str, Alias] = {}
        """The stored calendars that the elements read so far have named, by label."""

    def read(self, element: Fields) -> Origin | None:
        """The origin of a task or resource, if it has one. The calendar that it names is added to `calendars`."""
        if not self._keeps_ids:
            return None
        if calendar := self._field(element, CALENDAR_TITLE, parse_alias):
            self.calendars[calendar.label] = calendar
        return self.notes(element)

    def notes(self, element: Fields) -> Origin | None:
        """What an export noted of a task or resource, also if its id is not to be kept."""
        if element not in self._notes:
            self._notes[element] = self._parse_notes(element)
        return self._notes[element]

    def is_unwanted_person(self, resource: Fields) -> bool:
        """Whether the resource stands for a person of an export whose ids are not to be kept."""
        notes = self.notes(resource)
        return bool(notes and notes.roles) and not self._keeps_ids

    def calendar_label(self, element: Fields) -> str:
        """The name of the calendar that an exported task or resource had in the plan."""
        alias = self._field(element, CALENDAR_TITLE, parse_alias)
        return alias.label if alias else ""

    def has_other_fields(self, element: Fields) -> bool:
        """Whether the element has custom fields that are not ours."""
        return any(each.text("FieldID") not in self._titles for each in element.all("ExtendedAttribute"))

    def _parse_notes(self, element: Fields) -> Origin | None:
        if id := self._field(element, ID_TITLE, parse_id):
            return self._field(element, DETAILS_TITLE, partial(parse_origin, id)) or Origin(id)
        return None

    def _field(self, element: Fields, title: str, parse: Callable[[str], Value]) -> Value | None:
        for each in element.all("ExtendedAttribute"):
            if self._titles.get(each.text("FieldID")) == title and (text := each.text("Value")):
                try:
                    return parse(text)
                except ValueError as error:
                    raise ValueError(f"{title} {quote(text)} {error}") from None
        return None
