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

import ppneo
from ppneo.formats.findings import Findings
from ppneo.formats.msproject.calendars import Calendars
from ppneo.formats.msproject.fields import LAG_UNITS_IN_AN_HOUR, LINK_TYPES, Fields
from ppneo.formats.outline.hours import Hours
from ppneo.formats.safe_xml import read_xml

MINUTE = timedelta(minutes=1)
UNEXPLAINED = "UNEXPLAINED"


@dataclass
class Comparison:
    tasks: dict[str, Fields]
    parents: dict[str, str]
    ours: dict[str, tuple]
    now: datetime
    hours: Hours
    contoured: set[str]
    second_opinion: dict[str, tuple]

    def counted(self):
        return [uid for uid, task in self.tasks.items() if uid not in self.parents.values() and is_plain(task)]

    def stored(self, uid):
        return self.tasks[uid].time("Start"), self.tasks[uid].time("Finish")

    def agrees(self, uid):
        return same(self.ours[uid], self.stored(uid))

    def explain(self, uid):
        causes = {
            "is stored before the project's start, and nothing is scheduled before now": self.is_before_now,
            "is started or manual, so its stored dates do not follow from the plan": self.is_history,
            "is as late as possible or levelled, which has no counterpart": self.is_held_back,
            "is split, which has no counterpart": self.is_split,
            "is stale: stored later than its links ask, with no constraint": self.is_adrift,
        }
        for why, is_cause in causes.items():
            if cause := self.upstream(uid, is_cause):
                return f"it {why}" if cause == uid else f"it follows UID {cause}, which {why}"
        if same(self.ours[uid], self.second_opinion.get(uid, (None, None))):
            return "the stored dates are stale: MPXJ's scheduler gives ours"
        return UNEXPLAINED

    def is_before_now(self, uid):
        return self.stored(uid)[0] < self.now

    def is_history(self, uid):
        return not is_plain(self.tasks[uid])

    def is_held_back(self, uid):
        return self.tasks[uid].whole("ConstraintType") == 1 or self.tasks[uid].number("LevelingDelay")

    def is_split(self, uid):
        (start, finish), ours = self.stored(uid), self.ours[uid]
        return uid in self.contoured and start == ours[0] and finish > ours[1]

    def is_adrift(self, uid):
        """By the file's own dates, each link has more working time to spare than its lag."""
        task, links = self.tasks[uid], list(self.tasks[uid].all("PredecessorLink"))

        def spare(link):
            type, other = LINK_TYPES[link.whole("Type", 1)], self.stored(link.text("PredecessorUID"))
            gap = self.hours.between(other[type[0] == "F"], self.stored(uid)[type[1] == "F"])
            return gap and gap - link.number("LinkLag") / LAG_UNITS_IN_AN_HOUR

        is_free = uid not in self.parents and not task.whole("ConstraintType")
        return (
            is_free and links and all(link.text("PredecessorUID") in self.tasks and spare(link) > 0 for link in links)
        )

    def upstream(self, uid, is_cause):
        """The nearest task with a cause among this one and all that it waits for, if its own dates differ."""
        waited_for = [uid]
        for each in waited_for:
            if (
                each not in self.parents.values()
                and all(self.stored(each))
                and not self.agrees(each)
                and is_cause(each)
            ):
                return each
            found = [inner for inner, parent in self.parents.items() if parent == each]
            while each:
                found += [link.text("PredecessorUID") for link in self.tasks[each].all("PredecessorLink")]
                each = self.parents.get(each)
            waited_for += [other for other in found if other in self.tasks and other not in waited_for]
        return None


def is_plain(task):
    started = task.number("PercentComplete") or task.time("ActualStart") or task.hours("ActualDuration")
    return not started and not task.flag("Manual")


def same(one, other):
    return all(a and b and abs(a - b) < MINUTE for a, b in zip(one, other, strict=True))


def compare(path, ask_mpxj):
    project = Fields(read_xml(path))
    now = project.time("StartDate")
    jobs = ppneo.schedule(path, now=now, prefix="", ignore_roles=True)
    ours = {job["id"]: tuple(job[end] and job[end].replace(tzinfo=None) for end in ("start", "finish")) for job in jobs}
    tasks = {task.text("UID"): task for task in project.all("Tasks/Task") if task.text("UID") in ours}
    calendars = Calendars(project, Findings(path))
    hours = calendars.hours[calendars.default]
    contoured = {each.text("TaskUID") for each in project.all("Assignments/Assignment") if each.whole("WorkContour")}
    return Comparison(tasks, parents(tasks), ours, now, hours, contoured, mpxj_dates(path) if ask_mpxj else {})


def parents(tasks):
    found, latest = {}, {}
    for uid, task in tasks.items():
        level = task.whole("OutlineLevel")
        latest[level] = uid
        if level - 1 in latest:
            found[uid] = latest[level - 1]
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
        str(task.getUniqueID()): tuple(datetime.fromisoformat(str(end)) for end in (task.getStart(), task.getFinish()))
        for task in project.getTasks()
        if task.getStart() and task.getFinish()
    }


def report(path, comparison):
    counted = comparison.counted()
    misses = {uid: comparison.explain(uid) for uid in counted if not comparison.agrees(uid)}
    is_plain_plan = all(is_plain(task) for task in comparison.tasks.values())
    kind = "unstarted and automatic" if is_plain_plan else "with started or manual tasks"
    print(f"{path.name} ({kind}): {len(counted) - len(misses)} of {len(counted)}")
    for uid, why in misses.items():
        print(f"  UID {uid}: stored {span(comparison.stored(uid))}, ours {span(comparison.ours[uid])}: {why}")
    return Counter({(kind, "agree"): len(counted) - len(misses), (kind, "count"): len(counted)})


def span(ends):
    return " to ".join(f"{end:%Y-%m-%d %H:%M}" if end else "none" for end in ends)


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
