"""The tables that other tools export. Each sample has the tool's own titles and ways of writing values."""

import csv
import io
import re
from datetime import date

import openpyxl
import pytest
from openpyxl.styles import Alignment

import ppneo
from ppneo.formats import limits
from tests.support.projects import dates

JIRA = """\
Summary,Issue key,Issue id,Status,Priority,Assignee,Resolved,Due date,Original estimate,Remaining Estimate,\
Time Spent,Outward issue link (Blocks),Outward issue link (Blocks),Inward issue link (Blocks),Parent,Labels,Labels
Sketch,OP-2,502,Done,Low,Zoë,25/Feb/27 3:10 PM,,7200,0,7200,OP-3,OP-4,,501,a,b
Wire,OP-3,503,In Progress,Highest,Zoë,,16/Mar/27 12:00 AM,36000,14400,28800,OP-4,OP-1,OP-2,501,,
Check,OP-4,504,Awaiting parts,Odd,"Lee, Temp",,,3600,3600,,,,ELSE-9,501,,
Lamp,OP-1,501,To Do,Medium,Zoë,,,,,,,,,,,
"""
ASANA = """\
Task ID,Created At,Completed At,Name,Assignee,Start Date,Due Date,Parent task,Blocked By (Dependencies),Effort
71,2027-01-20,2027-02-24,"Rent, sign",Zoë,2027-02-15,2027-02-19,,,Small
72,2027-01-20,,Paint,Zoë,2027-03-02,2027-03-03,,"Rent, sign",Large
73,2027-01-20,,Tidy up,,,,Paint,,
74,2027-01-20,,Move,Temp,2027-03-03,2027-03-03,,"Rent, sign, Paint",
75,2027-01-20,,Tidy up,,,,Move,,
"""
PLANNER = """\
Task ID,Task Name,Bucket Name,Progress,Priority,Assigned To,Created Date,Start Date,Due Date,Completed Date
x-1,Invite,Before,Completed,Low,Zoë,01/20/2027,02/01/2027,02/03/2027,02/02/2027
x-2,Cook,Day,Not started,Medium,"Lee, Temp;Zoë",01/20/2027,03/02/2027,03/02/2027,
x-3,Shop,Day,In progress,Important,Zoë,01/20/2027,03/02/2027,03/03/2027,
"""
MONDAY = """\
Launch
Build
Name,Subitems,Owner,Status,Timeline - Start,Timeline - End,Dependent On,Item ID (auto generated)
Design,,Zoë,Done,2027-02-22,2027-02-24,,11
Site,"Pages, Shop",Zoë,Working on it,2027-03-01,2027-03-15,Design,12
Subitems,Name,Owner,Status,Planned Effort,Item ID (auto generated)
,Pages,Zoë,Working on it,4,13
,Shop,Temp,,16,14
,,,,2027-02-22,2027-03-15

Sell
Name,Subitems,Owner,Status,Timeline - Start,Timeline - End,Dependent On,Item ID (auto generated)
Advertise,,"Zoë, Temp",Stuck,2027-03-02,2027-03-02,"Design, Site",15
"""
SMARTSHEET = """\
Task Name,Duration,Start,Finish,Predecessors,Assigned To,% Allocation,Status,Comments
Pour,1d,03/01/27,03/01/27,,Zoë,50%,In Progress,
,,,,,,,,
Sweep,1d 4h,03/01/27,03/02/27,,Zoë,50%,Not Started,
Cure,e2d,03/02/27,03/04/27,3,,,Not Started,
Ready,~0,03/15/27,03/15/27,"1, 4FS +1d",,,,
"""
GANTTPROJECT = """\
ID,Name,Begin date,End date,Duration,Completion,Coordinator,Predecessors,Outline number,Resources,Assignments,Priority
4,Shed,2/25/27,3/16/27,14,1,,,1,,,1
0,"  Dig",2/25/27,2/26/27,2,100,Zoë,,1.1,Zoë,0:100.00,1
1,"  Floor",3/1/27,3/2/27,2,0,,0,1.2,Zoë;Temp,0:50.00;1:100.00,3
2,"  Walls",3/1/27,3/2/27,2,0,,1-SS,1.3,Zoë,0:50.00,2
3,"  Roof",3/15/27,3/16/27,2,0,,1-FS>P-1D;2-FF=P2D,1.4,Temp,1:100.00,1


ID,Name,Default role,e-mail,Phone
0,Zoë,Default:0,,
1,Temp,Default:0,,
"""
MS_PROJECT = """\
ID,Active,Task Mode,Name,Duration,Start,Finish,Predecessors,Outline Level,% Complete,Resource Names
1,Yes,Auto Scheduled,Dig,2 days,2/25/27,2/26/27,,1,100%,Zoë
2,Yes,Auto Scheduled,Lay,4 days?,3/1/27,3/4/27,1,1,25%,"Zoë,Sand[2 t],Hire[$90.00]"
3,No,Auto Scheduled,Test,9 days,3/5/27,3/17/27,2,1,0%,
4,Yes,Auto Scheduled,Fill,1 day,3/5/27,3/5/27,3,1,0%,
5,Yes,Auto Scheduled,Plant,1 day,3/15/27,3/15/27,4,1,0%,
"""
SAMPLES = {
    "Jira": (JIRA, {"OP-1": "01 09:00 - 01 14:00", "OP-3": "01 09:00 - 01 13:00", "OP-4": "01 13:00 - 01 14:00"}),
    "Asana": (ASANA, {"72:own-work": "02 09:00 - 03 17:00", "74:own-work": "04 09:00 - 04 17:00", "71": None}),
    "Microsoft Planner": (PLANNER, {"x-1": None, "x-3": "02 09:00 - 03 17:00", "x-2": "04 09:00 - 04 17:00"}),
    "monday.com": (MONDAY, {"12": "01 09:00 - 02 17:00", "13": "01 09:00 - 01 13:00", "15": "03 09:00 - 03 17:00"}),
    "Smartsheet": (SMARTSHEET, {"2": "01 09:00 - 02 13:00", "3": "02 13:00 - 04 13:00", "4": "05 13:00 - 05 13:00"}),
    "GanttProject": (GANTTPROJECT, {"0": None, "2": "01 09:00 - 02 17:00", "3": "15 09:00 - 16 17:00"}),
    "MS Project": (MS_PROJECT, {"2": "02 09:00 - 04 17:00", "4": "05 09:00 - 05 17:00", "5": "15 09:00 - 15 17:00"}),
}
"""Each tool's sample, and some of its dates from 1 March 2027."""


@pytest.mark.parametrize("tool", SAMPLES)
def test_a_tool_is_recognised_and_its_table_scheduled(saved, read, tool):
    text, expected = SAMPLES[tool]
    file = saved(text, "plan.csv")
    assert f"a table from {tool}." in read(file).notes
    assert dates(file).items() >= expected.items()


def _in_words(cell):
    """A sample's date as `Mon 1 March 2027`."""
    if match := re.fullmatch(r"(\d+)/(\d+)/(?:20)?27", cell):
        return f"{date(2027, int(match[1]), int(match[2])):%a %d %B %Y}"
    if re.fullmatch(r"2027-\d\d-\d\d", cell):
        return f"{date.fromisoformat(cell):%d.%m.%Y}"
    return re.sub(r"(\d+)/(\w{3})/27", r"\2 \1, 2027", cell)


@pytest.mark.parametrize("tool", SAMPLES)
@pytest.mark.parametrize(
    ("separator", "encoding", "case"),
    [(";", "cp1252", str.upper), ("\t", "utf-16", str.lower), ("|", "utf-8-sig", str)],
)
def test_encodings_separators_cases_and_dates_change_nothing(saved, read, tool, separator, encoding, case):
    text, _ = SAMPLES[tool]
    variant = io.StringIO()
    for row in csv.reader(io.StringIO(text)):
        is_header = not {"Name", "Summary", "Task Name"}.isdisjoint(row)
        words = ("Done", "Completed", "Highest", "Important", "Yes", "No", "4 days?")
        cells = [case(cell) if is_header or cell in words else _in_words(cell) for cell in row]
        csv.writer(variant, delimiter=separator).writerow(cells)
    plain, changed = read(saved(text, "plan.csv")), read(saved(variant.getvalue(), "plan.csv", encoding))
    assert (changed.nodes, changed.links) == (plain.nodes, plain.links)


def test_jira(sheet):
    plan = sheet(JIRA)
    assert plan.nodes["OP-2"].items() >= {"done": True, "actual_finish": "2027-02-25T15:10:00"}.items()
    wire = {"work_hours": 10, "spent_hours": 8, "remaining_hours": 4, "priority": 2, "deadline": "2027-03-16"}
    assert plan.nodes["OP-3"].items() >= wire.items()
    waits = {(link[0], link[2]) for link in plan.links if link[1] == "DEPENDS_ON"}
    assert waits == {("OP-3", "OP-2"), ("OP-4", "OP-2"), ("OP-4", "OP-3")}
    assert ("OP-4", "ASSIGNED_TO", "role:Lee, Temp") in plan.links
    for words in ("'Awaiting parts' was read as not done", "not in the file", "own subtasks: 1", "priorities other"):
        assert words in plan.notes


def test_a_column_that_is_named_in_jira_is_not_in_seconds(sheet):
    assert sheet("Issue key,Summary,Points", "A-1,a,3", columns="Points=Work").nodes["A-1"]["work_hours"] == 3


def test_a_parent_whose_subtasks_have_estimates_is_reported(sheet):
    plan = sheet("Issue key,Summary,Original estimate,Parent key", "A-1,a,7200,", "A-2,b,3600,A-1")
    assert "estimates of tasks whose subtasks have their own: 1" in plan.notes


def test_of_parents_with_one_name_the_nearest_above_is_meant(sheet):
    plan = sheet("Name,Days,Parent", "Test,,", "a,1,Test", "Test,,", "b,1,Test")
    assert {link for link in plan.links if link[1] == "PRODUCES"} == {("2", "PRODUCES", "1"), ("4", "PRODUCES", "3")}


def test_ganttproject_has_loads_coded_priorities_and_its_own_links(sheet):
    plan = sheet(GANTTPROJECT)
    assert [plan.nodes[id]["priority"] for id in "012"] == [0, -2, 1]
    assert (plan.nodes["0"]["actual_start"], plan.nodes["0"]["actual_finish"]) == ("2027-02-25", "2027-02-26")
    assert plan.links >= {
        ("1", "ASSIGNED_TO", "role:Zoë", 0.5),
        ("3", "DEPENDS_ON", "1", "FS", -8),
        ("3", "DEPENDS_ON", "2", "FF", 16),
    }


def test_stored_starts_hold_after_a_done_milestone_and_after_an_unknown_holiday(saved):
    lines = [
        "ID,Name,Begin date,End date,Duration,Completion,Predecessors",
        "0,Signed,2027-03-02,2027-03-02,0,100,",
        "1,Over a holiday,2027-03-02,2027-03-04,2,0,0",
        "2,After it,2027-03-05,2027-03-05,1,0,1",
    ]
    days = dates(saved("\n".join(lines), "plan.csv"))
    assert (days["1"][:8], days["2"]) == ("02 09:00", "05 09:00 - 05 17:00")


def test_a_manual_task_that_overrules_its_link_is_reported(sheet):
    rows = "1,Auto Scheduled,a,3d,2027-03-01,2027-03-03,", "2,Manually Scheduled,b,1d,2027-03-02,2027-03-02,1"
    assert "earlier than their links allow: 1" in sheet("ID,Task Mode,Name,Duration,Start,Finish,After", *rows).notes


def test_a_material_is_no_worker(sheet):
    plan = sheet(MS_PROJECT)
    assert [id for id, node in plan.nodes.items() if node["label"] == "Role"] == ["role:Zoë"]
    assert "('Sand', 'Hire'): 2" in plan.notes


def test_a_bare_number_is_a_quantity_unless_the_name_also_works(sheet):
    plan = sheet("Name,Days,Resources", "a,1,Nails[200];Fitter[0.5];Crew[1];Temp [agency]", "b,1,Crew")
    assert {link[2:] for link in plan.links if link[:2] == ("1", "ASSIGNED_TO")} == {
        ("role:Fitter", 0.5),
        ("role:Crew",),
        ("role:Temp [agency]",),
    }


def book_of(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(text.splitlines()):
            sheet.append([cell or None for cell in row])
    book.save(path)
    return path


def test_the_export_wizard_has_three_sheets(tmp_path, read):
    path = book_of(
        tmp_path / "plan.xlsx",
        Assignment_Table="Task Name,Resource Name,% Work Complete,Work,Units\n"
        "Paint,Crew,0.5,32h,200%\nPaint,Zoë,0.5,8h,100%\nPaint,Gloss,0,5 l,5 l\nCheck,Zoë,0,4h,50%\n"
        'Check,Temp,0,8h,100%\nGuard,Crew,0,"1,040h",100%\nGone,Temp,0,1h,100%',
        Resource_Table="ID,Name,Type,Max Units\n0,,Work,100%\n1,Crew,Work,300%\n2,Zoë,Work,100%\n3,Gloss,Material,",
        Task_Table="ID,Task Mode,Name,Duration\n1,,Paint,2 days\n2,,Check,1 day\n3,,Check,1 day\n4,,Guard,130 days",
    )
    plan = read(path)
    assert {link for link in plan.links if link[1] == "ASSIGNED_TO"} == {
        ("1", "ASSIGNED_TO", "role:Crew", 2),
        ("1", "ASSIGNED_TO", "role:Zoë", 0.5),
        ("2", "ASSIGNED_TO", "role:Zoë", 0.5),
        ("3", "ASSIGNED_TO", "role:Temp"),
        ("4", "ASSIGNED_TO", "role:Crew"),
    }
    assert plan.nodes["role:Crew"]["capacity"] == 3
    assert (plan.nodes["1"]["work_hours"], plan.nodes["1"]["spent_hours"]) == (40, 20)
    assert "not in the file: 1" in plan.notes


def test_an_error_in_another_sheet_names_it(tmp_path, read):
    path = book_of(
        tmp_path / "x.xlsx", Plan="Name,Duration\na,1d", Who="Task Name,Resource Name,Work,Units\na,Temp,x,1"
    )
    with pytest.raises(ppneo.PpneoError, match="sheet 'Who', row 2: Work 'x' is no length"):
        read(path)


@pytest.mark.parametrize("shown_by", ["groups", "indents"])
def test_a_workbook_shows_its_outline_by_format(tmp_path, read, shown_by):
    path = book_of(tmp_path / "x.xlsx", Plan="Primary,Duration,Predecessors,Assigned To\nAll,2d\nSome,1d\na,1d\nb,1d")
    book = openpyxl.load_workbook(path)
    for row, depth in {3: 1, 4: 2, 5: 1}.items():
        if shown_by == "groups":
            book["Plan"].row_dimensions[row].outlineLevel = depth
        else:
            book["Plan"].cell(row, 1).alignment = Alignment(indent=depth)
    book.save(path)
    assert read(path).links >= {("2", "PART_OF", "1"), ("3", "PRODUCES", "2"), ("4", "PRODUCES", "1")}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["Issue key,Summary,Parent", *(f"A-{n},a,A-{n + 1}" for n in range(1002))], "deeper than the limit"),
        (["Name,Days", *(" " * 2 * n + "a,1" for n in range(1002))], "deeper than the limit"),
        (["Issue key,Summary,Parent", "A-1,a,A-2", "A-2,b,A-1"], "row 3: Parent is a task inside this one"),
    ],
    ids=["parents", "indents", "a circle"],
)
def test_an_outline_that_is_too_deep_is_refused(sheet, lines, words):
    with pytest.raises(ppneo.PpneoError, match=words):
        sheet(*lines)


def test_the_limit_on_rows_holds_for_each_sheet(tmp_path, read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TASKS", 5)
    path = book_of(tmp_path / "x.xlsx", Plan="Name,Duration\na,1d", Who="Task Name,Resource Name,Units" + "\na,b,1" * 9)
    with pytest.raises(ppneo.PpneoError, match="limit of 5 rows"):
        read(path)
