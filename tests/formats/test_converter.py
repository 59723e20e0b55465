import pytest

import ppneo
from ppneo.formats.msproject import converter
from tests.support.processes import need
from tests.support.projects import MONDAY, after, in_mpxj, java, project, task

pytestmark = pytest.mark.usefixtures("full_java")

DAYS = {"Task 1": (1, 5), "Task 2": (8, 9)}


def days(path):
    need("java", "JAVA_HOME")
    jobs = ppneo.schedule(path, now=MONDAY)
    return {job["name"]: (job["start"].day, job["finish"].day) for job in jobs if job["kind"] == "Activity"}


def test_primavera_and_a_link_that_mpxj_loses(saved, read, tmp_path):
    plan = in_mpxj(saved(project(task(1, 40), task(2, 16, after(1)))))
    for each in plan.getTasks():
        each.setRemainingDuration(each.getDuration())
    java("primavera.PrimaveraXERFileWriter")().write(plan, str(tmp_path / "shed.xer"))
    assert days(tmp_path / "shed.xer") == DAYS

    lines = (tmp_path / "shed.xer").read_text("cp1252").splitlines()
    first_link = lines.index("%T\tTASKPRED") + 2
    link = dict(zip(lines[first_link - 1].split("\t"), lines[first_link].split("\t"), strict=True))
    lines.insert(first_link, "\t".join((link | {"task_pred_id": "98", "pred_task_id": "99"}).values()))
    notes = read(saved("\n".join(lines), "lossy.xer")).notes
    assert ("links that MPXJ lost in converting the file: 1" in notes, notes.count("MPXJ lost")) == (True, 1)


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
        days(saved("ERMHDR", "shed.xer"))
