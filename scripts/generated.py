"""The files, and the tables of the manual, that are made from something else. Run as `scripts/generate`.

The public statements come from `cypher/templates/`, and the tables from the declarations in `ppneo/plan/`.
"""

import re
from collections.abc import Iterable
from pathlib import Path

from ppneo.plan.model import JOB, RELATIONSHIPS, Kind, Link
from ppneo.plan.properties import FORECASTS, INPUTS, LINK_INPUTS, PRIVATE, RESULTS, Input, ResultType
from ppneo.store.statements import written_out

ROOT = Path(__file__).parents[1]
TABLE = re.compile(r"(<!-- table: (?P<name>[\w ]+) -->\n)(\|.*\n)*")


def as_they_should_be() -> dict[Path, str]:
    """The text of every file that is generated, or that has a generated table."""
    files = {}
    for template in sorted((ROOT / "cypher" / "templates").glob("*/*.cypher")):
        files[ROOT / "cypher" / template.parent.name / template.name] = written_out(template.read_text("utf-8"))
    tables = manuals_tables()
    for page in sorted((ROOT / "docs").glob("*.md")):
        text = page.read_text("utf-8")
        if TABLE.search(text):
            files[page] = TABLE.sub(lambda found: found[1] + tables[found["name"]], text)
    return files


def manuals_tables() -> dict[str, str]:
    """By the name that a page gives in a comment above the table."""
    inputs = [each for each in INPUTS if not each.name.startswith(PRIVATE)]
    results = [each for each in RESULTS if not each.name.startswith(PRIVATE)]
    of_calendars = [each for each in inputs if each.labels is Kind.CALENDAR]
    return {
        "inputs": table(
            ["property", "on", "type", "default", "is"],
            ([f"`{each.name}`", labels(each.labels), *described(each)] for each in inputs if each not in of_calendars),
        ),
        "calendar inputs": table(
            ["property", "type", "default", "holds"], ([f"`{each.name}`", *described(each)] for each in of_calendars)
        ),
        "link inputs": table(
            ["property", "type", "default", "is"],
            ([f"`{each.name}`", *described(each)] for each in LINK_INPUTS[Link.DEPENDS_ON]),
        ),
        "inputs of links to roles": table(
            ["property", "on", "type", "default", "is"],
            (
                [f"`{each.name}`", f"`{link.name}`", *described(each)]
                for link in (Link.ASSIGNED_TO, Link.CAN_BE_DONE_BY)
                for each in LINK_INPUTS[link]
            ),
        ),
        "relationships": table(
            ["relationship", "says", "in a JSON plan"],
            (
                [f"`({ends(each.source)})-[:{link.name}]->({ends(each.target)})`", each.meaning, f"`{each.json_key}`"]
                for link, each in RELATIONSHIPS.items()
            ),
        ),
        "forecasts": table(
            ["on a job", "type", "is"], ([f"`{each.name}`", each.type.value, each.meaning] for each in FORECASTS)
        ),
        "results": table(
            ["on a job", "type", "is"],
            (
                [f"`{':' * (each.type is ResultType.LABEL)}{each.name}`", each.type.value, each.meaning]
                for each in results
            ),
        ),
    }


def described(declared: Input) -> list[str]:
    """The cells for the type, the default and the meaning."""
    type = ", ".join([declared.type.value, *(limit.allowed for limit in declared.limits)])
    default = str(declared.default).lower() if isinstance(declared.default, bool) else declared.default
    return [type, "" if default is None else f"`{default}`", declared.meaning]


def labels(kinds: Kind) -> str:
    return "every node" if all(kind in kinds for kind in Kind) else ends(kinds)


def ends(kinds: Kind) -> str:
    if JOB in kinds:
        return " or ".join([*(kind.label for kind in kinds if kind not in JOB), "job"])
    return " or ".join(kind.label for kind in kinds)


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |\n" for cells in (header, *rows)]
    return "".join([lines[0], "|---" * len(header) + "|\n", *lines[1:]])


if __name__ == "__main__":
    for file, text in as_they_should_be().items():
        if not file.exists() or file.read_text("utf-8") != text:
            file.write_text(text, encoding="utf-8", newline="\n")
            print(f"Wrote {file.relative_to(ROOT)}")
