from datetime import UTC

import pytest

from ppneo.checking.nodes import Node, UnreadableError
from tests.support.plans import figure_2_2, house, joinery

LINK = "MATCH (a {id: 'plant'}), (b {id: 'draw'}) CREATE (a)-[:DEPENDS_ON %s]->(b)"
SHIFT = "MATCH (n {id: '%s'}) SET n.start = n.start + duration('%s'), n.finish = n.finish + duration('%s')"


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (SHIFT % ("plant", "-P1D", "-P1D"), "'plant' starts before 'design' is finished"),
        (SHIFT % ("roof", "-P1D", "-P1D"), "Role 'contractor' does 'walls' and 'roof' at once"),
        (SHIFT % ("furnish", "-P1D", "-P1D"), "has 'furnish' start before 'building' is finished"),
        (SHIFT % ("draw", "-P1D", "-P1D"), "'draw' starts before now"),
        (SHIFT % ("garden", "P0D", "P1D"), "'garden' does not finish with the last job"),
        (SHIFT % ("garden", "P1D", "P0D"), "'garden' does not start with the first job"),
        ("MATCH (n {id: 'walls'}) SET n.position = 9", "has 'walls' start before 'roof' is finished"),
        ("MATCH (n {id: 'walls'}) SET n.work_hours = 41", "'walls' gets 40 hours of work, not 41"),
        ("MATCH (n {id: 'walls'}) SET n.work_hours = 'x'", "the work_hours of 'walls' is unreadable"),
        ("MATCH (n {id: 'walls'}) SET n.done = true", "'walls' is done, yet has dates"),
        ("MATCH (n {id: 'walls'}) REMOVE n.finish", "'walls' has neither dates nor a problem"),
        ("MATCH (n {id: 'walls'}) SET n.fixed_start = date('2027-06-01')", "starts before its fixed start"),
        ("MATCH (n {id: 'house'}) SET n.release_at = '2027-01-05'", "'draw' starts before the release of 'house'"),
        ("MATCH (n {id: 'owner'}) SET n.available_until = date('2027-02-03')", "role 'owner' is not available"),
        ("MATCH (n {id: 'owner'}) SET n.available_from = date('2027-02-03')", "role 'owner' is not available"),
        ("MATCH (n {id: 'j1'}) SET n.segments = n.segments[1..]", "'j1' has segments that do not run"),
        ("MATCH (n {id: 'j1'}) REMOVE n.segments", "Role 'r' does 'j1' and 'j2' at once"),
        (LINK % ("{lag_hours: 1}"), "'plant' starts before 'draw' is finished, with 1 h of lag"),
        (LINK % ("{type: 'SS', lag_hours: 169}"), "'plant' starts before 'draw' is started"),
        (LINK % ("{type: 'FF', lag_hours: 337}"), "'plant' finishes before 'draw' is finished"),
        (LINK % ("{lag_hours: '1.000.000'}"), "a dependency of 'plant' is unreadable"),
        ("MATCH (n {id: 'draw'}) SET n.release_at = '2027-03-01T09:00[Europe]'", "release_at of 'draw' is unreadable"),
        (LINK % ("{type: 'XX'}"), "a dependency of 'plant' is unreadable"),
        ("MATCH (n {id: 'owner'}) CREATE (n)-[:FOLLOWS]->(:Calendar {id: 'c'})", "'furnish' gets 27 hours of work"),
        ("MATCH (s:Schedule) SET s.writing = true", "cut short"),
    ],
)
def test_each_violation_is_found(graph, cli, damage, words):
    graph.load(house())
    graph.load(figure_2_2())
    graph.sync()
    assert cli("check").code == 0
    graph.run(damage)
    checked = cli("check")
    assert checked.code == 1
    assert words in checked.out


def test_an_unknown_weekday_is_an_unreadable_calendar():
    row = {
        "labels": ["Calendar"],
        "values": [["id", "c"], ["week", ["Xyz 09:00-17:00"]]],
        "as_of": None,
        "writing": False,
    }
    with pytest.raises(UnreadableError, match="calendar 'c' is unreadable"):
        _ = Node(row, UTC).calendar


MOVE_TO = "MATCH (n {id: '%s'}) SET n.start = datetime('%s'), n.finish = datetime('%s')"


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("MATCH (n {id: 'racks'}) SET n.capacity = 1", "Role 'racks' has too little capacity for 'dry'"),
        (MOVE_TO % ("mount", "2027-03-02T08:00Z", "2027-03-02T14:00Z"), "Person 'foreman' does 'mount' and 'treads'"),
        ("MATCH (n {id: 'draw'}) REMOVE n.segments", "Person 'manager' does"),
        ("MATCH (n {id: 'four days'}) SET n.days_off = '2027-03-08'", "'varnish' gets 0 hours of work, not 4"),
        ("MATCH ({id: 'fit'})-[link:ASSIGNED_TO]->({id: 'helper'}) SET link.units = 0.5", "'fit' gets 18 hours"),
        ("MATCH (n {id: 'harden'}) SET n.duration_hours = 25", "'harden' gets 24 hours of work, not 25"),
        ("MATCH (n {id: 'harden'}) SET n.work_hours = 24", "both work_hours and duration_hours"),
        ("MATCH (n {id: 'mount'}) SET n.work_hours_low = 9, n.work_hours_high = 8", "is above its work_hours_high"),
        ("MATCH (n {id: 'mount'}) SET n.remaining_hours = 2", "'mount' gets 6 hours of work, not 2"),
        ("MATCH (n {id: 'cut'}) SET n.chosen_role = 'sprayer'", "'cut' is not done by one of its candidates"),
        ("MATCH (n {id: 'cut'}) SET n.chosen_role = 'joiner'", "'cut' gets 16 hours of work, not 12"),
        (
            "MATCH (n {id: 'approve'}) SET n.fixed_start = '2027-03-03T09:00'",
            "is an appointment, yet is not at its time",
        ),
        ("MATCH (n {id: 'approve'}) SET n.fixed_start = '2027-02-01T09:00'", "'approve' is done, yet has dates"),
        ("MATCH (n {id: 'approve'}) SET n.release_at = '2027-03-04'", "and no clash is reported"),
        ("MATCH (n {id: 'measure'}) SET n.actual_finish = '2027-03-02'", "'draw' start before 'measure' is finished"),
        ("MATCH (n {id: 'measure'}) SET n.actual_finish = '2027-02-01'", "finished before it started"),
        (
            "MATCH (a {id: 'treads'}), (b {id: 'measure'}) CREATE (a)-[:DEPENDS_ON {lag_hours: 4}]->(b)",
            "'treads' starts before 'measure' is finished, with 4 h of lag",
        ),
    ],
)
def test_each_violation_by_a_team_is_found(graph, damage, words):
    graph.load(joinery())
    graph.sync(now="2027-03-01")
    assert graph.violations() == []
    graph.run(damage)
    assert words in " ".join(graph.violations())
