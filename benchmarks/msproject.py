"""How often ppneo's dates are those that MS Project stored, and why not where they differ.

    python -m benchmarks.msproject FILE_OR_FOLDER... [--no-mpxj] [--earlier]

Each file is read with --ignore-roles and scheduled from its project's start. A task counts if it is active, open and
no summary. It agrees if its finish is the stored one, to the minute, and in a plan that has not begun also its start.
A done task must keep its actual dates. Files that are not XML go through MPXJ.
"""

import argparse
import logging
import os
import tempfile
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import ElementTree

import ppneo
from ppneo.formats.findings import Findings
from ppneo.formats.msproject.calendars import Calendars
from ppneo.formats.msproject.converter import convert
from ppneo.formats.msproject.fields import LAG_UNITS_IN_AN_HOUR, LINK_TYPES, Fields
from ppneo.formats.outline.hours import Hours
from ppneo.formats.safe_xml import read_xml

MINUTE = timedelta(minutes=1)
UNEXPLAINED = "UNEXPLAINED"
UNDER_WAY, AUTOMATIC, MANUAL = "under way", "unstarted and automatic", "unstarted, with manual tasks"
NO_LATER_THAN = (2, 3, 5, 7)
"""The constraints that MS Project keeps to even against a link."""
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
    """What is left of an open task, and the actual dates of a done one."""
    now: datetime
    hours: Hours
    """The working hours of the project's calendar."""
    by_mpxj: dict[str, Dates]

    @cached_property
    def kind(self):
        if any(map(is_started, self.tasks.values())):
            return UNDER_WAY
        return MANUAL if any(task.flag("Manual") for task in self.tasks.values()) else AUTOMATIC

    def counted(self):
        return [uid for uid, task in self.tasks.items() if not self.is_summary(uid) and not is_done(task)]

    def done(self):
        return [uid for uid, task in self.tasks.items() if not self.is_summary(uid) and is_done(task)]

    def is_summary(self, uid):
        return uid in self.parents.values()

    def stored(self, uid):
        task = self.tasks[uid]
        return Dates(task.time("ActualStart") or task.time("Start"), task.time("ActualFinish") or task.time("Finish"))

    def agrees(self, uid):
        if self.kind == UNDER_WAY and not is_done(self.tasks[uid]):
            return same([self.ours[uid].finish], [self.stored(uid).finish])
        return same(self.ours[uid], self.stored(uid))

    def explain(self, uid):
        """Why a task's dates differ, or `UNEXPLAINED`."""
        causes = {
            "is stored before the project's start, and nothing is scheduled before now": self.is_before_now,
            "is manual, and placed in hours when its calendar is closed": self.is_placed_off_hours,
            "is manual, constrained or started, and stored earlier than its links allow": self.overrules_links,
            "is stale: stored later than its links ask, with no constraint": self.is_later_than_needed,
        }
        if not all(self.stored(uid)):
            return "the file has no dates for it"
        for why, is_cause in causes.items():
            if cause := self.nearest_cause(uid, is_cause):
                return f"it {why}" if cause == uid else f"it follows UID {cause}, which {why}"
        if same(self.ours[uid], self.by_mpxj.get(uid, Dates())):
            return "the stored dates are stale: MPXJ's scheduler gives ours"
        return UNEXPLAINED

    def is_before_now(self, uid):
        return (self.tasks[uid].time("Resume") or self.stored(uid).start) < self.now

    def is_placed_off_hours(self, uid):
        start, finish = self.stored(uid)
        is_open = self.hours.between(start, start + MINUTE) and self.hours.between(finish - MINUTE, finish)
        return self.tasks[uid].flag("Manual") and not is_open

    def overrules_links(self, uid):
        task = self.tasks[uid]
        stays_put = task.flag("Manual") or is_started(task) or task.whole("ConstraintType") in NO_LATER_THAN
        return stays_put and self.waited_for(uid) and self.ours[uid].finish > self.stored(uid).finish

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


def is_started(task):
    return task.number("PercentComplete") or task.time("ActualStart") or task.hours("ActualDuration")


def is_done(task):
    return task.number("PercentComplete") >= 100 or task.time("ActualFinish")


def same(dates, other_dates):
    """Whether both have all their dates, and those agree to the minute."""
    return all(one and other and abs(one - other) < MINUTE for one, other in zip(dates, other_dates, strict=True))


def dates_of(job):
    ends = ("actual_start", "actual_finish") if job["actual_finish"] else ("start", "finish")
    return Dates(*(job[end] and job[end].replace(tzinfo=None) for end in ends))


def compare(path, ask_mpxj, earlier=False):
    if path.suffix.lower() != ".xml":
        with tempfile.TemporaryDirectory() as folder:
            converted = Path(folder, f"{path.stem}.xml")
            project = convert(path, Findings(path))
            project.set("xmlns", "http://schemas.microsoft.com/project")
            ElementTree(project).write(converted, "UTF-8", xml_declaration=True)
            return compare(converted, ask_mpxj, earlier)
    project = Fields(read_xml(path))
    starts = [task.time("Start") for task in project.all("Tasks/Task") if earlier]
    now = min(start for start in [project.time("StartDate"), *starts] if start)
    ours = {job["id"]: dates_of(job) for job in ppneo.schedule(path, now=now, prefix="", ignore_roles=True)}
    tasks = {task.text("UID"): task for task in project.all("Tasks/Task") if task.text("UID") in ours}
    calendars = Calendars(project, Findings(path))
    return Comparison(
        tasks=tasks,
        parents=parents(tasks),
        ours=ours,
        now=now,
        hours=calendars.hours[calendars.default],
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
    counts = Counter()
    for state, uids in {"open": comparison.counted(), "done": comparison.done()}.items():
        misses = [uid for uid in uids if not comparison.agrees(uid)]
        if uids:
            print(f"{path.name} ({comparison.kind}): {len(uids) - len(misses)} of {len(uids)} {state} tasks")
        for uid in misses:
            stored, ours = as_text(comparison.stored(uid)), as_text(comparison.ours[uid])
            print(f"  UID {uid}: stored {stored}, ours {ours}: {comparison.explain(uid)}")
        group = f"{comparison.kind}, {state} tasks"
        counts.update({(group, "agree"): len(uids) - len(misses), (group, "count"): len(uids)})
    return counts


def as_text(dates):
    return " to ".join(f"{end:%Y-%m-%d %H:%M}" if end else "none" for end in dates)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--no-mpxj", dest="mpxj", action="store_false", help="ask for no second opinion")
    parser.add_argument("--earlier", action="store_true", help="start with a task that is before the project's start")
    arguments = parser.parse_args()
    os.environ["PPNEO_TIMEZONE"] = "UTC"
    logging.getLogger("ppneo").setLevel(logging.ERROR)
    files = [file for path in arguments.paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    totals = sum((report(file, compare(file, arguments.mpxj, arguments.earlier)) for file in files), Counter())
    for kind in dict.fromkeys(kind for kind, _ in totals):
        agree, count = totals[kind, "agree"], totals[kind, "count"]
        print(f"All plans {kind}: {agree} of {count}, {agree / count:.1%}")


if __name__ == "__main__":
    main()
