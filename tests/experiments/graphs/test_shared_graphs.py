"""The real graphs and the hard cases, against the figures that come with them."""

import networkx as nx
import pytest
from support.files import tab_separated

from oneround.experiments.graphs.load import load_graph
from oneround.protocol.errors import BadInputError


def as_networkx(graph):
    result = nx.empty_graph(graph.n)
    weights = [1] * len(graph.edges) if graph.weights is None else graph.weights.tolist()
    result.add_weighted_edges_from(zip(*graph.edges.T.tolist(), weights, strict=True))
    return result


def figures(graph):
    return graph.n, len(graph.edges), nx.number_connected_components(as_networkx(graph))


def expected(row):
    return int(row["vertices"]), int(row["edges"]), int(row["components"])


def test_every_graph_of_the_manifest(shared):
    for row in tab_separated(shared / "graphs/manifest.tsv"):
        graph = load_graph(shared / "graphs" / row["file"])
        assert (figures(graph), graph.format) == (expected(row), row["format"]), row["file"]
        assert not graph.warnings, row["file"]
        oracle = as_networkx(graph)
        assert max(map(len, nx.connected_components(oracle))) == int(row["largest_component"])
        assert nx.is_bipartite(oracle) == (row["bipartite"] == "true")
        if row["msf_weight"]:
            weight = nx.minimum_spanning_tree(oracle).size("weight")
            assert weight == pytest.approx(float(row["msf_weight"]), rel=1e-8), row["file"]
        else:
            assert graph.weights is None, row["file"]


@pytest.mark.parametrize("line_end", [None, b"\r\n", b"\r"])
@pytest.mark.parametrize("keep_name", [True, False])
def test_every_case_under_any_name_and_line_end(shared, tmp_path, line_end, keep_name):
    for row in tab_separated(shared / "cases/cases.tsv"):
        data = (shared / "cases" / row["file"]).read_bytes()
        path = tmp_path / (row["file"] if keep_name else "nameless")
        path.write_bytes(line_end.join([*data.splitlines(), b""]) if line_end else data)
        if row["outcome"] == "refuse":
            with pytest.raises(BadInputError, match=f"line {row['line']}"):
                load_graph(path)
        else:
            graph = load_graph(path)
            assert figures(graph) == expected(row), row["file"]
            assert bool(graph.warnings) == ("a warning" in row["why"]), row["file"]


def test_real_graphs_are_told_by_content_alone(shared, tmp_path):
    for row in tab_separated(shared / "graphs/manifest.tsv"):
        path = tmp_path / "graph.dat"
        path.write_bytes((shared / "graphs" / row["file"]).read_bytes())
        graph = load_graph(path)
        assert (graph.format, graph.n, len(graph.edges)) == (row["format"], *expected(row)[:2])
