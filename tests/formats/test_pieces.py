"""Reading a block at a time gives what reading the whole file gives, wherever the blocks end."""

import pytest

from ppneo import PpneoError
from ppneo.formats import pieces
from ppneo.formats.pieces import TextPiece
from ppneo.formats.text import read_text

TEXT = "a é\r\n\r\n😀 b\rc\n\nlast"


def numbered_lines(path):
    for block in TextPiece.whole(path).blocks():
        yield from enumerate(block.text.split("\n"), start=block.first_line)


@pytest.fixture(params=[1, 3, 7, 1000], autouse=True)
def block_bytes(request, monkeypatch):
    monkeypatch.setattr(pieces, "BLOCK_BYTES", request.param)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_lines_and_their_numbers(tmp_path, encoding):
    for text in (TEXT, TEXT + "\r", ""):
        (tmp_path / "file").write_bytes(text.encode(encoding))
        expected = enumerate(read_text(tmp_path / "file").split("\n"), start=1)
        assert list(numbered_lines(tmp_path / "file")) == list(expected)


@pytest.mark.parametrize(
    "data", [b"a\nb\r\nc \xe9\nd", b"a\nb\n\xf0\x9f", "a\nb\nc".encode("utf-16") + b"\x00\xdcd\x00"]
)
def test_a_bad_byte_comes_after_the_lines_before_it(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    lines = numbered_lines(tmp_path / "file")
    assert [next(lines), next(lines)] == [(1, "a"), (2, "b")]
    with pytest.raises(PpneoError, match=r"file, line 3: byte 0x.. is not UTF-"):
        next(lines)
