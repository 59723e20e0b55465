"""Reads the files of `ppneo match`: edges, `u v weight` a line, and updates, `+ u v weight` or `- u v` a line."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from ppneo.formats.lines import LineError, parse_weight
from ppneo.formats.text import read_text
from ppneo.matching.named import HEAVIEST, Name, NamedEdges

_COMMENT = re.compile(r"(?<!\S)[#%].*")
_INTEGER = re.compile(r"[+-]?[0-9]{1,100}")
_Edge = tuple[Name, Name, float]


def read_edges(path: Path) -> NamedEdges:
    lines = _lines_without_comments(path)
    return _read_with_numpy(lines) or _read_line_by_line(path, lines, _edge)


def read_updates(path: Path) -> NamedEdges:
    """The changes in their order. A removal is an edge of weight 0."""
    return _read_line_by_line(path, _lines_without_comments(path), _update)


def _lines_without_comments(path: Path) -> list[str]:
    text = read_text(path)
    return (_COMMENT.sub("", text) if "#" in text or "%" in text else text).split("\n")


def _read_with_numpy(lines: list[str]) -> NamedEdges | None:
    """Read the usual file, whose vertices are numbers, at ten times the speed. None if it holds anything else."""
    if any(map(str.strip, lines)):
        with suppress(ValueError):
            table = np.loadtxt(lines, [("ends", np.int64, 2), ("weight", np.float64)], comments=None, ndmin=1)
            if np.all(np.abs(table["weight"]) <= HEAVIEST):
                return NamedEdges(table["ends"].copy(), table["weight"].copy())
    return None


def _read_line_by_line(path: Path, lines: list[str], parse: Callable[[list[str]], _Edge]) -> NamedEdges:
    edges = []
    for number, line in enumerate(lines, start=1):
        try:
            if words := line.split():
                edges.append(parse(words))
        except ValueError as error:
            raise LineError(path, number, str(error)) from None
    return NamedEdges.of(edges)


def _edge(words: list[str]) -> _Edge:
    if len(words) != 3:
        raise ValueError(f"{' '.join(words)[:60]!r} is no edge. Write 'u v weight', with spaces between.")
    return _name(words[0]), _name(words[1]), parse_weight(words[2])


def _update(words: list[str]) -> _Edge:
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
