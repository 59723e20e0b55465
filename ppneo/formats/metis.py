"""METIS graph files, and the files of parts that METIS writes.

After the header `vertices edges [format [constraints]]`, each vertex has a line, blank if need be.
The format's three digits say whether that line has a size, a weight, and a weight after each neighbour.

Each rank can parse a piece of the lines. The caller joins their columns, and checks what spans lines.
"""

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, find, pack_pairs
from ppneo.errors import PpneoError
from ppneo.formats.lines import LineError, parse_weight
from ppneo.formats.pieces import TextPiece, pieces_for_ranks
from ppneo.matching.graph import NONE, Edges
from ppneo.ranks.agreement import agreeing_on_errors, run_together
from ppneo.ranks.team import SingleRank, Team
from ppneo.ranks.world import World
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
    line: int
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


class _Rows(NamedTuple):
    """The lines after the header, other than comments. Only later is it known which of them are vertices."""

    line: Ints
    has_words: Ints
    size: Ints
    degree: Ints
    neighbours: Ints
    """Those of all rows, one row after another, and likewise their `weights`."""
    weights: Floats


class _Parsed(NamedTuple):
    """Some lines of the file, which they count from 1."""

    rows: _Rows
    first_fault: _Line | None
    """The first row that is no vertex, and the complaint about it."""
    line_count: int


def read_metis(path: Path, team: Team | None = None) -> MetisGraph:
    """Read a graph, and refuse it at the first line that breaks the format."""
    header, parsed = _parse_on_ranks(team or SingleRank(), path) or _parse_whole(path)
    rows, fault, _ = _joined(parsed)
    _check_length(path, header, rows)
    if fault and np.searchsorted(rows.line, fault.number) < header.vertices:
        raise LineError(path, *fault)
    edges = _edges(path, rows)
    if len(edges.u) != header.edges:
        complaint = f"the header says {header.edges} edges, but there are {len(edges.u)}. Count each once."
        raise LineError(path, header.line, complaint)
    return MetisGraph(rows.size[: header.vertices], edges)


def write_parts(path: Path, parts: Ints) -> None:
    """Write each vertex's part on a line of its own, as METIS does."""
    try:
        replace_text(path, "".join(f"{part}\n" for part in parts.tolist()))
    except OSError as error:
        raise PpneoError(f"{path} cannot be written ({error.strerror}). Name another file.") from None


def _parse_whole(path: Path) -> tuple[_Header, list[_Parsed]]:
    lines = _lines(TextPiece.whole(path))
    header = _find_header(path, lines)
    if header is None:
        raise LineError(path, 1, "the file is empty. Begin it with the header 'vertices edges'.")
    return header, [_parse_lines(header, lines, header.line)]


def _parse_on_ranks(team: Team, path: Path) -> tuple[_Header, list[_Parsed]] | None:
    """None if the ranks cannot read the file, or if its header is not in the first piece."""
    pieces = pieces_for_ranks(team, path)
    header = pieces and _find_header(path, _lines(pieces[0]))
    if not pieces or not header:
        return None
    return header, run_together(team, _parse_piece, [(header, piece) for piece in pieces])


def _parse_piece(world: World, given: tuple[_Header, TextPiece]) -> _Parsed:
    header, piece = given
    with agreeing_on_errors(world):
        lines_before_body = header.line if world.rank == 0 else 0
        return _parse_lines(header, islice(_lines(piece), lines_before_body, None), lines_before_body)


def _lines(piece: TextPiece) -> Iterator[_Line]:
    for block in piece.blocks():
        for number, text in enumerate(block.text.split("\n"), start=block.first_line):
            yield _Line(number, text)


def _find_header(path: Path, lines: Iterator[_Line]) -> _Header | None:
    """Use up the lines as far as the first that is neither blank nor a comment."""
    first = next((line for line in lines if line.text.strip() and not _is_comment(line)), None)
    return first and _read_header(path, *first)


def _is_comment(line: _Line) -> bool:
    return line.text.lstrip().startswith("%")


def _read_header(path: Path, number: int, line: str) -> _Header:
    header = _HEADER.fullmatch(" ".join(line.split()))
    if not header:
        raise LineError(path, number, f"{line[:60]!r} is no header. Write 'vertices edges [format]'.")
    if int(header["weights"] or 1) > 1:
        raise LineError(path, number, f"vertices have {header['weights']} weights each. Give them one at most.")
    has_sizes, vertex_weights, edge_weights = (digit == "1" for digit in (header["format"] or "").zfill(3))
    unused_words = 1 if has_sizes else 0
    return _Header(number, int(header["vertices"]), int(header["edges"]), unused_words, vertex_weights, edge_weights)


def _parse_lines(header: _Header, lines: Iterable[_Line], lines_before_body: int) -> _Parsed:
    """Parse the lines that are left of a piece, after `lines_before_body` that held the header."""
    numbers, has_words, sizes, degrees, neighbours = (array("q") for _ in range(5))
    weights = array("d")
    first_fault, last_number = None, lines_before_body
    for line in lines:
        last_number = line.number
        if _is_comment(line):
            continue
        words = line.text.split()
        try:
            vertex = _parse_vertex(header, words[header.unused_words :])
        except ValueError as error:
            vertex = _Vertex(0, [], [])
            first_fault = first_fault or _Line(line.number, str(error))
        numbers.append(line.number)
        has_words.append(bool(words))
        sizes.append(vertex.size)
        degrees.append(len(vertex.neighbours))
        neighbours.extend(vertex.neighbours)
        weights.extend(vertex.weights)
    columns = (numbers, has_words, sizes, degrees, neighbours, weights)
    return _Parsed(_Rows._make(map(np.asarray, columns)), first_fault, last_number)


def _joined(pieces: list[_Parsed]) -> _Parsed:
    """The pieces as one, with their lines counted from the start of the file."""
    all_rows, faults, lines_before = [], [], 0
    for rows, fault, line_count in pieces:
        all_rows.append(rows._replace(line=rows.line + lines_before))
        if fault:
            faults.append(fault._replace(number=fault.number + lines_before))
        lines_before += line_count
    rows = _Rows._make(np.concatenate(column) for column in zip(*all_rows, strict=True))
    return _Parsed(rows, min(faults, default=None), lines_before)


def _check_length(path: Path, header: _Header, rows: _Rows) -> None:
    """There must be just one row for each vertex, and after those only blank ones."""
    promise = f"the header says {header.vertices} vertices"
    if len(rows.line) < header.vertices:
        last_line = rows.line.max(initial=header.line)
        raise LineError(path, last_line, f"the file ends here, but {promise}. Is it cut short?")
    surplus = header.vertices + np.flatnonzero(rows.has_words[header.vertices :])
    if len(surplus):
        complaint = f"{promise}, and this is one more. Mend the header, or remove a blank line above."
        raise LineError(path, rows.line[surplus[0]], complaint)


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


def _edges(path: Path, rows: _Rows) -> Edges:
    """Each edge once. The file must list it at both of its ends, with the same weight."""
    u, v, weight = np.repeat(np.arange(len(rows.degree)), rows.degree), rows.neighbours - 1, rows.weights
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
            raise LineError(path, rows.line[u[first]], f"vertex {u[first] + 1} {fault}")
    return Edges(u, v, weight).where(u < v)
