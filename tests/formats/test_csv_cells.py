"""However a spreadsheet splits our CSV, no field of it is a formula."""

import csv
import io
import itertools

import pytest

from ppneo.csv_cells import guarded, unguarded
from ppneo.formats.findings import Findings
from ppneo.formats.sheets.csv_file import read_csv, write_csv
from ppneo.reports.answers import as_csv

NAMES = ["Roof;=1+1;x", "Roof\t=1+1\tx", "Roof\n=1+1;x", 'Roof;"=1+1', "Roof; @SUM(1)", "=1+1\tx", "a;\0=1", "a;'=1"]


def formulas(text, separator):
    rows = csv.reader(io.StringIO(text), delimiter=separator)
    return [field for row in rows for field in row if field.lstrip(' "\0').startswith(tuple("=+-@"))]


@pytest.mark.parametrize("separator", ",;\t")
def test_no_field_is_a_formula_in_any_column(tmp_path, separator):
    rows = [[name, 1, name] for name in NAMES]
    write_csv(rows, tmp_path / "out.csv")
    assert formulas((tmp_path / "out.csv").read_text("utf-8-sig"), separator) == []
    assert formulas(as_csv("abc", [dict(zip("abc", row, strict=True)) for row in rows]), separator) == []


def test_import_gives_the_text_back(tmp_path):
    rows = [["ID", "Name"], *(["1", name] for name in NAMES)]
    write_csv(rows, tmp_path / "out.csv")
    assert read_csv(tmp_path / "out.csv", None, Findings(tmp_path)).rows == rows
    texts = ["".join(characters) for characters in itertools.product("a=';\t\" ", repeat=5)]
    assert [text for text in texts if unguarded(guarded(text)) != text] == []


def test_ordinary_cells_stay_plain(tmp_path):
    row = ["Roof - east", -2.5, None, "a,b", "3;4", "=1+1", "Roof;=1+1;x"]
    write_csv([row], tmp_path / "out.csv")
    written = '\ufeffRoof - east,-2.5,,"a,b","3;4",\'=1+1,"Roof;\'=1+1;x"\r\n'
    assert (tmp_path / "out.csv").read_bytes() == written.encode()
    answered = '"Roof - east",-2.5,"","a,b","3;4","\t=1+1","Roof;\'=1+1;x"'
    assert as_csv("abcdefg", [dict(zip("abcdefg", row, strict=True))]).splitlines()[1] == answered
