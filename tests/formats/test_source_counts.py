import pytest

from ppneo.formats.msproject.source_counts import Counts, count_source
from tests.support.projects import after, assignment, project, task, xml

PRIMAVERA = xml("APIBusinessObjects", xml("Project", "<Activity/>" * 3, "<Relationship/>" * 2, "<ResourceAssignment/>"))
PLANNER = """<project mrproject-version="2">
  <tasks><task><task/><task><predecessors><predecessor/><predecessor/></predecessors></task></task></tasks>
  <allocations><allocation/></allocations>
</project>"""
XER = "ERMHDR\t8.4\r\n" + "".join(
    f"%T\t{table}\r\n%F\tid\r\n" + "%R\t1\r\n" * rows
    for table, rows in {"PROJWBS": 5, "TASK": 3, "TASKPRED": 2, "TASKRSRC": 1}.items()
)
MPX = 'MPX;Project;4.0;ANSI\n70;Dig\n71;"A note\n70;that goes on"\n75;1\n70;Pour\n70;Cure\n'
PROJECTLIBRE = "\xac\xed@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@" + project(
    task(1), task(2, 8, after(1)), task(3, 8, after(2)), assignments=[assignment(1, 1, 8), assignment(2, -65535, 8)]
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (PRIMAVERA, Counts(3, 2, 1)),
        (PLANNER, Counts(3, 2, 1)),
        (XER, Counts(3, 2, 1)),
        (MPX, Counts(3, 0, 1)),
        (PROJECTLIBRE, Counts(3, 2, 1)),
        ("\xd0\xcf\x11\xe0", Counts()),
    ],
    ids=["pmxml", "planner", "xer", "mpx", "pod", "mpp"],
)
def test_a_source_is_counted_without_mpxj(saved, text, expected):
    assert count_source(saved(text, "plan", "latin-1")) == expected
