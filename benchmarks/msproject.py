"""How often ppneo's dates are those that MS Project stored, and why not where they differ.

    python -m benchmarks.msproject FILE_OR_FOLDER... [--no-mpxj]

Each file is read with --ignore-roles and scheduled from its project's start. A task counts if it is active,
automatically scheduled, unstarted and no summary. It agrees if its start and its finish do, to the minute.
"""

import argparse
import logging
import os
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import ppneo
from ppneo.formats.findings import Findings
from ppneo.formats.msproject.calendars import Calendars
from ppneo.formats.msproject.fields import LAG_UNITS_IN_AN_HOUR, LINK_TYPES, Fields
from ppneo.formats.outline.hours import Hours
from ppneo.formats.safe_xml import read_xml

MINUTE = timedelta(minutes=1)
UNEXPLAINED = "UNEXPLAINED"
AS_LATE_AS_POSSIBLE = 1
FINISH_TO_START = 1


class Dates(NamedTuple):
    start: datetime | None = None
    finish: datetime | None = None

    def end(self, letter):
        """The date that a letter of a link's type, such as FS, stands for."""
        return self.finish if letter == "F" else self.start


@dataclass
class Comparison:
    """One file's stored dates beside ppneo's. Tasks go by their UID."""

    tasks: dict[str, Fields]
    parents: dict[str, str]
    """The summary task that each task is under, if any."""
    ours: dict[str, Dates]
    now: datetime
    hours: Hours
    """The working hours of the project's calendar."""
    contoured: set[str]
    """The tasks whose work is not spread evenly, which is how a split shows."""
    by_mpxj: dict[str, Dates]

    def counted(self):
        return [uid for uid, task in self.tasks.items() if not self.is_summary(uid) and is_plain(task)]

    def is_summary(self, uid):
        return uid in self.parents.values()

    def stored(self, uid):
        return Dates(self.tasks[uid].time("Start"), self.tasks[uid].time("Finish"))

    def agrees(self, uid):
        return same(self.ours[uid], self.stored(uid))

    def explain(self, uid):
        """Why a task's dates differ, or `UNEXPLAINED`."""
        causes = {
            "is stored before the project's start, and nothing is scheduled before now": self.is_before_now,
            "is started or manual, so its stored dates do not follow from the plan": self.is_started_or_manual,
            "is as late as possible or levelled, which has no counterpart": self.is_late_or_levelled,
            "is split, which has no counterpart": self.is_split,
            "is stale: stored later than its links ask, with no constraint": self.is_later_than_needed,
        }
        for why, is_cause in causes.items():
            if cause := self.nearest_cause(uid, is_cause):
                return f"it {why}" if cause == uid else f"it follows UID {cause}, which {why}"
        if same(self.ours[uid], self.by_mpxj.get(uid, Dates())):
            return "the stored dates are stale: MPXJ's scheduler gives ours"
        return UNEXPLAINED

    def is_before_now(self, uid):
        return self.stored(uid).start < self.now

    def is_started_or_manual(self, uid):
        return not is_plain(self.tasks[uid])

    def is_late_or_levelled(self, uid):
        task = self.tasks[uid]
        return task.whole("ConstraintType") == AS_LATE_AS_POSSIBLE or task.number("LevelingDelay")

    def is_split(self, uid):
        stored, ours = self.stored(uid), self.ours[uid]
        return uid in self.contoured and stored.start == ours.start and stored.finish > ours.finish

    def is_later_than_needed(self, uid):
        """Whether nothing constrains the task, and by the file's own dates every link has time to spare."""
        task = self.tasks[uid]
        links = list(task.all("PredecessorLink"))
        if uid in self.parents or task.whole("ConstraintType") or not links:
            return False
        return all(link.text("PredecessorUID") in self.tasks and self.has_time_to_spare(uid, link) for link in links)

    def has_time_to_spare(self, uid, link):
        """Whether the stored dates leave some working time between the link's two ends, and more than its lag."""
        predecessor_end, own_end = LINK_TYPES[link.whole("Type", FINISH_TO_START)]
        predecessor = self.stored(link.text("PredecessorUID"))
        gap = self.hours.between(predecessor.end(predecessor_end), self.stored(uid).end(own_end))
        return gap != 0 and gap > link.number("LinkLag") / LAG_UNITS_IN_AN_HOUR

    def nearest_cause(self, uid, is_cause):
        """Among this task and all that it waits for, the nearest whose own dates differ and that has the cause."""
        queue = [uid]
        for task in queue:
            has_own_dates = not self.is_summary(task) and all(self.stored(task))
            if has_own_dates and not self.agrees(task) and is_cause(task):
                return task
            queue += [other for other in self.waited_for(task) if other in self.tasks and other not in queue]
        return None

    def waited_for(self, uid):
        """The tasks right under this one, its predecessors, and those of every summary above it."""
        found = [child for child, parent in self.parents.items() if parent == uid]
        while uid:
            found += [link.text("PredecessorUID") for link in self.tasks[uid].all("PredecessorLink")]
            uid = self.parents.get(uid)
        return found


def is_plain(task):
    """Whether the task is unstarted and automatically scheduled."""
    started = task.number("PercentComplete") or task.time("ActualStart") or task.hours("ActualDuration")
    return not started and not task.flag("Manual")


def same(dates, other_dates):
    """Whether both have a start and a finish, and those agree to the minute."""
    return all(one and other and abs(one - other) < MINUTE for one, other in zip(dates, other_dates, strict=True))


def without_zone(moment):
    return None if moment is None else moment.replace(tzinfo=None)


def compare(path, ask_mpxj):
    project = Fields(read_xml(path))
    now = project.time("StartDate")
    jobs = ppneo.schedule(path, now=now, prefix="", ignore_roles=True)
    ours = {job["id"]: Dates(without_zone(job["start"]), without_zone(job["finish"])) for job in jobs}
    tasks = {task.text("UID"): task for task in project.all("Tasks/Task") if task.text("UID") in ours}
    calendars = Calendars(project, Findings(path))
    contoured = {each.text("TaskUID") for each in project.all("Assignments/Assignment") if each.whole("WorkContour")}
    return Comparison(
        tasks=tasks,
        parents=parents(tasks),
        ours=ours,
        now=now,
        hours=calendars.hours[calendars.default],
        contoured=contoured,
        by_mpxj=mpxj_dates(path) if ask_mpxj else {},
    )


def parents(tasks):
    """A task's parent is the latest task before it that is one level up in the outline."""
    found, latest_at_level = {}, {}
    for uid, task in tasks.items():
        level = task.whole("OutlineLevel")
        latest_at_level[level] = uid
        if level - 1 in latest_at_level:
            found[uid] = latest_at_level[level - 1]
    return found


def mpxj_dates(path):
    """What MPXJ's imitation of MS Project makes of the file, if it can schedule it."""
    import jpype
    import mpxj  # noqa: F401

    if not jpype.isJVMStarted():
        jpype.startJVM("-Dlog4j2.statusLoggerLevel=OFF")
    project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(str(path))
    nothing = jpype.JClass("org.mpxj.Duration").getInstance(0, jpype.JClass("org.mpxj.TimeUnit").HOURS)
    for task in project.getTasks():
        if task.getActualDuration() is None:
            task.setActualDuration(nothing)
            task.setRemainingDuration(task.getDuration())
    try:
        jpype.JClass("org.mpxj.cpm.MicrosoftScheduler")().schedule(
            project, project.getProjectProperties().getStartDate()
        )
    except jpype.JException as error:
        print(f"{path.name}: MPXJ cannot schedule it ({error})")
        return {}
    return {
        str(task.getUniqueID()): Dates(from_java(task.getStart()), from_java(task.getFinish()))
        for task in project.getTasks()
        if task.getStart() and task.getFinish()
    }


def from_java(moment):
    return datetime.fromisoformat(str(moment))


def report(path, comparison):
    """Print a file's agreement and each difference. Returns its counts, by the kind of plan."""
    counted = comparison.counted()
    differences = {uid: comparison.explain(uid) for uid in counted if not comparison.agrees(uid)}
    is_plain_plan = all(is_plain(task) for task in comparison.tasks.values())
    kind = "unstarted and automatic" if is_plain_plan else "with started or manual tasks"
    print(f"{path.name} ({kind}): {len(counted) - len(differences)} of {len(counted)}")
    for uid, why in differences.items():
        print(f"  UID {uid}: stored {as_text(comparison.stored(uid))}, ours {as_text(comparison.ours[uid])}: {why}")
    return Counter({(kind, "agree"): len(counted) - len(differences), (kind, "count"): len(counted)})


def as_text(dates):
    return " to ".join(f"{end:%Y-%m-%d %H:%M}" if end else "none" for end in dates)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--no-mpxj", dest="mpxj", action="store_false", help="ask for no second opinion")
    arguments = parser.parse_args()
    os.environ["PPNEO_TIMEZONE"] = "UTC"
    logging.getLogger("ppneo").setLevel(logging.ERROR)
    files = [file for path in arguments.paths for file in (sorted(path.glob("*.xml")) if path.is_dir() else [path])]
    totals = sum((report(file, compare(file, arguments.mpxj)) for file in files), Counter())
    for kind in dict.fromkeys(kind for kind, _ in totals):
        agree, count = totals[kind, "agree"], totals[kind, "count"]
        print(f"All plans {kind}: {agree} of {count}, {agree / count:.1%}")


if __name__ == "__main__":
    main()
