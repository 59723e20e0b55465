from datetime import UTC
from types import SimpleNamespace

import pytest

from ppneo.formats.reading import ReadOptions, read_file
from ppneo.plan.model import Kind, Link


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plan.xml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def shown():
    """A draft's nodes by id, and its links as tuples."""

    def shown(draft):
        ids = draft.column("id")
        nodes = {id: {"label": Kind(int(draft.kind[row])).label, **draft.record(row)} for row, id in enumerate(ids)}
        links = {
            (ids[source], Link(link).name, ids[target], *draft.link_record(at).values())
            for at, (link, source, target) in enumerate(zip(draft.link, draft.source, draft.target, strict=True))
        }
        return SimpleNamespace(nodes=nodes, links=links)

    return shown


@pytest.fixture
def read(shown):
    """A file's nodes and links, and what was said about it."""

    def read(path, **options):
        file = read_file(path, ReadOptions(**{"prefix": ""} | options), UTC)
        return SimpleNamespace(**vars(shown(file.draft)), notes="\n".join(file.findings.notes()))

    return read


@pytest.fixture
def sheet(saved, read):
    """The same for a CSV file with these lines."""
    return lambda *lines, **options: read(saved("\n".join(lines), "plan.csv"), **options)
