import pytest

from ppneo import PpneoError
from ppneo.formats.edge_list import read_edges, read_updates
from ppneo.formats.pieces import TextPiece


@pytest.fixture
def read(tmp_path):
    def read(text, reader=read_edges):
        (tmp_path / "file").write_text(text)
        ends, weight = reader(TextPiece.whole(tmp_path / "file"))
        return [(*pair, each) for pair, each in zip(ends.tolist(), weight.tolist(), strict=True)]

    return read


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("", []),
        ("# only this\n \n", []),
        ("1 2 3", [(1, 2, 3)]),
        ("% head\n\n 1\t2  0.5 # why\n-3 007 -1e3\n", [(1, 2, 0.5), (-3, 7, -1000)]),
        ("C# 007 1\n1.0 1 2\n", [("C#", 7, 1), ("1.0", 1, 2)]),
        ("1.0 1 2\n", [("1.0", 1, 2)]),
        (f"{2**63} 1 2\n", [(2**63, 1, 2)]),
    ],
)
def test_edges(read, text, edges):
    assert read(text) == edges


@pytest.mark.parametrize("line", ["3 4", "3 4 5 6", "3, 4, 5", "3 4 nan", "3 4 inf", "3 4 1e308", "3 4 1,5"])
def test_a_bad_edge_names_its_line(read, line):
    with pytest.raises(PpneoError, match=r"file, line 3: .* Write "):
        read(f"1 2 3\n# comment\n{line}")


def test_updates(read):
    assert read("+ 1 b 2.5\n\n- b 1 # gone\n", read_updates) == [(1, "b", 2.5), ("b", 1, 0)]


@pytest.mark.parametrize("line", ["+ 1 2", "- 1", "- 1 2 3", "1 2 3", "* 1 2 3", "+ 1 2 NaN"])
def test_a_bad_update_names_its_line(read, line):
    with pytest.raises(PpneoError, match=r"file, line 2: .* Write "):
        read(f"+ 1 2 3\n{line}\n", read_updates)
