"""MS Project XML for tests. A project starts on Monday 2027-03-01, and works 08:00-12:00 and 13:00-17:00."""

import faulthandler
from xml.sax.saxutils import escape

import pytest

import ppneo
from tests.support.processes import ROOT, need

MONDAY = "2027-03-01T08:00:00"
SHARED = ROOT.parent / "shared" / "data" / "msproject"
needs_shared_data = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data/msproject is absent")

# The codes and units of the file format.
LINK_TYPES = ["FF", "FS", "SF", "SS"]
SHOWN_IN_DAYS = 7
TENTHS_OF_A_MINUTE_IN_AN_HOUR = 600


def xml(tag, *inner, **children):
    """An element. Each keyword becomes a child that holds text, and `inner` is XML that follows those."""
    fields = "".join(f"<{name}>{escape(str(value))}</{name}>" for name, value in children.items())
    return f"<{tag}>{fields}{''.join(inner)}</{tag}>"


def task(uid, hours=8, *inner, **fields):
    usual = {"UID": uid, "ID": uid, "Name": f"Task {uid}", "OutlineLevel": 1, "Duration": f"PT{hours}H0M0S"}
    return xml("Task", *inner, **usual | {"DurationFormat": SHOWN_IN_DAYS} | fields)


def after(uid, type="FS", hours=0, **fields):
    """A task's link to its predecessor, with a lag in working hours."""
    usual = {"PredecessorUID": uid, "Type": LINK_TYPES.index(type), "LinkLag": hours * TENTHS_OF_A_MINUTE_IN_AN_HOUR}
    return xml("PredecessorLink", **usual | {"LagFormat": SHOWN_IN_DAYS} | fields)


def resource(uid, **fields):
    return xml("Resource", **{"UID": uid, "ID": uid, "Name": f"Resource {uid}", "Type": 1} | fields)


def assignment(task, resource, hours, **fields):
    return xml("Assignment", TaskUID=task, ResourceUID=resource, Work=f"PT{hours}H0M0S", **fields)


def times(*spans):
    """Working times, from pairs of whole hours."""
    each = (xml("WorkingTime", FromTime=f"{start:02}:00:00", ToTime=f"{stop:02}:00:00") for start, stop in spans)
    return xml("WorkingTimes", *each)


def period(first, last=None):
    return xml("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last or first}T23:59:00")


def exception(first, last=None, *inner, **fields):
    """Days that differ from the week: days off, or with `times(...)` inside, days of other hours."""
    return xml("Exception", period(first, last), *inner, **{"DayWorking": len(inner), "Type": 1} | fields)


def standard(*inner):
    """The Standard calendar, with any further XML inside it."""
    working = [xml("WeekDay", times((8, 12), (13, 17)), DayType=day, DayWorking=1) for day in range(2, 7)]
    weekend = [xml("WeekDay", DayType=day, DayWorking=0) for day in (1, 7)]
    return xml("Calendar", xml("WeekDays", *working, *weekend), *inner, UID=1, Name="Standard", IsBaseCalendar=1)


def project(*tasks, calendars=None, resources=(), assignments=()):
    """The text of a whole file."""
    parts = {
        "Calendars": calendars or [standard()],
        "Tasks": tasks,
        "Resources": resources,
        "Assignments": assignments,
    }
    text = xml("Project", *(xml(tag, *inner) for tag, inner in parts.items()), StartDate=MONDAY, CalendarUID=1)
    return '<?xml version="1.0"?>' + text.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">')


def dates(path, now=MONDAY, **options):
    """Each job's start and finish as 'DD HH:MM', by its id without the prefix."""
    jobs = ppneo.schedule(path, now=now, prefix="", **options)
    return {job["id"]: job["start"] and f"{job['start']:%d %H:%M} - {job['finish']:%d %H:%M}" for job in jobs}


def java(name):
    """One of MPXJ's classes, in a Java that runs inside this process. The test needs the fixture `full_java`."""
    import jpype
    import mpxj  # noqa: F401

    need("java", "JAVA_HOME")
    if not jpype.isJVMStarted():
        faulthandler.disable()  # The JVM handles its own segmentation faults.
        jpype.startJVM("-XX:TieredStopAtLevel=1", "-Xrs", interrupt=False)
    return jpype.JClass(f"org.mpxj.{name}")


def in_mpxj(path):
    """The file as MPXJ reads it."""
    return java("reader.UniversalProjectReader")().read(str(path))
