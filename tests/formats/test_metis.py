from pathlib import Path

import numpy as np
import pytest

from ppneo import PpneoError
from ppneo.formats.metis import read_metis

GRAPHS = Path(__file__).parents[3] / "shared/data/graphs"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "file").write_text(text)
        sizes, edges = read_metis(tmp_path / "file")
        return sizes.tolist(), np.column_stack(edges).tolist()

    return read


@pytest.mark.parametrize(
    ("text", "sizes", "edges"),
    [
        ("0 0\n", [], []),
        ("% head\n4 1\n3\n\n% between\n1\n\n\n", [1, 1, 1, 1], [[0, 2, 1]]),
        ("3 2 1\n3 7 2 0.5\n1 0.5\n1 7", [1, 1, 1], [[0, 1, 0.5], [0, 2, 7]]),
        ("3 1 10\n5 2\n6 1\n0\n", [5, 6, 0], [[0, 1, 1]]),
        ("2 1 011 1\n5 2 9\n6 1 9\n", [5, 6], [[0, 1, 9]]),
        ("2 1 111\n8 5 2 9\n8 6 1 9\n", [5, 6], [[0, 1, 9]]),
        ("2 1 100\n8 2\n8 1\n", [1, 1], [[0, 1, 1]]),
    ],
)
def test_comments_weights_and_isolated_vertices(read, text, sizes, edges):
    assert read(text) == (sizes, edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("% nothing\n", "line 1: the file is empty"),
        ("%\n2\n", "line 2: '2' is no header"),
        ("2 1 2\n2\n1\n", "line 1: '2 1 2' is no header"),
        ("2 1 10 2\n1 1 2\n1 1 1\n", "line 1: vertices have 2 weights"),
        ("3 2\n2\n1 3", "line 3: the file ends here"),
        ("3 2\n2\n1 3\n", "line 3: vertex 2 lists 3, but 3 does not"),
        ("2 1\n2\n1\n1\n", "line 4: .* one more"),
        ("2 2\n2\n1\n", "line 1: the header says 2 edges, but there are 1"),
        ("2 1\n1\n0\n", "line 3: '0' is no vertex"),
        ("2 1\n%\n3\n1\n", "line 3: '3' is no vertex"),
        ("2 1\n2\n1 2\n", "line 3: vertex 2 lists itself"),
        ("2 1\n2 2\n1\n", "line 2: vertex 1 lists 2 twice"),
        ("2 1 1\n2 5\n1\n", "line 3: neighbour 1 has no weight"),
        ("2 1 1\n2 5\n1 6\n", "line 2: .* different weights"),
        ("2 1 1\n2 -5\n1 -5\n", "line 2: .* negative weight"),
        ("2 1 1\n2 nan\n1 nan\n", "line 2: 'nan' is no weight"),
        ("2 0 10\n1\n\n", "line 3: '' is no vertex weight"),
    ],
)
def test_a_fault_names_its_line(read, text, message):
    with pytest.raises(PpneoError, match=message):
        read(text)


@pytest.mark.skipif(not GRAPHS.is_dir(), reason="the public graphs are not beside this checkout")
def test_a_public_graph():
    sizes, edges = read_metis(GRAPHS / "4elt.graph")
    assert (len(sizes), len(edges.u)) == (15606, 45878)
    assert (edges.v[edges.u == 0] + 1).tolist() == [2, 3, 6, 7]
