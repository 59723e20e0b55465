"""The words that sheets use, by language. Each file in `languages/` holds tables from a meaning to its spellings.

    titles        a field, which is our own name for a column
    units         a unit of time
    elapsed       marks `before` or `after` a unit that make it elapsed time
    link_types    FS, SS, FF or SF
    weekdays      1 for Monday to 7
    date_words    the English for a word in a date; `at` for one that can be dropped
    flags         yes or no
    statuses      done or open
    priorities    a number, higher first
    constraints   a member of `Constraint`
    marks         a `manual` task, a `material` resource, a row that is a `total`, a cell with `no_date`

To add a language, add its file. Case, accents, spaces and punctuation never matter.
"""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Self

_FOLDER = Path(__file__).with_name("languages")
_ENGLISH = "en"


@lru_cache(maxsize=10_000)
def folded(text: str) -> str:
    """The text in lower case and without accents, with only its letters, digits, `%` and `#`."""
    return "".join(re.findall(r"[^\W_]+|[%#]", unicodedata.normalize("NFKD", text).casefold()))


def trimmed(cell: str) -> str:
    """Without the spaces around it, also the invisible ones that come with pasted text."""
    return cell.strip().strip("\u200b\ufeff")


def comparable(name: str) -> str:
    """A name without what a reader cannot see or would not mind: case, kinds of space, and ways to encode a letter."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def spellings(text: str) -> list[str]:
    """The entries of a list in a data file, which commas separate."""
    return [entry.strip() for entry in text.split(",") if entry.strip()]


@dataclass(frozen=True, eq=False)
class Words:
    """The words of a language or of a tool, or all that one sheet may use."""

    meanings: Mapping[str, Mapping[str, str]]
    """By table, the meaning of each folded word."""
    spelled: Mapping[str, Mapping[str, list[str]]]
    """By table and meaning, the words as messages show them."""
    date_order: str | None = None
    """How dates in numbers are usually written."""

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        """From the tables of a data file."""
        tables = {name: table for name, table in data.items() if isinstance(table, dict)}
        spelled = {name: {key: spellings(text) for key, text in table.items()} for name, table in tables.items()}
        meanings = {
            name: {folded(word): meaning for meaning, words in table.items() for word in words}
            for name, table in spelled.items()
        }
        return cls(meanings, spelled, data.get("date_order"))

    def __or__(self, other: "Words") -> "Words":
        """The words of both. Where they differ, the other's meaning counts."""
        meanings, spelled = {}, {}
        for name in {*self.meanings, *other.meanings}:
            meanings[name] = {**self.table(name), **other.table(name)}
            ours, theirs = self.spelled.get(name, {}), other.spelled.get(name, {})
            spelled[name] = {key: [*theirs.get(key, []), *ours.get(key, [])] for key in {**ours, **theirs}}
        return Words(meanings, spelled, other.date_order or self.date_order)

    def table(self, name: str) -> Mapping[str, str]:
        return self.meanings.get(name, {})

    def meaning(self, table: str, text: str) -> str | None:
        return self.table(table).get(folded(text))

    def choices(self, table: str, *meanings: str, most_each: int | None = None) -> str:
        """The words for these meanings, or for all in the table, as a list for a message."""
        spelled = self.spelled[table]
        words = (word for meaning in meanings or spelled for word in spelled[meaning][:most_each])
        return ", ".join(dict.fromkeys(words))


@cache
def languages() -> dict[str, Words]:
    """Each language by its code, English first."""
    paths = sorted(_FOLDER.glob("*.toml"), key=lambda path: (path.stem != _ENGLISH, path.stem))
    return {path.stem: Words.of(tomllib.loads(path.read_text(encoding="utf-8"))) for path in paths}


def english() -> Words:
    return languages()[_ENGLISH]


@cache
def words_for(language: Words) -> Words:
    """What a sheet with titles in this language may use: its own words, English, and the clear ones of all others."""
    return _clear_words(languages().values()) | english() | language


def _clear_words(all_languages: Iterable[Words]) -> Words:
    """The words for cells that mean the same wherever they are known. A single Latin letter is never clear."""
    found: dict[tuple[str, str], set[str]] = defaultdict(set)
    for language in all_languages:
        for table in language.meanings.keys() - {"titles", "marks"}:
            for word, meaning in language.meanings[table].items():
                found[table, word].add(meaning)
    clear: dict[str, dict[str, str]] = defaultdict(dict)
    for (table, word), meanings in found.items():
        if len(meanings) == 1 and (len(word) > 1 or not word.isascii()):
            clear[table][word] = meanings.pop()
    return Words(clear, spelled={})
