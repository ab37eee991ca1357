"""Every problem of the registry, solved in every way that it offers, against networkx."""

import json

import networkx as nx
import numpy as np
import pytest
from support.graphs import all_cuts, as_networkx, random_graph

from oneround.experiments.problems.registry import (
    INSERT_ONLY,
    PROBLEMS,
    SKETCHED,
    needed_option,
    problem_named,
)

NEEDED = {"k": 3, "eps": 0.5, "t": 2}
COMMANDS = {
    SKETCHED: [
        *(
            f"run --engine local --scheme {name}"
            for name in ("compact", "proved", "textbook", "row")
        ),
        "run --engine local --scheme neighbours",
        "stream",
        "stream --simple",
    ],
    INSERT_ONLY: ["stream --insert-only"],
}


def cuts_are_close(graph, kept):
    def cuts(edges):
        rows = np.array(list(edges.data("weight", 1))).reshape(-1, 3)
        return all_cuts(len(graph), rows[:, :2].astype(int), rows[:, 2])

    return (abs(cuts(kept.edges) - cuts(graph.edges)) <= cuts(graph.edges) / 2).all()


# Whether the value and the edges kept are right, for the options in NEEDED.
IS_RIGHT = {
    "connectivity": lambda graph, value, kept: nx.is_forest(kept),
    "bipartite": lambda graph, value, kept: value is nx.is_bipartite(graph),
    "edge-connectivity": lambda graph, value, kept: value == min(3, nx.edge_connectivity(graph)),
    "vertex-connectivity": lambda graph, value, kept: value == min(3, nx.node_connectivity(graph)),
    "min-cut": lambda graph, value, kept: value == nx.edge_connectivity(graph),
    "sparsifier": lambda graph, value, kept: cuts_are_close(graph, kept),
    "edges": lambda graph, value, kept: kept.size() == graph.size(),
    "msf": lambda graph, value, kept: value == nx.minimum_spanning_tree(graph).size(),
    "spanner": lambda graph, value, kept: all(
        nx.shortest_path_length(kept, *edge) <= 3 for edge in graph.edges
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_registry_names_the_ways_that_a_problem_has(name):
    problem = problem_named(name)
    sketched = {part is not None for part in (problem.sketch, problem.from_sketch)}
    assert (problem.from_graph is not None) == (SKETCHED in PROBLEMS[name] and name != "msf")
    assert sketched == {SKETCHED in PROBLEMS[name]}
    assert (problem.from_insertions is not None) == (INSERT_ONLY in PROBLEMS[name])


@pytest.mark.parametrize(
    ("name", "way", "command"),
    [
        (name, way, each)
        for name, ways in PROBLEMS.items()
        for way in ways
        for each in COMMANDS[way]
        if name != "msf" or not each.endswith(("row", "neighbours"))
    ],
)
def test_the_answer_is_right_verified_and_described(cli, tmp_path, name, way, command):
    needs = needed_option(name, way)
    value = 40 if name == "edges" else NEEDED.get(needs)
    options = ["--problem", name, *([f"--{needs}", value] if needs else []), "--seed", 1]
    source, output = tmp_path / "graph.csv", tmp_path / "kept.json"
    for seed in range(4):
        graph = random_graph(seed, most=10)
        source.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in graph.edges))
        line = [*command.split(), source, "--n", graph.n, *options, "--verify"]
        report = json.loads(cli(*line, "--json", "--output", output).stdout)
        oracle, kept = as_networkx(graph.n, graph.edges), nx.empty_graph(graph.n)
        for row in json.loads(output.read_text()):
            kept.add_edge(int(row["source"]), int(row["target"]), weight=row.get("weight", 1))
        assert report["verified"] and IS_RIGHT[name](oracle, report["value"], kept)
        assert all(oracle.has_edge(*edge) for edge in kept.edges)
        parts = nx.number_connected_components
        assert report["components"] == parts(oracle) == parts(kept)
    printed = cli(*line).stdout
    assert printed.startswith("answer") and "verified" in printed and "NO" not in printed
