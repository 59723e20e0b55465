import zipfile

import openpyxl
import pytest

import ppneo
from ppneo.formats import limits
from tests.support.projects import project, task

ENTITY = '<!DOCTYPE a [<!ENTITY x "xxxxxxxx"><!ENTITY y "&x;&x;&x;">]>'


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("plan.xml", f"{ENTITY}<Project>&y;</Project>", "declares XML entities"),
        ("plan.gan", f"{ENTITY}<project>&y;</project>", "declares XML entities"),
        ("plan.mpp", f"{ENTITY}<project>&y;</project>", "declares XML entities"),
        ("plan.xml", "<a>" * 100_000, "nested deeper than the limit of 50"),
        ("plan.xml", project(task(1))[:-30], "not well-formed"),
        ("plan.xml", project(), "has no tasks"),
        ("plan.csv", "Name,Level\n" + "".join(f"a,{n}\n" for n in range(1, 1003)), "row 1002: it is deeper than"),
        ("plan.csv", "Name\n" + "a\n" * 200_001, "limit of 200,000 rows"),
        ("plan.csv", "1,2\n3,4", "has no header row"),
        ("plan.csv", 'Name,Duration\n"a,1d\nb,1d', "row 2: unexpected end of data"),
        ("plan.xlsx", "Name\na", "is no readable workbook"),
        ("plan.xls", "", "save the plan as .xlsx"),
    ],
    ids=range(12),
)
def test_a_file_past_a_limit_or_of_no_use_is_refused(saved, name, text, words):
    with pytest.raises(ppneo.PpneoError, match=words):
        ppneo.schedule(saved(text, name))


def test_a_large_file_is_refused_unread(saved):
    file = saved("", "plan.csv")
    with file.open("wb") as sparse:
        sparse.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(ppneo.PpneoError, match="limit of 200 MB"):
        ppneo.schedule(file)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.mpp"])
def test_a_zip_bomb_is_refused(tmp_path, name):
    with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(20_000_000))
    with pytest.raises(ppneo.PpneoError, match="zip bomb"):
        ppneo.schedule(tmp_path / name)


def test_entities_inside_a_workbook_are_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Name"])
    book.save(tmp_path / "plain.xlsx")
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "plan.xlsx", "w") as changed:
        for name in plain.namelist():
            changed.writestr(name, plain.read(name).replace(b"<worksheet ", f"{ENTITY}<worksheet ".encode()))
    with pytest.raises(ppneo.PpneoError, match="EntitiesForbidden"):
        ppneo.schedule(tmp_path / "plan.xlsx")
