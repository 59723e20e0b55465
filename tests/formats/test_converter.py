import pytest

import ppneo
from ppneo.formats.msproject import converter
from tests.support.processes import need
from tests.support.projects import MONDAY, after, in_mpxj, java, project, task

pytestmark = pytest.mark.usefixtures("full_java")

GANTTPROJECT = """<?xml version="1.0" encoding="UTF-8"?>
<project name="Shed" webLink="http://" view-date="2027-03-01" version="3.2" locale="en_US">
  <calendars><day-types>
    <default-week id="1" name="default" sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>
  </day-types></calendars>
  <tasks><taskproperties/>
    <task id="0" name="Task 1" meeting="false" start="2027-03-01" duration="5" complete="0">
      <depend id="1" type="2" difference="0" hardness="Strong"/>
    </task>
    <task id="1" name="Task 2" meeting="false" start="2027-03-08" duration="2" complete="0"/>
  </tasks>
  <resources/><allocations/><vacations/>
</project>
"""
DAYS = {"Task 1": (1, 5), "Task 2": (8, 9)}


def days(path):
    need("java", "JAVA_HOME")
    jobs = ppneo.schedule(path, now=MONDAY)
    return {job["name"]: (job["start"].day, job["finish"].day) for job in jobs if job["kind"] == "Activity"}


def test_ganttproject(saved):
    assert days(saved(GANTTPROJECT, "shed.gan")) == DAYS


def test_primavera(saved, tmp_path):
    plan = in_mpxj(saved(project(task(1, 40), task(2, 16, after(1)))))
    for each in plan.getTasks():
        each.setRemainingDuration(each.getDuration())
    java("primavera.PrimaveraXERFileWriter")().write(plan, str(tmp_path / "shed.xer"))
    assert days(tmp_path / "shed.xer") == DAYS


def test_projectlibre(saved):
    serialised = "\xac\xed\0\5t\0\x051.0.0" + "\0" * 600 + "@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"
    plan = project(task(1, 40), task(2, 16, after(1)))
    assert days(saved(serialised + plan, "shed.pod", "latin-1")) == DAYS
    with_entity = plan.replace("?>", '?><!DOCTYPE a [<!ENTITY x "x">]>').replace("Task 1", "&x;")
    with pytest.raises(ppneo.PpneoError, match="Failed to parse"):
        days(saved(serialised + with_entity, "shed.pod", "latin-1"))


def test_a_file_that_mpxj_does_not_know(saved):
    need("java", "JAVA_HOME")
    with pytest.raises(ppneo.PpneoError, match=r"MPXJ cannot read .*shed\.mpp"):
        days(saved("Nothing of the kind. " * 100, "shed.mpp"))


def test_without_the_extra_the_message_names_it(saved, monkeypatch):
    monkeypatch.setattr(converter, "find_spec", lambda _: None)
    with pytest.raises(ppneo.PpneoError, match="pip install mpxj"):
        days(saved(GANTTPROJECT, "shed.gan"))
