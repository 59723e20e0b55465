"""METIS graph files, and the files of parts that METIS writes.

After the header `vertices edges [format [constraints]]`, each vertex has a line, blank if need be.
The format's three digits say whether that line has a size, a weight, and a weight after each neighbour.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, find, pack_pairs
from ppneo.errors import PpneoError
from ppneo.formats.lines import LineError, parse_weight
from ppneo.formats.text import read_text
from ppneo.matching.graph import NONE, Edges
from ppneo.replacing import replace_text

_HEADER = re.compile(r"(?P<vertices>[0-9]+) (?P<edges>[0-9]+)(?: (?P<format>[01]{1,3})(?: (?P<weights>[0-9]+))?)?")
_LARGEST_VERTEX = 2**31


class MetisGraph(NamedTuple):
    """Vertices count from 0. `sizes` are METIS's vertex weights, which the parts share evenly."""

    sizes: Ints
    edges: Edges


class _Line(NamedTuple):
    number: int
    text: str


class _Header(NamedTuple):
    vertices: int
    edges: int
    unused_words: int
    """How many words to pass over on each line: METIS's "size", which is a cost of communication."""
    vertex_weights: bool
    edge_weights: bool


class _Vertex(NamedTuple):
    size: int
    neighbours: list[int]
    weights: list[float]


def read_metis(path: Path) -> MetisGraph:
    """Read a graph, and refuse it at the first line that breaks the format."""
    numbered = enumerate(read_text(path).split("\n"), start=1)
    lines = [_Line(number, text) for number, text in numbered if not text.lstrip().startswith("%")]
    first = next((index for index, line in enumerate(lines) if line.text.strip()), None)
    if first is None:
        raise LineError(path, 1, "the file is empty. Begin it with the header 'vertices edges'.")
    header_line, *body = lines[first:]
    header = _read_header(path, *header_line)
    _check_length(path, header, lines[first:])
    vertices = [_read_vertex(path, header, *line) for line in body[: header.vertices]]
    edges = _edges(path, vertices, [line.number for line in body])
    if len(edges.u) != header.edges:
        complaint = f"the header says {header.edges} edges, but there are {len(edges.u)}. Count each once."
        raise LineError(path, header_line.number, complaint)
    return MetisGraph(np.array([vertex.size for vertex in vertices], np.int64), edges)


def write_parts(path: Path, parts: Ints) -> None:
    """Write each vertex's part on a line of its own, as METIS does."""
    try:
        replace_text(path, "".join(f"{part}\n" for part in parts.tolist()))
    except OSError as error:
        raise PpneoError(f"{path} cannot be written ({error.strerror}). Name another file.") from None


def _read_header(path: Path, number: int, line: str) -> _Header:
    header = _HEADER.fullmatch(" ".join(line.split()))
    if not header:
        raise LineError(path, number, f"{line[:60]!r} is no header. Write 'vertices edges [format]'.")
    if int(header["weights"] or 1) > 1:
        raise LineError(path, number, f"vertices have {header['weights']} weights each. Give them one at most.")
    has_sizes, vertex_weights, edge_weights = (digit == "1" for digit in (header["format"] or "").zfill(3))
    unused_words = 1 if has_sizes else 0
    return _Header(int(header["vertices"]), int(header["edges"]), unused_words, vertex_weights, edge_weights)


def _check_length(path: Path, header: _Header, lines: list[_Line]) -> None:
    """After the header, which is the first of these lines, there must be just one line for each vertex."""
    promise = f"the header says {header.vertices} vertices"
    if len(lines) <= header.vertices:
        raise LineError(path, lines[-1].number, f"the file ends here, but {promise}. Is it cut short?")
    for number, line in lines[header.vertices + 1 :]:
        if line.strip():
            complaint = f"{promise}, and this is one more. Mend the header, or remove a blank line above."
            raise LineError(path, number, complaint)


def _read_vertex(path: Path, header: _Header, number: int, line: str) -> _Vertex:
    try:
        return _parse_vertex(header, line.split()[header.unused_words :])
    except ValueError as error:
        raise LineError(path, number, str(error)) from None


def _parse_vertex(header: _Header, words: list[str]) -> _Vertex:
    size, weights = 1, None
    if header.vertex_weights:
        size, words = _whole("".join(words[:1]), 0, _LARGEST_VERTEX, "vertex weight"), words[1:]
    if header.edge_weights:
        if len(words) % 2:
            raise ValueError(f"neighbour {words[-1]} has no weight. Write one after each neighbour.")
        words, weights = words[::2], [parse_weight(word) for word in words[1::2]]
    neighbours = [_whole(word, 1, header.vertices, "vertex") for word in words]
    return _Vertex(size, neighbours, weights or [1.0] * len(words))


def _whole(word: str, least: int, most: int, what: str) -> int:
    if word.isdecimal() and least <= (number := int(word)) <= most:
        return number
    raise ValueError(f"{word[:60]!r} is no {what}. Write a whole number from {least} to {most}.")


def _edges(path: Path, vertices: list[_Vertex], line_numbers: list[int]) -> Edges:
    """Each edge once. The file must list it at both of its ends, with the same weight."""
    count = len(vertices)
    u = np.repeat(np.arange(count), np.array([len(vertex.neighbours) for vertex in vertices], np.int64))
    v = np.array([neighbour - 1 for vertex in vertices for neighbour in vertex.neighbours], np.int64)
    weight = np.array([weight for vertex in vertices for weight in vertex.weights], np.float64)
    order = np.argsort(pack_pairs(u, v))
    u, v, weight = u[order], v[order], weight[order]
    pairs = pack_pairs(u, v)
    reverse = find(pairs, pack_pairs(v, u))
    for is_faulty, complaint in (
        (u == v, "lists itself. Remove the loop."),
        (np.diff(pairs, prepend=NONE) == 0, "lists {v} twice. Keep one."),
        (weight < 0, "gives its edge to {v} a negative weight. Write 0 or more."),
        (reverse == NONE, "lists {v}, but {v} does not list it. Add it, or is the file cut short?"),
        (weight != weight[reverse], "and vertex {v} give their edge different weights. Make them the same."),
    ):
        if is_faulty.any():
            first = np.flatnonzero(is_faulty)[0]
            fault = complaint.format(v=v[first] + 1)
            raise LineError(path, line_numbers[u[first]], f"vertex {u[first] + 1} {fault}")
    return Edges(u, v, weight).where(u < v)
