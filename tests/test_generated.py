"""The public Cypher and the manual's tables say what their sources say."""

import pytest

from ppneo.bundled import CYPHER
from scripts.generated import ROOT, TABLE, as_they_should_be, manuals_tables

FILES = as_they_should_be()


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_it_is_up_to_date(file):
    assert file.read_text("utf-8") == FILES[file], "run scripts/generate"


def test_every_public_statement_has_a_template_and_is_plain_cypher():
    for file in [*(CYPHER / "edits").glob("*.cypher"), *(CYPHER / "queries").glob("*.cypher")]:
        assert file in FILES, "write it in cypher/templates/, and run scripts/generate"
        assert "@" not in FILES[file]


def test_the_manual_has_every_table():
    pages = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert {found["name"] for found in TABLE.finditer(pages)} == manuals_tables().keys()
