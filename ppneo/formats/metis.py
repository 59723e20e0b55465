"""METIS graph files, and the files of parts that METIS writes.

After the header `vertices edges [format [constraints]]`, each vertex has a line, blank if need be.
The format's three digits say whether that line has a size, a weight, and a weight after each neighbour.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, find
from ppneo.errors import PpneoError
from ppneo.formats.lines import LineError, parse_weight
from ppneo.formats.text import read_text
from ppneo.matching.graph import NONE, Edges
from ppneo.replacing import replace_text

_HEADER = re.compile(r"([0-9]+) ([0-9]+)(?: ([01]{1,3})(?: ([0-9]+))?)?")
_LARGEST_VERTEX = 2**31


class MetisGraph(NamedTuple):
    """Vertices count from 0. `sizes` are METIS's vertex weights, which the parts share evenly."""

    sizes: Ints
    edges: Edges


class _Header(NamedTuple):
    vertices: int
    edges: int
    skipped: int
    vertex_weights: bool
    edge_weights: bool


class _Row(NamedTuple):
    size: int
    neighbours: list[int]
    weights: list[float]


def read_metis(path: Path) -> MetisGraph:
    numbered = enumerate(read_text(path).split("\n"), start=1)
    lines = [(number, line) for number, line in numbered if not line.lstrip().startswith("%")]
    first = next((index for index, (_, line) in enumerate(lines) if line.strip()), None)
    if first is None:
        raise LineError(path, 1, "the file is empty. Begin it with the header 'vertices edges'.")
    header, body = _read_header(path, *lines[first]), lines[first + 1 :]
    _check_length(path, header, lines[first:])
    rows = [_read_row(path, header, *line) for line in body[: header.vertices]]
    edges = _edges(path, rows, [number for number, _ in body])
    if len(edges.u) != header.edges:
        complaint = f"the header says {header.edges} edges, but there are {len(edges.u)}. Count each once."
        raise LineError(path, lines[first][0], complaint)
    return MetisGraph(np.array([row.size for row in rows], np.int64), edges)


def write_parts(path: Path, parts: Ints) -> None:
    try:
        replace_text(path, "".join(f"{part}\n" for part in parts.tolist()))
    except OSError as error:
        raise PpneoError(f"{path} cannot be written ({error.strerror}). Name another file.") from None


def _read_header(path: Path, number: int, line: str) -> _Header:
    header = _HEADER.fullmatch(" ".join(line.split()))
    if not header:
        raise LineError(path, number, f"{line[:60]!r} is no header. Write 'vertices edges [format]'.")
    if int(header[4] or 1) > 1:
        raise LineError(path, number, f"vertices have {header[4]} weights each. Give them one at most.")
    sizes, vertex_weights, edge_weights = (digit == "1" for digit in (header[3] or "").zfill(3))
    return _Header(int(header[1]), int(header[2]), int(sizes), vertex_weights, edge_weights)


def _check_length(path: Path, header: _Header, lines: list[tuple[int, str]]) -> None:
    promise = f"the header says {header.vertices} vertices"
    if len(lines) <= header.vertices:
        raise LineError(path, lines[-1][0], f"the file ends here, but {promise}. Is it cut short?")
    for number, line in lines[header.vertices + 1 :]:
        if line.strip():
            complaint = f"{promise}, and this is one more. Mend the header, or remove a blank line above."
            raise LineError(path, number, complaint)


def _read_row(path: Path, header: _Header, number: int, line: str) -> _Row:
    try:
        return _parse_row(header, line.split()[header.skipped :])
    except ValueError as error:
        raise LineError(path, number, str(error)) from None


def _parse_row(header: _Header, words: list[str]) -> _Row:
    size, weights = 1, None
    if header.vertex_weights:
        size, words = _whole("".join(words[:1]), 0, _LARGEST_VERTEX, "vertex weight"), words[1:]
    if header.edge_weights:
        if len(words) % 2:
            raise ValueError(f"neighbour {words[-1]} has no weight. Write one after each neighbour.")
        words, weights = words[::2], [parse_weight(word) for word in words[1::2]]
    neighbours = [_whole(word, 1, header.vertices, "vertex") for word in words]
    return _Row(size, neighbours, weights or [1.0] * len(words))


def _whole(word: str, least: int, most: int, what: str) -> int:
    if word.isdecimal() and least <= (number := int(word)) <= most:
        return number
    raise ValueError(f"{word[:60]!r} is no {what}. Write a whole number from {least} to {most}.")


def _edges(path: Path, rows: list[_Row], line_numbers: list[int]) -> Edges:
    u = np.repeat(np.arange(len(rows)), np.array([len(row.neighbours) for row in rows], np.int64))
    v = np.array([neighbour - 1 for row in rows for neighbour in row.neighbours], np.int64)
    weight = np.array([weight for row in rows for weight in row.weights], np.float64)
    order = np.argsort(u * len(rows) + v)
    u, v, weight = u[order], v[order], weight[order]
    codes = u * len(rows) + v
    reverse = find(codes, v * len(rows) + u)
    for faulty, complaint in (
        (u == v, "lists itself. Remove the loop."),
        (np.diff(codes, prepend=NONE) == 0, "lists {v} twice. Keep one."),
        (weight < 0, "gives its edge to {v} a negative weight. Write 0 or more."),
        (
            reverse == NONE,
            "lists {v}, but {v} does not list it. Add it, or is the file cut short?",
        ),
        (weight != weight[reverse], "and vertex {v} give their edge different weights. Make them the same."),
    ):
        for index in np.flatnonzero(faulty)[:1]:
            fault = complaint.format(v=v[index] + 1)
            raise LineError(path, line_numbers[u[index]], f"vertex {u[index] + 1} {fault}")
    return Edges(u, v, weight).where(u < v)
