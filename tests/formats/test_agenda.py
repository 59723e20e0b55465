"""The iCalendar export, as another library reads it."""

from datetime import UTC, datetime

import pytest
import vobject

from ppneo.formats.agenda import write_agenda


def hours(*numbers):
    return [datetime(2027, 1, 4, number, tzinfo=UTC) for number in numbers]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "agenda.ics"


def exported(file, *activities, person="Builder"):
    write_agenda(person, activities, file)
    return vobject.readOne(file.read_bytes().decode(), validate=True)


def sequences(file, *activities):
    return [int(event.sequence.value) for event in exported(file, *activities).vevent_list]


def test_any_name_can_be_written(file):
    controls = "".join(map(chr, [*range(9), *range(11, 32), *range(127, 160), 0x2028]))
    name = f"C:\\New; a,b\nEND:VEVENT{controls}屋"
    agenda = exported(file, (name, name, hours(1, 2)), person=name)
    shown = f"C:\\New; a,b\nEND:VEVENT{' ' * len(controls)}屋"
    assert [event.summary.value for event in agenda.vevent_list] == [shown]
    assert agenda.x_wr_calname.value == shown.replace("\n", " ")


def test_an_empty_agenda_has_a_component_and_no_event(file):
    assert [component.name for component in exported(file).components()] == ["VTIMEZONE"]


def test_only_changed_events_get_a_higher_sequence(file):
    same = "a", "C:\\New; a,b\n\x1b %2C \\n", hours(1, 2)
    first = sequences(file, same, ("b", "Moved", hours(2, 3)), ("c", "Named", hours(5, 5)))
    second = sequences(file, same, ("b", "Moved", hours(2, 4)), ("c", "Renamed", hours(5, 5)))
    assert second[0] == first[0]
    assert first[1] < second[1] < 2**31
    assert first[2] < second[2] < 2**31


def test_the_sequence_rises_without_the_earlier_file(file):
    (first,) = sequences(file, ("a", "Job", hours(1, 2)))
    file.write_bytes(b"\xff no calendar")
    (second,) = sequences(file, ("a", "Job", hours(1, 3)))
    assert first < second


def test_the_sequence_rises_above_one_from_a_clock_that_is_ahead(file):
    (first,) = sequences(file, ("a", "Job", hours(1, 2)))
    file.write_bytes(file.read_bytes().replace(b"SEQUENCE:%d" % first, b"SEQUENCE:2000000000"))
    assert sequences(file, ("a", "Job", hours(1, 3))) == [2_000_000_001]
