import pytest

from ppneo import PpneoError
from ppneo.formats.text import read_text

TEXT = "Noël 1\nŁódź 2\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_reads_the_same_with_or_without_a_mark(tmp_path, encoding, mark):
    (tmp_path / "file").write_bytes((mark + TEXT).encode(encoding))
    assert read_text(tmp_path / "file") == TEXT


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_line_endings_become_newlines(tmp_path, ending):
    (tmp_path / "file").write_bytes(TEXT.replace("\n", ending).encode())
    assert read_text(tmp_path / "file") == TEXT


def test_a_code_page_is_not_guessed(tmp_path):
    (tmp_path / "file").write_bytes("Builder\nNoël\n".encode("cp1252"))
    with pytest.raises(PpneoError, match=r"line 2: byte 0xeb .* Save it as UTF-8"):
        read_text(tmp_path / "file")


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(PpneoError, match="absent does not exist"):
        read_text(tmp_path / "absent")
    with pytest.raises(PpneoError, match="cannot be read"):
        read_text(tmp_path)
