import csv
import io
from datetime import date, datetime

import openpyxl
import pytest

import ppneo
from ppneo.bundled import EXAMPLES
from tests.support.projects import dates

CAFE = EXAMPLES / "cafe.csv"


@pytest.fixture
def workbook(tmp_path):
    def save(*rows, formats=()):
        book = openpyxl.Workbook()
        book.active.append(["Read me first"])
        plan = book.create_sheet("Plan")
        for row in rows:
            plan.append(row)
        for cell, format in formats:
            plan[cell].number_format = format
        book.save(tmp_path / "plan.xlsx")
        return tmp_path / "plan.xlsx"

    return save


def dependencies(plan):
    return {(link[0], *link[2:]) for link in plan.links if link[1] == "DEPENDS_ON"}


def test_the_cafe_on_office_hours():
    assert dates(CAFE) == {
        "1": "01 09:00 - 09 17:00",
        "2": "01 09:00 - 01 17:00",
        "3": "02 09:00 - 09 17:00",
        "4": "02 09:00 - 04 17:00",
        "5": "08 09:00 - 09 17:00",
        "6": "02 09:00 - 02 09:45",
        "7": "09 17:00 - 09 17:00",
    }


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_separators_encodings_and_a_title_change_nothing(saved, read, separator, encoding):
    header, *rows = csv.reader(CAFE.read_text("utf-8").splitlines())
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([["Plan, spring"], [], map(str.upper, header), *rows, [""] * 9])
    variant, plain = read(saved(text.getvalue(), "plan.csv", encoding)), read(CAFE)
    assert (variant.nodes, variant.links) == (plain.nodes, plain.links)
    assert ("--encoding" in variant.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(("name", "encoding"), [("Покрасить стены и потолок", "cp1251"), ("粉刷墙壁和天花板", "gbk")])
def test_other_code_pages_are_recognised(saved, read, name, encoding):
    assert read(saved(f"Name,Duration\n{name},1d\n", "plan.csv", encoding)).nodes["1"]["name"] == name


def test_a_code_page_in_doubt_is_asked_for(saved, read):
    file = saved("Name,Days\n壁と天井を塗る,1", "plan.csv", "cp932")
    with pytest.raises(ppneo.PpneoError, match="--encoding"):
        read(file)
    assert read(file, encoding="cp932").nodes["1"]["name"] == "壁と天井を塗る"


@pytest.mark.parametrize(
    ("text", "hours"),
    [("3d", 24), ("1,5 h", 1.5), ("2 wks?", 80), ("1d 4h", 12), ("90 min", 1.5), ("2", 16), ("1:30", 1.5), ("2ed", 48)],
)
def test_durations(sheet, text, hours):
    assert sheet("Task;Duration", f"a;{text}").nodes["1"]["work_hours"] == hours


def test_a_title_gives_the_unit_and_dates_give_a_missing_duration(sheet):
    nodes = sheet("Task,Duration (hours),Start,End", "a,3,,", "b,,2027-03-05,2027-03-08").nodes
    assert (nodes["1"]["work_hours"], nodes["2"]["work_hours"], nodes["2"]["release_at"]) == (3, 16, "2027-03-05")


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("3;8", {("3", "FS", 0), ("8", "FS", 0)}),
        ("3, 8ss", {("3", "FS", 0), ("8", "SS", 0)}),
        ("8FS+2d", {("8", "FS", 16)}),
        ("3FF-1,5 days,8", {("3", "FF", -12), ("8", "FS", 0)}),
        ("3SS+50%;3FF+1ed", {("3", "SS", 8), ("3", "FF", 24, True)}),
        ("T-1+4h", {("T-1", "FS", 4)}),
        ("Paint, twice", {("8", "FS", 0)}),
    ],
)
def test_predecessors(sheet, text, links):
    plan = sheet("ID,Name,Days,Depends on", "3,a,2,", '8,"Paint, twice",1,', "T-1,c,1,", f'z,d,1,"{text}"')
    assert dependencies(plan) == {("z", *link) for link in links}


@pytest.mark.parametrize("title", ["WBS", "#"])
def test_an_outline_by_code_keeps_the_order_of_its_rows(sheet, title):
    plan = sheet(f"{title},Name,Work,Predecessors", "1.0,a,,", "1.2,b,1,", "1.10,c,1,1.2", "2,d,1,1", "1.1,e,1,")
    assert {link[0] for link in plan.links if link[1:] == ("PRODUCES", "1")} == {"1.1", "1.2", "1.10"}
    assert dependencies(plan) == {("1.10", "1.2", "FS", 0), ("2", "1", "FS", 0)}
    assert [plan.nodes[id]["position"] for id in ("1", "1.2", "1.10", "2", "1.1")] == [1, 2, 3, 4, 5]


def test_a_damaged_utf8_file_is_not_taken_for_a_code_page(tmp_path, read):
    (tmp_path / "plan.csv").write_bytes("Name\nCafé Maître\n".encode() + b"x\x92s")
    with pytest.raises(ppneo.PpneoError, match="line 3: byte 0x92"):
        read(tmp_path / "plan.csv")


def test_an_ambiguous_date_names_the_option_that_settles_it(sheet):
    lines = "Name,Deadline,Days", "a,01/02/2027,1"
    with pytest.raises(ppneo.PpneoError, match=r"row 2: Deadline '01/02/2027'.*--date-order dmy"):
        sheet(*lines)
    assert sheet(*lines, date_order="mdy").nodes["1"]["deadline"] == "2027-01-02"
    assert sheet(*lines, "b,Sat 13/02/27").nodes["1"]["deadline"] == "2027-02-01"


@pytest.mark.parametrize(
    ("text", "expected"),
    [("2 March 2027", "2027-03-02"), ("3/22/2027 5:00 PM", "2027-03-22T17:00:00"), ("46448", "2027-03-02")],
)
def test_dates(sheet, text, expected):
    assert sheet("Name,Days,Due date", f"a,1,{text}").nodes["1"]["deadline"] == expected


def test_every_error_is_named_by_row(sheet):
    lines = "1,a,soon,,", "2,b,1d,9,", "2,c,1d,,", '4,d,"1,500",,', "5,e,1d,,March", "6,f,1,5h,,,x", "7,g,1d,1-2,"
    with pytest.raises(ppneo.PpneoError) as refusal:
        sheet("My plan", "ID,Name,Duration,Predecessors,Deadline", *lines)
    for words in (
        "row 3: Duration 'soon' is no length",
        "row 4: Predecessors '9' names",
        "row 5: '2' is also the id of row 4",
        "row 6: Duration '1,500' is ambiguous",
        "row 7: Deadline 'March' is not a date",
        "row 8: 'x' has no column",
        "row 9: Predecessors '1-2' may be a range",
    ):
        assert words in str(refusal.value)


def test_what_is_not_read_is_listed(sheet):
    plan = sheet("ID,Name,Duration,Colour", "1,a,1d,red", "2,b,1d,blue", ",Total,2d,")
    assert "column 'Colour': 2" in plan.notes
    assert "Skipped row 4" in plan.notes


def test_a_workbook_is_read_as_it_shows(workbook, read):
    rows = [[1, "a", 1.125, 0.5, date(2027, 3, 2), None], [2, 2027, "3d", 1, datetime(2027, 3, 2), 1]]
    titles = ["ID", "Task Name", "Duration", "% Complete", "Deadline", "Predecessors"]
    plan = read(workbook(["Spring"], titles, *rows, formats=[("D3", "0%"), ("D4", "0%")]))
    first, second = plan.nodes["1"], plan.nodes["2"]
    assert (first["work_hours"], first["spent_hours"], first["deadline"]) == (9, 4.5, "2027-03-02")
    assert (second["name"], second["done"], second["deadline"]) == ("2027", True, "2027-03-02T00:00:00")
    assert dependencies(plan) == {("2", "1", "FS", 0)}
    assert "sheets other than 'Plan': 1" in plan.notes


def test_a_formula_without_a_result_is_not_taken_for_nothing(workbook, read):
    with pytest.raises(ppneo.PpneoError, match="row 2: Duration is a formula with no stored result"):
        read(workbook(["Name", "Duration"], ["a", "=1+1"]))


@pytest.mark.parametrize("blank", [" ", "\xa0", "\t"])
def test_indents_are_the_outline(sheet, blank):
    plan = sheet("ID,Name,Days", "1,a,", f"2,{blank * 3}b,", f'3,"{blank * 6}c, d",1', f"4,{blank * 3}e,1", "5,f,1")
    inside = {(link[0], link[2]) for link in plan.links if link[1] in ("PART_OF", "PRODUCES")}
    assert inside == {("2", "1"), ("3", "2"), ("4", "1")}


def test_a_stray_space_is_no_indent(sheet):
    plan = sheet("ID, Name, Days", "1,a, 1", "2, b, 1", '3, "c, d", 1')
    assert [(plan.nodes[id]["name"], plan.nodes[id]["work_hours"]) for id in "123"] == [("a", 8), ("b", 8), ("c, d", 8)]


def test_start_to_due_is_the_span_of_a_task_with_no_other_length(sheet):
    nodes = sheet("Name,Work,Start,Due", "a,,2027-03-05,2027-03-08", "b,2h,2027-03-05,2027-03-08").nodes
    assert (nodes["1"]["work_hours"], nodes["1"]["deadline"], nodes["2"]["work_hours"]) == (16, "2027-03-08", 2)


def test_spellings_of_one_name_are_one_resource(sheet):
    plan = sheet("Name,Days,Owner", "a,1,Zo\u00eb Li", "b,1,ZOE\u0308\xa0LI")
    assert {link[2] for link in plan.links if link[1] == "ASSIGNED_TO"} == {"role:Zo\u00eb Li"}


def test_a_wrong_calendar_is_reported_once(sheet):
    with pytest.raises(ppneo.PpneoError) as refusal:
        sheet("Name,Days,Calendar", "a,1,Late: Mon 25:00-", "b,1,Late")
    assert [line.split(", ")[1][:5] for line in str(refusal.value).splitlines()] == ["row 2"]


def test_successors_are_links_too(sheet):
    assert dependencies(sheet("ID,Name,Days,Successors", "1,a,1,2SS+1d", "2,b,1,")) == {("2", "1", "SS", 8)}
