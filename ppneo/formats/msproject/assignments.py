"""Reads who is assigned to each task, and for how much of its time.

MS Project lets each resource do its own work at its own units. Here they all stay until the task ends, so one that has
less to do is on it at lower units.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.msproject.fields import ROUNDING_OF_UNITS, Fields
from ppneo.formats.msproject.resources import NOBODY, Resources
from ppneo.formats.outline.model import Assignment

_REMAINING_WORK = 1
"""A Type of TimephasedData."""


@dataclass(frozen=True)
class Share:
    """One resource's part in a task. Its hours are without overtime, which takes no working time."""

    resource: str
    units: float
    """As in the file: 1 is one person at full time."""
    work: float
    spent: float
    remaining: float | None
    is_done: bool

    def assignment(self, duration: float) -> Assignment:
        """With the units that spread its work evenly over this many hours."""
        if not duration or not self.work or math.isclose(self.work / duration, self.units, rel_tol=ROUNDING_OF_UNITS):
            return Assignment(self.resource, self.units)
        return Assignment(self.resource, self.work / duration)


class Assignments:
    """A file's assignments, by the UID of their task."""

    def __init__(self, project: Fields, resources: Resources, findings: Findings) -> None:
        self._resources, self._findings = resources, findings
        self._elements: dict[str, list[Fields]] = defaultdict(list)
        for element in project.all("Assignments/Assignment"):
            self._elements[element.text("TaskUID")].append(element)

    def shares(self, task: str) -> list[Share]:
        """The parts of the task's work resources, one for each."""
        found: dict[str, Share] = {}
        for element in self._elements[task]:
            uid = element.text("ResourceUID")
            if uid in found:
                self._findings.leave_out("second assignments of one resource to a task", harm=Harm.LOSES_WORK)
            elif uid in self._resources.by_uid:
                found[uid] = self._share(element, uid)
            elif uid not in NOBODY and uid not in self._resources.elements:
                self._findings.leave_out("assignments of resources that the file does not have", harm=Harm.LOSES_WORK)
        return list(found.values())

    def may_have_gaps(self, task: str) -> bool:
        """Whether the task's work is shaped or delayed. That is how a split shows, also on a task with no resource."""
        return any(_is_uneven(element) or _has_idle_time(element) for element in self._elements[task])

    def _share(self, element: Fields, uid: str) -> Share:
        if (units := element.number("Units") or min(self._resources.max_units[uid], 1)) < 0:
            raise ValueError(f"its assignment of resource UID {uid} has Units {units:g}; use more than 0")
        if _is_uneven(element):
            self._findings.leave_out("work contours and assignment delays (the work is spread evenly)", harm=Harm.NONE)
        if element.hours("OvertimeWork"):
            self._findings.leave_out("assignments' overtime (only their regular work takes time)", harm=Harm.NONE)
        remaining = _regular(element, "RemainingWork", "RemainingOvertimeWork")
        return Share(
            resource=uid,
            units=units,
            work=_regular(element, "Work", "OvertimeWork"),
            spent=_regular(element, "ActualWork", "ActualOvertimeWork"),
            remaining=remaining if element.text("RemainingWork") else None,
            is_done=bool(element.time("ActualFinish")) or element.number("PercentWorkComplete") >= 100,
        )


def _regular(assignment: Fields, work: str, overtime: str) -> float:
    return max(assignment.hours(work) - assignment.hours(overtime), 0)


def _is_uneven(assignment: Fields) -> bool:
    return bool(assignment.whole("WorkContour") or assignment.number("Delay") or assignment.number("LevelingDelay"))


def _has_idle_time(assignment: Fields) -> bool:
    """Whether some period of the remaining work is stated as no work. A closed day states nothing."""
    periods = (each for each in assignment.all("TimephasedData") if each.whole("Type") == _REMAINING_WORK)
    return any(period.text("Value").startswith("PT0H0M0") for period in periods)
