import json

import pytest

import ppneo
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
