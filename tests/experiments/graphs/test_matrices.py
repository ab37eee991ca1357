"""Adjacency matrices as pandas, numpy and spreadsheets save them."""

import io
import random

import numpy as np
import pandas as pd
import pytest
from support.named_graphs import content_of, described

from oneround.experiments.graphs.load import parse_graph
from oneround.protocol.errors import BadInputError


def saved_matrix(chance, n):
    values = chance.choice([[1], [1], [2, 3, 7], [0.5, 2.25]])
    matrix = np.zeros((n, n), type(values[0]))
    for _ in range(chance.choice([2, 2 * n])):
        u, v = chance.sample(range(n), 2)
        matrix[u, v] = matrix[v, u] = chance.choice(values)
    names = [chance.choice(["v{}", "Town {}"])] * n
    names = [form.format(at) for at, form in enumerate(names)]
    header, index = chance.choices([True, False], k=2)
    if not (header or index) or (header and chance.random() < 0.3):
        names = list(map(str, range(n)))
    edges = {
        frozenset((names[u], names[v])): None if values == [1] else matrix[u, v]
        for u, v in np.argwhere(matrix)
    }
    stored = np.triu(matrix) if header and index and chance.random() < 0.3 else matrix
    if not (header or index) and chance.random() < 0.5:
        np.savetxt(file := io.StringIO(), stored)
        return file.getvalue(), (set(names), edges)
    frame, separator = pd.DataFrame(stored, names, names), chance.choice(",;\t")
    if header and index:
        frame = frame.sample(frac=1, random_state=0) if chance.random() < 0.3 else frame
        frame = frame.where(frame != 0) if chance.random() < 0.3 else frame
        frame.index.name = chance.choice([None, "from/to"])
    decimal = "," if separator == ";" else "."
    text = frame.to_csv(sep=separator, header=header, index=index, decimal=decimal)
    return chance.choice(["", "", "Roads of 2024\n\n"]) + text, (set(names), edges)


@pytest.mark.parametrize("seed", range(3))
def test_any_saved_matrix_reads_back(seed):
    chance = random.Random(seed)
    for _ in range(80):
        text, expected = saved_matrix(chance, chance.choice([4, 5, 12]))
        graph = parse_graph(text)
        assert (content_of(graph), graph.format, graph.warnings) == (expected, "matrix", ()), text


@pytest.mark.parametrize("labels", [False, True])
def test_a_matrix_of_which_only_the_top_is_looked_at(labels):
    matrix = np.random.default_rng(0).random((600, 600)) < 0.01
    graph = parse_graph(pd.DataFrame(matrix * 1).to_csv(header=labels, index=labels))
    assert graph.n == 600
    assert np.array_equal(graph.edges, np.argwhere(np.triu(matrix | matrix.T, 1)))


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("0 1 1\n1 0 0\n1 0 0\n", "0~1|0~2"),
        (",a,b\na,0,1\nb,1,0\n", "a~b"),
        ("a b c\na 0 1 0\nb 1 0 0\nc 0 0 0\n", "a~b|c"),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,0\n"3",0,0,0\n', "V1~V2|V3"),
        ("node,a,b,c\na,-,x,\nb,x,-,\nc,,,-\n", "a~b|c"),
        (",a,b,c\na,False,True,False\nb,True,False,False\nc,False,False,False\n", "a~b|c"),
        ("4\n0\n1 0\n0 0 0\n0 0 1 0\n", "0~1|2~3"),
        ("[[0 1 0 0]\n [1 0 0 0]\n [0 0 0 0]\n [0 0 0 0]]\n", "0~1|2|3"),
        ("0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n", "0~1=1|0~2=2|0~3=3|1~2=4|1~3=5|2~3=6"),
        ("c,b,a,\n0,0,0,c\n0,0,1,b\n0,1,0,a\n", "a~b|c"),
        (",a,b,c,note\na,0,1,0,new\nb,1,0,0,\nc,0,0,0,old\n", "a~b|c"),
        (",A,B,C\na,0,1,0\nb,1,0,0\nc,0,0,0\n", "a~b|c"),
        ("0.0,1.0,2.0\n0,1,0\n1,0,0\n0,0,0\n", "0~1|2"),
        (",a,b,c,Total\na,0,1,0,1\nb,1,0,0,1\nc,0,0,0,0\nTotal,1,1,0,2\n", "a~b|c"),
    ],
)
def test_other_layouts(text, graph):
    assert content_of(parse_graph(text)) == described(graph)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 1 0 0\n1 0 0 0\n0 0 0 1\n", "4 columns and 3 rows"),
        ("0 1 0 0\n1 0 0\n0 0 0 1\n0 0 1 0\n", "line 2: .*3 entries, not 4"),
        (",a,b,c\na,0,1,0\nb,1,0,0\n", "3 columns and 2 rows"),
        (",a,b,c\na,0,1,0\nb,1,0,two\nc,0,0,0\n", "line 3: the entry 'two'"),
        (",a,b,b\na,0,1,0\nb,1,0,0\nb,0,0,0\n", "line 1: .*label 'b'"),
        (",x,y,z\na,0,1,0\nb,1,0,0\nc,0,0,1\n", "labels of its rows"),
        ("oops 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n", "looks like a matrix"),
    ],
)
def test_a_damaged_matrix_is_refused(text, cause):
    with pytest.raises(BadInputError, match=cause):
        parse_graph(text)
