"""Every property that ppneo reads or writes, declared once.

Reading from Neo4j, validation, fingerprints, the JSON plan, the checks of edits, writing and the manual's tables all
follow from the three tables here: `INPUTS`, `LINK_INPUTS` and `RESULTS`. CONTRIBUTING.md walks through adding one.
Labels and relationships are declared in `model.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

from ppneo.plan.model import JOB, Kind, Link
from ppneo.plan.times import HOUR

MOST_HOURS = 1_000_000
MOST_UNITS = 1_000_000
HOURS_IN_A_WEEK = 168
LINK_TYPES = ("FS", "SS", "FF", "SF")


class InputType(Enum):
    """What a user writes. Each says what its column in `Plan.inputs` holds."""

    TEXT = "text"
    """No column: it stays in the draft."""
    LINES = "lines of text"
    """No column either."""
    NUMBER = "number"
    """Floats, with NaN where there is neither a value nor a default."""
    HOURS = "hours"
    """Whole seconds, with 0 where there is neither a value nor a default."""
    FLAG = "true or false"
    """Booleans."""
    NOT_BEFORE = "earliest time"
    """Seconds since 1970, or -NEVER."""
    EXACT_TIME = "time"
    """Seconds since 1970, or NEVER."""
    NOT_AFTER = "latest time"
    """Seconds since 1970, or NEVER. A date means the end of that day, where for the other two it is the start."""

    @property
    def is_time(self) -> bool:
        return self in (InputType.NOT_BEFORE, InputType.EXACT_TIME, InputType.NOT_AFTER)

    @property
    def is_number(self) -> bool:
        return self in (InputType.NUMBER, InputType.HOURS)

    @property
    def is_text(self) -> bool:
        return self in (InputType.TEXT, InputType.LINES)


class Limit(NamedTuple):
    """A rule for a number."""

    allowed: str
    """For the manual."""
    is_broken: Callable[[Any], Any]
    """Takes one number or an array of them."""
    complaint: str
    """Ends the sentence "Job 'a' has work_hours -3, which ..."."""


NOT_NEGATIVE = Limit("0 or more", lambda hours: hours < 0, "is negative; use 0 or more")
NOT_HUGE = Limit(
    f"at most {MOST_HOURS:,}", lambda hours: abs(hours) > MOST_HOURS, f"is more than {MOST_HOURS:,}; use fewer"
)
SOME_UNITS = Limit(
    f"above 0 and at most {MOST_UNITS:,}",
    lambda units: (units <= 0) | (units > MOST_UNITS),
    f"is impossible; use more than 0 and at most {MOST_UNITS:,}",
)
FITS_A_WEEK = Limit(
    f"above 0 and at most {HOURS_IN_A_WEEK}",
    lambda hours: (hours <= 0) | (hours > HOURS_IN_A_WEEK),
    f"is impossible; use more than 0 and at most {HOURS_IN_A_WEEK}",
)


@dataclass(frozen=True)
class Input:
    """A property that users write."""

    name: str
    labels: Kind
    type: InputType
    meaning: str
    default: float | bool | str | None = None
    limits: tuple[Limit, ...] = ()
    affects_schedule: bool = True
    """False spares a sync from reading it."""
    can_close_cycle: bool = False
    """Whether it can change what waits for what, so that an edit of it must be checked for cycles."""
    is_common: bool = True
    """False spares a sync the cost of reading it from the many nodes that lack it."""


MADE = "ppneo_made"
"""True on a node that an import or an edit created."""
TURN_ROLE = "ppneo_turn_role"
TURN_INPUTS = ("turn", TURN_ROLE)
"""All that `improve` ever changes in a plan."""
PRIVATE = "ppneo_"
"""What the names of ppneo's own bookkeeping begin with. The manual and `ppneo edit` leave them out."""

_ANY = JOB | Kind.ROLE | Kind.PERSON | Kind.CALENDAR

INPUTS = (
    Input("id", _ANY, InputType.TEXT, "Required. Unique among jobs, among roles, among people and among calendars"),
    Input("name", _ANY, InputType.TEXT, "What people call it", affects_schedule=False),
    # Jobs
    Input("position", JOB, InputType.NUMBER, "Its place in its deliverable", can_close_cycle=True),
    Input("deadline", JOB, InputType.NOT_AFTER, "When it should be finished"),
    Input("release_at", JOB, InputType.NOT_BEFORE, "It does not start earlier"),
    Input("priority", JOB, InputType.NUMBER, "The higher goes first"),
    Input(
        "sequential",
        Kind.DELIVERABLE,
        InputType.FLAG,
        "Whether its activities run one after another",
        default=True,
        can_close_cycle=True,
    ),
    Input(
        "work_hours",
        Kind.ACTIVITY,
        InputType.HOURS,
        "How much work it is",
        default=0,
        limits=(NOT_NEGATIVE, NOT_HUGE),
    ),
    Input(
        "spent_hours",
        Kind.ACTIVITY,
        InputType.HOURS,
        "How much of that has been done",
        default=0,
        limits=(NOT_NEGATIVE, NOT_HUGE),
        can_close_cycle=True,
    ),
    Input("done", Kind.ACTIVITY, InputType.FLAG, "Whether it is finished", default=False, can_close_cycle=True),
    Input("fixed_start", Kind.ACTIVITY, InputType.EXACT_TIME, "When it should start, whatever else its role has to do"),
    Input(
        "duration_hours",
        Kind.ACTIVITY,
        InputType.HOURS,
        "Instead of `work_hours`: how long it lasts, whoever does it",
        limits=(NOT_NEGATIVE, NOT_HUGE),
        is_common=False,
    ),
    Input(
        "remaining_hours",
        Kind.ACTIVITY,
        InputType.HOURS,
        "What is left, in place of the estimate minus `spent_hours`",
        limits=(NOT_NEGATIVE, NOT_HUGE),
        is_common=False,
    ),
    Input(
        "actual_start",
        Kind.ACTIVITY,
        InputType.EXACT_TIME,
        "When it really began",
        can_close_cycle=True,
        is_common=False,
    ),
    Input(
        "actual_finish",
        Kind.ACTIVITY,
        InputType.NOT_AFTER,
        "When it really ended. It is then done, unless `done` is false",
        can_close_cycle=True,
        is_common=False,
    ),
    Input(
        "turn",
        Kind.ACTIVITY,
        InputType.NUMBER,
        "Its place in the order that [`improve`](improve.md) found. The lower goes first",
        is_common=False,
    ),
    Input(
        TURN_ROLE,
        Kind.ACTIVITY,
        InputType.TEXT,
        "The id of the candidate that `improve` chose",
        is_common=False,
    ),
    Input(
        "tie_break",
        Kind.ACTIVITY,
        InputType.NUMBER,
        "Of activities that are equal in all else, the lower goes first",
        is_common=False,
    ),
    Input(
        "ppneo_start_stamp",
        Kind.ACTIVITY,
        InputType.EXACT_TIME,
        "The `actual_start` that an edit took from the clock",
        is_common=False,
    ),
    Input(
        "ppneo_finish_stamp",
        Kind.ACTIVITY,
        InputType.EXACT_TIME,
        "The `actual_finish` that an edit took from the clock",
        is_common=False,
    ),
    # These two are numbers rather than hours, so that 0 can be told from none.
    Input(
        "work_hours_low",
        Kind.ACTIVITY,
        InputType.NUMBER,
        "One time in ten it takes fewer hours. For [forecasts](forecast.md)",
        limits=(NOT_NEGATIVE, NOT_HUGE),
        is_common=False,
    ),
    Input(
        "work_hours_high",
        Kind.ACTIVITY,
        InputType.NUMBER,
        "One time in ten it takes more",
        limits=(NOT_NEGATIVE, NOT_HUGE),
        is_common=False,
    ),
    # Roles
    Input(
        "capacity",
        Kind.ROLE,
        InputType.NUMBER,
        "How many alike people or machines it has",
        default=1,
        limits=(SOME_UNITS,),
    ),
    Input(
        "hours_per_week",
        Kind.ROLE,
        InputType.NUMBER,
        "How much each of them works. Without it, all of its calendar's hours, or else 40",
        limits=(FITS_A_WEEK,),
    ),
    Input("available_from", Kind.ROLE, InputType.NOT_BEFORE, "It does no work before then"),
    Input("available_until", Kind.ROLE, InputType.NOT_AFTER, "It does no work after that"),
    # Calendars
    Input("timezone", Kind.CALENDAR, InputType.TEXT, "An IANA name. Without it, `PPNEO_TIMEZONE`"),
    Input(
        "week",
        Kind.CALENDAR,
        InputType.LINES,
        "Days (`Mon`, `Sat,Sun`, `Mon-Fri`) and their spans",
        default="Mon-Fri 09:00-17:00",
    ),
    Input("days_off", Kind.CALENDAR, InputType.LINES, "Dates or `first..last`. They win over exceptions"),
    Input(
        "exceptions",
        Kind.CALENDAR,
        InputType.LINES,
        "A date or `first..last`, and the spans of those days instead. A later line wins",
    ),
)

LINK_INPUTS = {
    Link.DEPENDS_ON: (
        Input("type", JOB, InputType.TEXT, "Which ends it ties: `FS`, `SS`, `FF` or `SF`", default="FS"),
        Input("lag_hours", JOB, InputType.HOURS, "A wait; a negative one is a lead", default=0, limits=(NOT_HUGE,)),
        Input("elapsed", JOB, InputType.FLAG, "Whether the lag counts closed hours too", default=False),
    ),
    Link.ASSIGNED_TO: (
        Input(
            "units",
            Kind.ACTIVITY,
            InputType.NUMBER,
            "How much of the role's capacity it takes",
            default=1,
            limits=(SOME_UNITS,),
        ),
    ),
    Link.CAN_BE_DONE_BY: (
        Input(
            "work_hours",
            Kind.ACTIVITY,
            InputType.HOURS,
            "How much work it is for this candidate",
            limits=(NOT_NEGATIVE, NOT_HUGE),
        ),
    ),
}
"""The properties of relationships."""


class ResultType(Enum):
    """What ppneo writes. Each says what its column in a `Schedule` holds, by the plan's order of jobs."""

    TIME = "time"
    """Seconds since 1970, or NEVER where a job has none."""
    HOURS = "hours"
    """Seconds, or NEVER."""
    COUNT = "whole number"
    """Integers, or NEVER."""
    NUMBER = "number"
    """Whole millionths, or NEVER."""
    JOB = "id of a job"
    """Places in the plan, or -1."""
    TEXT = "text"
    """A dict from the places of the few jobs that have one."""
    TIMES = "list of times"
    """Such a dict, of lists of seconds since 1970."""
    TEXTS = "list of texts"
    """Such a dict, of lists of texts."""
    LABEL = "label"
    """Booleans."""

    @property
    def is_number(self) -> bool:
        return self in (ResultType.TIME, ResultType.HOURS, ResultType.COUNT, ResultType.NUMBER)

    @property
    def unit(self) -> int:
        """What a column of numbers is divided by, to give the values that users see."""
        return {ResultType.HOURS: HOUR, ResultType.NUMBER: 1_000_000}.get(self, 1)


@dataclass(frozen=True)
class Result:
    """A property or a label that a sync writes to jobs. `engine.results` must give a column for each."""

    name: str
    type: ResultType
    meaning: str
    in_json: bool = True
    """Whether `ppneo schedule --json` has it, under `json_key`."""

    @property
    def json_key(self) -> str:
        return self.name.lower().removeprefix(PRIVATE)


RESULTS = (
    Result("start", ResultType.TIME, "When it starts. A deliverable starts with the first job inside it"),
    Result("finish", ResultType.TIME, "When it finishes"),
    Result("due", ResultType.TIME, "When it must finish for its own and all later deadlines to be met"),
    Result("earliest_finish", ResultType.TIME, "Its finish if no role were ever busy"),
    Result(
        "latest_finish",
        ResultType.TIME,
        "The last finish that delays no project, if every role keeps its order. Deadlines play no part. "
        "Inside a deliverable with a problem, a job counts as a project",
    ),
    Result("segments", ResultType.TIMES, "Start, stop, start, stop and so on, if it is interrupted"),
    Result(
        "dependent_work_hours",
        ResultType.HOURS,
        "The remaining work of all that waits for it, however indirectly. "
        "See [how it is counted](architecture.md#counting-dependents)",
    ),
    Result("dependent_roles", ResultType.COUNT, "The roles that do that work"),
    Result("critical_path_via", ResultType.JOB, "The job before it on the path that gives `earliest_finish`"),
    Result(
        "Critical",
        ResultType.LABEL,
        "On the critical chain of its own project. Ties go by id, so a job can lack both slack and this label",
    ),
    Result(
        "late_hours",
        ResultType.HOURS,
        "How long after its own `deadline` it finishes, or after its `fixed_start` it starts",
    ),
    Result("Late", ResultType.LABEL, "It has `late_hours`", in_json=False),
    Result("chosen_role", ResultType.TEXT, "The id of the candidate that does it"),
    Result("ppneo_clash", ResultType.TEXT, "What an appointment clashes with, for the query `attention`"),
    Result(
        "ppneo_work",
        ResultType.TEXTS,
        "A role's id, its seconds of work left, and so on for each role. Only where those are not simply `work_hours` "
        "minus `spent_hours` for one role, so that a query need not work them out",
        in_json=False,
    ),
    Result("problem", ResultType.TEXT, "Why it cannot be scheduled"),
    Result("Problem", ResultType.LABEL, "It has a `problem`", in_json=False),
)

PERCENTILES = {"finish_p10": 10, "finish_p50": 50, "finish_p80": 80, "finish_p90": 90}
FORECASTS = (
    *(Result(name, ResultType.TIME, f"{share}% of the runs finish it by then") for name, share in PERCENTILES.items()),
    Result("on_time_chance", ResultType.NUMBER, "The share of the runs that meet its own `deadline`"),
    Result("criticality", ResultType.NUMBER, "The share in which it is on the critical chain of its project"),
)
"""What `ppneo forecast --write` stores on jobs. A sync neither reads nor changes these."""

# All that follows is derived from the tables.

INPUT_BY_NAME = {each.name: each for inputs in (*LINK_INPUTS.values(), INPUTS) for each in inputs}
PROPERTIES = {kind: tuple(each.name for each in INPUTS if kind in each.labels) for kind in Kind}
"""The names of the inputs of each kind of node."""
LINK_PROPERTIES = {link: tuple(each.name for each in LINK_INPUTS.get(link, ())) for link in Link}
ALL_LINK_PROPERTIES = tuple(name for names in LINK_PROPERTIES.values() for name in names)
TIMES = tuple(each.name for each in INPUTS if each.type.is_time)
FORECAST_NAMES = tuple(each.name for each in FORECASTS)
RESULT_NAMES = (*(each.name for each in RESULTS if not each.name.startswith(PRIVATE)), "partition", *FORECAST_NAMES)
"""What ppneo writes, besides `component`. A node that came with one of these names is not ppneo's."""


def scheduling_inputs(kind: Kind) -> list[str]:
    """The names of the inputs that a sync reads from one kind of node, the common ones first."""
    read = [each for each in INPUTS if kind in each.labels and each.affects_schedule]
    return [each.name for each in sorted(read, key=lambda each: not each.is_common)]
