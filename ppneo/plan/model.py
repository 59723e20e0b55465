"""The labels and relationships that a plan is written in, each declared once. `properties.py` has their properties."""

from dataclasses import dataclass
from enum import IntEnum, IntFlag
from functools import cached_property


class Kind(IntFlag):
    """A node's labels. Neo4j allows several at once, so they are bits."""

    ACTIVITY = 1
    DELIVERABLE = 2
    ROLE = 4
    PERSON = 8
    CALENDAR = 16

    @cached_property
    def label(self) -> str:
        return "/".join(str(kind.name).title() for kind in self)


JOB = Kind.ACTIVITY | Kind.DELIVERABLE
SCHEDULED = JOB | Kind.ROLE
"""The kinds of node that belong to a component."""
KIND_BY_LABEL = {kind.label: kind for kind in Kind}


def id_space(kind: Kind) -> Kind:
    """The kinds of node among which an id is unique."""
    return JOB if kind in JOB else kind


class Link(IntEnum):
    """A type of relationship, as a number that fits in an array. `RELATIONSHIPS` says what each is."""

    HAS_ROLE = 0
    OWNS = 1
    ASSIGNED_TO = 2
    PRODUCES = 3
    PART_OF = 4
    DEPENDS_ON = 5
    FOLLOWS = 6
    CAN_BE_DONE_BY = 7


@dataclass(frozen=True)
class Relationship:
    source: Kind
    target: Kind
    json_key: str
    meaning: str
    is_replaced: bool = True
    """Whether an import that gives a subject any of these takes away the others that it had."""
    is_list: bool = False
    """Whether a JSON plan is written with a list of them, also where there is only one."""
    subject_is_target: bool = False
    """The subject is the end that a file describes it at. That is the source, unless this is set."""

    @property
    def subject(self) -> Kind:
        return self.target if self.subject_is_target else self.source

    @property
    def object(self) -> Kind:
        return self.source if self.subject_is_target else self.target

    def fits(self, source: Kind, target: Kind) -> bool:
        return source in self.source and target in self.target


RELATIONSHIPS = {
    Link.HAS_ROLE: Relationship(
        Kind.PERSON,
        Kind.ROLE,
        "roles",
        "Whose role it is. One person's roles compete only if that person follows a calendar",
        is_replaced=False,
        is_list=True,
    ),
    Link.OWNS: Relationship(
        Kind.ROLE,
        Kind.DELIVERABLE,
        "owner",
        "Who does its activities. Its parts have their own owners",
        subject_is_target=True,
    ),
    Link.ASSIGNED_TO: Relationship(
        Kind.ACTIVITY, Kind.ROLE, "assigned_to", "Who does this activity instead. Several do it together"
    ),
    Link.CAN_BE_DONE_BY: Relationship(
        Kind.ACTIVITY, Kind.ROLE, "candidates", "A candidate: one of these does the activity", is_list=True
    ),
    Link.PRODUCES: Relationship(Kind.ACTIVITY, Kind.DELIVERABLE, "produces", "What the activity is inside"),
    Link.PART_OF: Relationship(
        Kind.DELIVERABLE,
        Kind.DELIVERABLE,
        "part_of",
        "What the deliverable is inside. A job inside nothing is a **project**",
    ),
    Link.DEPENDS_ON: Relationship(JOB, JOB, "depends_on", "What it waits for", is_replaced=False, is_list=True),
    Link.FOLLOWS: Relationship(SCHEDULED | Kind.PERSON, Kind.CALENDAR, "calendar", "When work is done"),
}

REPLACED_LINKS = tuple(link for link, relationship in RELATIONSHIPS.items() if relationship.is_replaced)
COMPONENT_LINKS = tuple(link for link, each in RELATIONSHIPS.items() if (each.source | each.target) in SCHEDULED)
"""Those that join their two ends into one component. So does a person with a calendar, for all their roles."""
