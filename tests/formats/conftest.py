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
def read():
    """A file's nodes by id, its links as tuples, and what was said about it."""

    def read(path, **options):
        file = read_file(path, ReadOptions(**{"prefix": ""} | options), UTC)
        draft, ids = file.draft, file.draft.column("id")
        nodes = {id: {"label": Kind(int(draft.kind[row])).label, **draft.record(row)} for row, id in enumerate(ids)}
        links = {
            (ids[source], Link(link).name, ids[target], *draft.link_record(at).values())
            for at, (link, source, target) in enumerate(zip(draft.link, draft.source, draft.target, strict=True))
        }
        return SimpleNamespace(nodes=nodes, links=links, notes="\n".join(file.findings.notes()))

    return read
