"""Reads the files of `ppneo match`: edges, `u v weight` a line, and updates, `+ u v weight` or `- u v` a line."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from ppneo.formats.lines import parse_weight
from ppneo.formats.pieces import Block, TextPiece, pieces_for_ranks
from ppneo.matching.names import HEAVIEST, Name, NamedEdge, NamedEdges
from ppneo.matching.on_ranks import Piece
from ppneo.ranks.team import Team

_COMMENT = re.compile(r"(?<!\S)[#%].*")
_INTEGER = re.compile(r"[+-]?[0-9]{1,100}")


def read_edges(piece: TextPiece) -> NamedEdges:
    return NamedEdges.joined(_edges_in_block(piece, block) for block in piece.blocks())


def each_update(piece: TextPiece) -> Iterator[NamedEdge]:
    """Each change as soon as its line is there. A removal is an edge of weight 0."""
    for block in piece.blocks():
        yield from _read_line_by_line(piece, block.first_line, _lines_without_comments(block), _update)


def read_updates(piece: TextPiece) -> NamedEdges:
    return NamedEdges.of(each_update(piece))


def share_out(team: Team, path: Path, read: Callable[[TextPiece], NamedEdges]) -> list[Piece]:
    """What each rank needs to get its piece of a file. If the ranks cannot read that themselves, it is read here."""
    if pieces := pieces_for_ranks(team, path):
        return [partial(read, piece) for piece in pieces]
    return list(read(TextPiece.whole(path)).split(team.size))


def _edges_in_block(piece: TextPiece, block: Block) -> NamedEdges:
    lines = _lines_without_comments(block)
    return _read_with_numpy(lines) or NamedEdges.of(_read_line_by_line(piece, block.first_line, lines, _edge))


def _lines_without_comments(block: Block) -> list[str]:
    text = block.text
    return (_COMMENT.sub("", text) if "#" in text or "%" in text else text).split("\n")


def _read_with_numpy(lines: list[str]) -> NamedEdges | None:
    """Read the usual file, whose vertices are numbers, at ten times the speed. None if it holds anything else."""
    if any(map(str.strip, lines)):
        with suppress(ValueError):
            table = np.loadtxt(lines, [("ends", np.int64, 2), ("weight", np.float64)], comments=None, ndmin=1)
            if np.all(np.abs(table["weight"]) <= HEAVIEST):
                return NamedEdges(table["ends"].copy(), table["weight"].copy())
    return None


def _read_line_by_line(
    piece: TextPiece, first_line: int, lines: list[str], parse: Callable[[list[str]], NamedEdge]
) -> Iterator[NamedEdge]:
    for number, line in enumerate(lines, start=first_line):
        try:
            if words := line.split():
                yield parse(words)
        except ValueError as error:
            raise piece.error(number, str(error)) from None


def _edge(words: list[str]) -> NamedEdge:
    if len(words) != 3:
        raise ValueError(f"{' '.join(words)[:60]!r} is no edge. Write 'u v weight', with spaces between.")
    return _name(words[0]), _name(words[1]), parse_weight(words[2])


def _update(words: list[str]) -> NamedEdge:
    match words:
        case ["+", u, v, weight]:
            return _name(u), _name(v), parse_weight(weight)
        case ["-", u, v]:
            return _name(u), _name(v), 0.0
    raise ValueError(f"{' '.join(words)[:60]!r} is no update. Write '+ u v weight' or '- u v'.")


def _name(word: str) -> Name:
    """A vertex is a whole number if it looks like one, and otherwise text."""
    if word.endswith((",", ";")):
        raise ValueError(f"{word!r} ends in a separator. Write only spaces between the columns.")
    return int(word) if _INTEGER.fullmatch(word) else word
