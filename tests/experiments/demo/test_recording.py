"""What the page is given, against networkx and arithmetic done here."""

import json
import random
from dataclasses import replace
from itertools import combinations

import msgpack
import networkx as nx
import numpy as np
import pytest

from oneround.experiments import run
from oneround.experiments.demo.choices import PRESETS, SCHEMES
from oneround.experiments.demo.recording import Recording
from oneround.experiments.demo.setup import Setup
from oneround.experiments.demo.talk import record_story, record_talk
from oneround.experiments.graphs.load import load_graph


def setup_of(spec, **choices):
    return Setup.of_graph(load_graph(spec), **choices)


def recorded(setup):
    return json.loads(json.dumps(Recording(setup).to_json()))


def sent(recording):
    return [
        bytes.fromhex("".join(field["hex"] for field in message["fields"]))
        for message in recording["messages"]
    ]


def whole(text):
    return int(text.replace("−", "-"))


def random_setups(scheme, count=12):
    chance = random.Random(scheme)
    for seed in range(count):
        spec = f"gnp:n={chance.randint(1, 20)},p={chance.choice([0.1, 0.3, 0.9])},seed={seed}"
        yield setup_of(spec, scheme=scheme, seed=seed, repetitions=chance.randint(1, 4))


@pytest.fixture(scope="module")
def talk():
    return json.loads(json.dumps(record_talk(setup_of("lecture"))))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_bytes_are_those_of_oneround_run(scheme, tmp_path):
    setup = setup_of("lecture", scheme=scheme)
    params = setup.make_scheme().parameters.params
    options = {"scheme": scheme, "seed": setup.seed, "param": params, "engine": "local"}
    result = run("lecture", save=tmp_path / "run", **options)
    recording = recorded(setup)
    saved = b"".join(path.read_bytes() for path in sorted((tmp_path / "run").glob("*.msgpack")))
    assert b"".join(sent(recording)) == saved
    assert recording["totalBytes"] == result.total_bytes
    for message, data in zip(recording["messages"], sent(recording), strict=True):
        fields = {field["name"]: bytes.fromhex(field["hex"]) for field in message["fields"]}
        assert message["bytes"] == len(data)
        assert fields["payload"] == msgpack.unpackb(data)[3]


@pytest.mark.parametrize("scheme", ["textbook", "compact"])
def test_rounds_lead_to_the_true_components_or_to_stuck_ones(scheme):
    outcomes = set()
    for setup in random_setups(scheme):
        recording, graph = recorded(setup), nx.empty_graph(len(setup.names))
        graph.add_edges_from(setup.edges)
        known = nx.empty_graph(len(graph))
        for played in recording["sketching"]["rounds"]:
            assert played["before"] == sorted(map(sorted, nx.connected_components(known)))
            for turn in played["turns"]:
                cut = set(nx.edge_boundary(graph, turn["members"]))
                assert set(map(tuple, turn["edges"])) <= cut
                assert (turn["outcome"] == "empty") == (not cut)
                assert (turn["outcome"] == "found") == (turn["test"]["verdict"] == "pass")
                outcomes.add(turn["outcome"])
            known.add_edges_from(played["joined"])
        answer = recording["answer"]
        assert answer["components"] == sorted(map(sorted, nx.connected_components(known)))
        assert answer["stuck"] == [
            part for part in answer["components"] if nx.cut_size(graph, part)
        ]
        assert answer["decided"] == answer["correct"] == (not answer["stuck"])
        assert answer["trueComponents"] == nx.number_connected_components(graph)
    assert outcomes >= {"found", "empty"}


@pytest.mark.parametrize("scheme", ["textbook", "compact"])
def test_a_level_shows_the_edges_that_make_its_numbers(scheme):
    verdicts = set()
    for setup in random_setups(scheme):
        sketching = recorded(setup)["sketching"]
        pairs = list(combinations(range(len(setup.names)), 2))
        for probe in sketching["probes"].values():
            signs = [(u in probe["members"]) - (v in probe["members"]) for u, v in setup.edges]
            assert probe["cut"] == [[edge, sign] for edge, sign in enumerate(signs) if sign]
            for level in (level for levels in probe["repetitions"] for level in levels):
                kept = [probe["cut"][place] for place in level["kept"]]
                assert level["verdict"] == {0: "empty", 1: "pass"}.get(len(kept), "fail")
                verdicts.add(level["verdict"])
                if len(kept) == 1:
                    assert tuple(level["edge"]) == setup.edges[kept[0][0]]
                if scheme == "textbook":
                    x = {pairs.index(setup.edges[edge]): sign for edge, sign in kept}
                    c = sum(x[j] * sketching["r"] ** j for j in x) % sketching["prime"]
                    expected = [sum(j * x[j] for j in x), sum(x.values()), c]
                    assert list(map(whole, level["cell"])) == expected
    assert verdicts == {"empty", "pass", "fail"}


def test_the_rows_of_a_sum_add_up():
    sketching = recorded(setup_of("cycle:n=16"))["sketching"]
    turns = [turn for played in sketching["rounds"] for turn in played["turns"]]
    shown = [turn for turn in turns if 1 < len(turn["members"]) == len(turn["parts"])]
    assert shown
    for turn in shown:
        a, b, c = (sum(map(whole, column)) for column in zip(*turn["parts"], strict=True))
        assert [a, b, c % sketching["prime"]] == list(map(whole, turn["test"]["cell"]))


def test_the_default_talk_teaches_what_its_titles_say(talk):
    story, hard = talk["story"], talk["hardCase"]
    assert story["answer"]["correct"] and story["answer"]["rounds"] >= 2
    assert talk["barbell"]["answer"]["correct"]
    assert hard["bridge"] in talk["barbell"]["answer"]["forest"]
    missed = [attempt for attempt in hard["tries"] if hard["bridge"] not in attempt["heard"]]
    assert len(hard["tries"]) / 2 < len(missed) < len(hard["tries"])
    assert all(len(attempt["components"]) > 1 for attempt in missed)
    assert talk["failure"]["ownGraph"] and talk["failure"]["run"]["answer"]["stuck"]


def test_a_deletion_changes_just_its_two_messages(talk):
    assert len(talk["deletions"]) == 5
    for deletion in talk["deletions"]:
        pairs = enumerate(zip(sent(talk["story"]), sent(deletion["run"]), strict=True))
        assert [vertex for vertex, (old, new) in pairs if old != new] == deletion["edge"]


def test_the_plot_has_the_lengths_of_real_messages(talk):
    series = {each["scheme"]: dict(each["points"]) for each in talk["sizes"]["series"]}
    for scheme in ("textbook", "compact", "row"):
        result = run("cycle:n=64", scheme=scheme, seed=0, engine="local")
        assert series[scheme][64] == 8 * result.message_bytes
    assert series["row"][64] < series["compact"][64]
    assert series["row"][2**20] > series["compact"][2**20]


def test_a_graph_that_cannot_fail_borrows_a_failure():
    story = record_story(replace(setup_of("path:n=3"), edges=()))
    assert not story["failure"]["ownGraph"] and story["failure"]["run"]["answer"]["stuck"]
    assert story["deletions"] == []


@pytest.mark.parametrize(
    "spec", [*PRESETS.values(), "complete:n=64", "star:n=64", "path:n=64", "gnm:n=64,m=20"]
)
def test_vertices_are_drawn_apart(spec):
    points = np.array(setup_of(spec).positions)
    gaps = [np.linalg.norm(a - b) for a, b in combinations(points, 2)]
    assert min(gaps) / np.ptp(points, axis=0).max() > 0.06
