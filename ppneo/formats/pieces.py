"""Reads a file of lines a block at a time, and cuts it into a piece for each rank.

Memory goes by the block rather than the file, and a line on a pipe is passed on as soon as it has come. Encodings and
line ends are those of `text.py`.
"""

import codecs
import io
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple, cast

from ppneo.formats.lines import LineError
from ppneo.formats.text import not_unicode, reporting_unreadable, unicode_encoding
from ppneo.ranks.assemble import assemble_team, count_ranks
from ppneo.ranks.team import Team
from ppneo.ranks.world import World

BLOCK_BYTES = 2**18
_BYTES_THAT_TELL_THE_ENCODING = 4
_END = sys.maxsize
"""The `stop` of the piece that has the file's last line."""


class Block(NamedTuple):
    """One or more whole lines, with `\\n` between them. A file's last line is what follows its last line end."""

    first_line: int
    """Counted from 1, at the start of the piece."""
    text: str


class TextPiece(NamedTuple):
    """A file, or the lines from one of its bytes up to another. Only a file in UTF-8 is cut."""

    name: str
    """What errors call the file."""
    path: Path | None
    """None is standard input."""
    start: int = 0
    stop: int = _END

    @classmethod
    def whole(cls, path: Path) -> "TextPiece":
        return cls(str(path), path)

    def blocks(self) -> Iterator[Block]:
        """The piece's lines. A byte that cannot be decoded is an error once the lines before it are passed on."""
        line, unfinished = 1, ""
        try:
            for text in _decode(self._chunks(), "utf-8" if self.start else None):
                finished, line_end, rest = text.rpartition("\n")
                if line_end:
                    yield Block(line, unfinished + finished)
                    line, unfinished = line + text.count("\n"), ""
                unfinished += rest
        except UnicodeError as error:
            raise self.error(line, str(error)) from None
        if self.stop == _END:
            yield Block(line, unfinished)

    def error(self, line: int, complaint: str) -> LineError:
        """The error for a line of this piece. Only now are the lines before the piece counted."""
        text_before = _decode(self._replace(start=0, stop=self.start)._chunks(), "latin-1") if self.start else ()
        return LineError(self.name, sum(text.count("\n") for text in text_before) + line, complaint)

    def _chunks(self) -> Iterator[bytes]:
        with reporting_unreadable(self.name), self._open() as file:
            if self.start:
                file.seek(self.start)
            bytes_left = self.stop - self.start
            while chunk := file.read1(min(BLOCK_BYTES, bytes_left)):
                bytes_left -= len(chunk)
                yield chunk

    def _open(self) -> AbstractContextManager[io.BufferedReader]:
        return self.path.open("rb") if self.path else nullcontext(cast(io.BufferedReader, sys.stdin.buffer))


STANDARD_INPUT = TextPiece("standard input", None)


def team_for_files(ranks: int | Team, *paths: Path | None) -> AbstractContextManager[Team]:
    """The ranks to read these files with. No more are launched than the files have lines."""
    wanted = count_ranks(ranks)
    return assemble_team(ranks, most=sum(_count_lines(path, wanted) for path in paths if path))


def pieces_for_ranks(team: Team, path: Path) -> list[TextPiece] | None:
    """A piece of about the same length for each rank, or None if the caller must read the file itself.

    That is so for a pipe, for UTF-16 and UTF-32, for too few line feeds to cut at, and where a rank on another machine
    does not have the same file.
    """
    if team.size == 1 or not _can_be_read_twice(path):
        return None
    # Launched ranks work in another folder, and have a standard input of their own.
    real_path = path.resolve()
    fingerprint = _fingerprint(World(), real_path)
    if fingerprint is None or set(team.run(_fingerprint, [real_path] * team.size)) != {fingerprint}:
        return None
    with reporting_unreadable(path), real_path.open("rb") as file:
        if unicode_encoding(file.read(_BYTES_THAT_TELL_THE_ENCODING)) != "utf-8":
            return None
        cuts = [_next_line_start(file, fingerprint.size * rank // team.size) for rank in range(1, team.size)]
    if _END in cuts:
        return None
    return [TextPiece(str(path), real_path, start, stop) for start, stop in pairwise([0, *cuts, _END])]


class _Fingerprint(NamedTuple):
    size: int
    modified: int
    checksum_of_first_block: int


def _fingerprint(world: World, path: Path) -> _Fingerprint | None:
    """Enough to tell the file from another at the same path. None unless it is a regular file that can be read."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return _Fingerprint(path.stat().st_size, int(path.stat().st_mtime), zlib.crc32(file.read(BLOCK_BYTES)))
    except OSError:
        return None


def _can_be_read_twice(path: Path) -> bool:
    """Not so for a pipe, nor on macOS for a file behind `/dev/stdin`, where all who open it share one position."""
    return path.is_file() and not path.resolve().is_relative_to("/dev/fd")


def _count_lines(path: Path, enough: int) -> int:
    """How many lines the file has, but no more than is enough. A pipe counts as enough."""
    with reporting_unreadable(path):
        if path.exists() and not _can_be_read_twice(path):
            return enough
        with path.open(encoding="latin-1") as file:
            return sum(1 for _ in zip(range(enough), file, strict=False))


def _next_line_start(file: io.BufferedReader, place: int) -> int:
    """The byte after the first line feed from this place on, or `_END` if there is none."""
    file.seek(place)
    while rest_of_line := file.readline(BLOCK_BYTES):
        if rest_of_line.endswith(b"\n"):
            return file.tell()
    return _END


def _decode(chunks: Iterable[bytes], encoding: str | None) -> Iterator[str]:
    """The text, with `\\n` ending its lines. Without an encoding, the first bytes tell it, and a mark is dropped.

    At a byte that cannot be decoded, this yields the text before it and then raises `UnicodeError`.
    """
    chunks, head = iter(chunks), b""
    while len(head) < _BYTES_THAT_TELL_THE_ENCODING and (chunk := next(chunks, b"")):
        head += chunk
    may_have_mark = encoding is None
    encoding = encoding or unicode_encoding(head)
    decoder = codecs.getincrementaldecoder(encoding)()
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    for chunk in chain([head], chunks, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            # The error counts from the bytes that the decoder had kept back, which come before the chunk.
            sound_bytes = max(0, len(chunk) - (len(error.object) - error.start))
            text = decoder.decode(chunk[:sound_bytes])
            yield line_ends.decode(text.lstrip("\ufeff") if may_have_mark else text, final=True)
            raise UnicodeError(not_unicode(error.object[error.start], encoding)) from None
        yield line_ends.decode(text.lstrip("\ufeff") if may_have_mark else text, final=not chunk)
        may_have_mark = may_have_mark and not text
