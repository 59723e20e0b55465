import json
import re

import pytest

import ppneo
from ppneo.formats.json_plan import parse_plan
from tests.support.plans import NOW, activity, house, plan, scheduled


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_any_unicode_encoding_reads_the_same(tmp_path, encoding):
    file = tmp_path / "plan.json"
    file.write_text(
        json.dumps(plan(activity("café", name="屋")), ensure_ascii=False, indent=1), encoding, newline="\r\n"
    )
    assert [(job["id"], job["name"]) for job in ppneo.schedule(file, now=NOW)] == [("café", "屋")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "line 1, column 1"),
        ('{\n"roles": [],\n}', "column 1"),
        ("[]", "is no plan"),
        ("[" * 100_000, "nested too deeply"),
        ('{"format": 2}', "upgrade ppneo"),
        ('{"activites": []}', "Did you mean 'activities'?"),
        ('{"roles": {"id": "r"}}', "roles must be a list"),
        ('{"roles": ["r"]}', "item 1 of roles must be an object"),
        ('{"activities": [{"id": "a", "work_hour": 1}]}', "unknown key 'work_hour'. Did you mean 'work_hours'?"),
        ('{"activities": [{"id": "a", "name": "x", "name": "y"}]}', "'name' of 'a' is given twice"),
        ('{"activities": [{"id": "a", "name": ["x"]}]}', "name of activity 'a' must be text"),
        ('{"activities": [{"id": "\\ud800"}]}', "must be text"),
        ('{"activities": [{"id": "walls"}, {"id": "b", "depends_on": "wals"}]}', "Did you mean 'walls'?"),
        ('{"activities": [{"id": "a", "produces": "a"}]}', "which is no deliverable in the plan"),
    ],
    ids=range(14),
)
def test_a_file_of_the_wrong_shape_is_refused_in_words(tmp_path, text, words):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(ppneo.PpneoError, match=r"plan\.json") as refusal:
        ppneo.schedule(tmp_path / "plan.json")
    assert words in str(refusal.value)


def test_nested_jobs_run_in_the_order_written():
    jobs = scheduled(house())
    assert jobs["foundation"]["finish"] == jobs["walls"]["start"] < jobs["roof"]["start"]


def test_missing_and_repeated_ids_are_problems():
    jobs = ppneo.schedule(plan(activity("a"), activity("a"), {"name": "Nameless"}, activity("z")), now=NOW)
    assert [job["problem"] for job in jobs] == [
        "Job 'Nameless' has no id; give it one.",
        *["Job 'a' shares its id with another job; give each its own."] * 2,
        None,
    ]


def test_mistakes_are_told_in_the_order_written_with_those_in_links_last():
    nested = {"parts": [{"id": "kitchen", "activities": "tile"}, 7, {"activities": [{"name": [], "hours": 1}]}]}
    waits = [{"id": "nobody", "lag": 1}, ["b"], {"id": "b", "type": {}}]
    document = {
        "activities": [{"id": "a", "depends_on": waits, "assigned_to": "a"}, {"id": "b", "position": 2**63}],
        "deliverables": [nested],
    }
    with pytest.raises(ppneo.PpneoError) as refusal:
        parse_plan(document, "P")
    assert [re.match(r"P: (.*?) (must|has|names) ", line).groups() for line in str(refusal.value).splitlines()] == [
        ("position of activity 'b'", "must"),
        ("item 2 of parts of item 1 of deliverables", "must"),
        ("activities of deliverable 'kitchen'", "must"),
        ("item 1 of activities of item 3 of parts of item 1 of deliverables", "has"),
        ("name of item 1 of activities of item 3 of parts of item 1 of deliverables", "must"),
        ("assigned_to of activity 'a'", "names"),
        ("depends_on of activity 'a'", "has"),
        ("depends_on of activity 'a'", "names"),
        ("depends_on of activity 'a'", "names"),
        ("type of depends_on of activity 'a'", "must"),
    ]


def test_only_the_first_mistakes_are_told():
    with pytest.raises(ppneo.PpneoError, match=r"item 20 of roles must be an object.*\nP: and 5 more\.$"):
        parse_plan({"roles": list(range(25))}, "P")


def test_null_is_no_value_and_a_repeated_id_is_linked_to_each_of_its_nodes():
    twins = [{"id": "twin", "name": None}, {"id": "twin", "depends_on": None}]
    draft = parse_plan({"activities": [*twins, {"id": "a", "depends_on": {"id": "twin", "lag_hours": 2}}]}, "P")
    assert (list(draft.values), draft.source.tolist(), draft.target.tolist()) == (["id"], [2, 2], [0, 1])
    assert draft.link_column("lag_hours").tolist() == [2, 2]
