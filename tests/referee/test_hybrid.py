"""`hybrid` in one exchange: its sizes, its answers, and whom it refuses."""

import csv
import json
import tracemalloc

import msgpack
import networkx as nx
import numpy as np
import pytest
from support import FIXTURES
from support.graphs import as_networkx, assert_spans, graph_of, random_graph
from support.rounds import messages_of, scheme_for

from oneround.experiments import BadInputError, Game, run
from oneround.experiments.graphs import load_graph
from oneround.protocol.hybrid import GAPS, LIST, SKETCH, pack_exact
from oneround.protocol.message import frame, message_length
from oneround.protocol.vertex_sets import list_bytes, row_bytes

# So few cells that a few dozen neighbours are longer.
SMALL = {"columns": 4, "levels": 7, "width": 45}


def tag_of(message):
    return next(iter(msgpack.unpackb(message)[3]), None)


def decided(scheme, messages):
    referee = scheme.referee()
    referee.receive(b"".join(messages))
    return referee.decide()


def mixed_graph(seed, n=3000, bipartite=False):
    """Groups of hubs with scattered neighbours, a few dense prefixes, and a sparse rest."""
    random, pairs = np.random.default_rng(seed), []
    for group in range(3):
        own = np.arange(group, n, 3)
        hubs = random.choice(own, 12, replace=False)
        pairs += [(hub, v) for hub in hubs for v in random.choice(own[: 900 - 9 * seed], 500)]
        pairs += list(random.choice(own, (200, 2)))
    # These hubs are joined only through each other.
    pairs += [(n + i, v) for i in range(6) for v in range(n + 6 + i, n + 4206, 6)]
    pairs += [(n + i, n + i + 1) for i in range(5) if random.random() < 0.7]
    pairs += [(v, u) for v in range(n + 4206, n + 4209) for u in range(0, 30 * (seed % 2) + 3)]
    pairs = np.array(pairs)
    if bipartite:
        sides = random.integers(2, size=n + 4210)
        pairs = pairs[sides[pairs[:, 0]] != sides[pairs[:, 1]]]
    return graph_of(n + 4210, pairs)


@pytest.mark.parametrize("seed", range(3))
def test_a_graph_with_every_kind_of_message_agrees_with_networkx(seed):
    graph = mixed_graph(seed)
    scheme = scheme_for(graph.n, seed, scheme="hybrid", param=SMALL | {"levels": 12})
    messages = messages_of(scheme, graph)
    assert {SKETCH, LIST, GAPS, GAPS + 9, None} <= set(map(tag_of, messages))
    answer = decided(scheme, messages)
    assert_spans(graph, answer)
    assert answer.rounds > 0


@pytest.mark.parametrize(("seed", "bipartite"), [(0, False), (1, True), (2, True)])
def test_bipartite_joins_on_the_double_cover(seed, bipartite):
    graph = mixed_graph(seed, bipartite=bipartite)
    scheme = scheme_for(
        graph.n, seed, scheme="hybrid", problem="bipartite", param=SMALL | {"columns": 2}
    )
    messages = messages_of(scheme, graph)
    answer = decided(scheme, messages)
    assert SKETCH in map(tag_of, messages)
    assert answer.value is nx.is_bipartite(as_networkx(graph.n, graph.edges)) is bipartite
    assert_spans(graph, answer)


def hubs(*between):
    """Three hubs that send sketches, each with leaves of its own."""
    return graph_of(6003, [*((v % 3, v) for v in range(3, 6003)), *between])


@pytest.mark.parametrize(
    ("between", "value"),
    [([(0, 1), (1, 2)], True), ([(0, 1), (1, 2), (0, 2)], False), ([(0, 1), (3, 1)], False)],
)
def test_an_odd_cycle_may_lie_among_sketches_or_across_both_kinds(between, value):
    scheme = scheme_for(6003, scheme="hybrid", problem="bipartite", param=SMALL)
    messages = messages_of(scheme, hubs(*between))
    assert [tag_of(message) for message in messages[:3]] == [SKETCH] * 3
    assert decided(scheme, messages).value is value


def test_small_graphs_agree_with_networkx():
    for seed in range(60):
        graph = random_graph(seed, most=40)
        scheme = scheme_for(graph.n, seed, scheme="hybrid")
        assert_spans(graph, decided(scheme, messages_of(scheme, graph)))


def test_starved_sketches_are_undecided_and_never_wrong():
    graph, params = hubs((0, 1), (1, 2), (0, 2)), {"columns": 1, "levels": 3, "rescue": 0}
    options = {"scheme": "hybrid", "param": params, "engine": "local"}
    answers = [run(graph, seed=seed, **options).answer for seed in range(8)]
    assert {answer.components for answer in answers} == {1, None}


def assert_never_loses(graph):
    n, scheme = graph.n, scheme_for(graph.n, scheme="hybrid")
    fixed = min(scheme_for(n).message_bytes, message_length(row_bytes(n)))
    player = scheme.player()
    for vertex, neighbours in graph.neighbourhoods():
        shortest = min(fixed, message_length(list_bytes(n, len(neighbours))))
        assert len(player.message(vertex, neighbours)) <= shortest + 2


def test_no_message_is_much_longer_than_the_shortest_on_real_graphs(shared):
    with (shared / "graphs/manifest.tsv").open() as manifest:
        for row in csv.DictReader(manifest, delimiter="\t"):
            assert_never_loses(graph := load_graph(shared / "graphs" / row["file"]))
            assert run(graph, scheme="hybrid", engine="local").components == int(row["components"])
    totals = [
        run(shared / "graphs/ca-GrQc.txt", scheme=name, engine="local").total_bytes
        for name in ("hybrid", "neighbours")
    ]
    assert totals[0] <= 1.05 * totals[1]


@pytest.mark.parametrize("spec", ["complete:n=2040", "barbell:n=300", "star:n=9000"])
def test_no_message_is_much_longer_than_the_shortest_on_dense_graphs(spec):
    assert_never_loses(load_graph(spec))


def test_the_payload_is_as_the_page_of_formats_says():
    random = np.random.default_rng(0)
    for n in (2, 9, 300, 2**31 - 1):
        for _ in range(40):
            b, top = (n - 1).bit_length(), int(n ** random.random()) + 1
            listed = np.unique(random.integers(min(top, n), size=random.integers(1, 30))).tolist()
            gaps = (np.diff([-1, *listed]) - 1).tolist()
            forms = {LIST: "".join(f"{v:0{b}b}"[::-1] for v in listed)} | {
                GAPS + k: "".join("0" * (g >> k) + "1" + f"{g:031b}"[::-1][:k] for g in gaps)
                for k in range(b)
                if max(gaps) >> k < 4000
            }
            tag = min(forms, key=lambda tag: -(-len(forms[tag]) // 8))
            body = int(forms[tag][::-1], 2).to_bytes(-(-len(forms[tag]) // 8), "little")
            assert pack_exact(n, np.int32(listed), len(body)) == bytes([tag]) + body
            assert pack_exact(n, np.int32(listed), len(body) - 1) is None


@pytest.mark.parametrize(("u", "v"), [(5, 9), (9, 5), (0, 4), (4, 0), (0, 1), (6002, 6001)])
def test_two_players_who_disagree_are_refused_whatever_they_send(u, v):
    graph, scheme = hubs(), scheme_for(6003, scheme="hybrid", param=SMALL)
    messages, lists = messages_of(scheme, graph), dict(graph.neighbourhoods())
    messages[u] = scheme.player().message(u, np.sort([*lists[u], v]))
    named = f": vertex {u} lists {v} " if min(u, v) > 2 else ""
    with pytest.raises(BadInputError, match=f"disagree about an edge{named}"):
        decided(scheme, messages)


def test_any_one_sided_edge_among_lists_is_named():
    random, game = np.random.default_rng(1), Game(9, 1, scheme="hybrid")
    for _ in range(120):
        upper = np.triu(random.random((9, 9)) < random.random(), 1)
        matrix, (u, v) = upper | upper.T, random.choice(9, 2, replace=False)
        matrix[u, v], matrix[v, u] = True, False
        with pytest.raises(BadInputError, match=f"vertex {u} lists {v} "):
            game.decide(game.message(w, np.flatnonzero(row)) for w, row in enumerate(matrix))


@pytest.mark.parametrize(
    "payload",
    ["00", "0001", "01", "02", "0200", "010f", "0101", "01000000", "06ff", "ff01", "0280"],
)
def test_a_payload_that_holds_no_set_is_refused(payload):
    scheme = scheme_for(6, scheme="hybrid")
    messages = messages_of(scheme, graph_of(6, [(0, 1)]))
    messages[1] = frame(scheme.parameters.digest(), 1, bytes.fromhex(payload))
    with pytest.raises(BadInputError, match=r"vertex 1 does not hold|vertex 0 lists 1"):
        decided(scheme, messages)


def test_the_referees_memory_follows_the_bytes_and_not_the_edges_or_the_sketches():
    for spec, most in [("complete:n=3000", 20e6), ("cycle:n=20000", 8e6)]:
        graph = load_graph(spec)
        scheme = scheme_for(graph.n, scheme="hybrid")
        messages = messages_of(scheme, graph)
        tracemalloc.start()
        components, peak = decided(scheme, messages).components, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert components == 1 and peak < most


@pytest.mark.parametrize(
    ("options", "words"),
    [({"problem": "min-cut", "eps": 0.5}, "connectivity and bipartite"), ({"shards": 2}, "hybrid")],
)
def test_what_it_cannot_do_is_refused_by_name(options, words):
    with pytest.raises(BadInputError, match=words):
        run("lecture", scheme="hybrid", engine="local", **options)


def test_frozen_messages_of_every_kind_open_and_are_still_what_players_send(cli, tmp_path):
    frozen = FIXTURES / "messages-v1/hybrid"
    edges = [(0, 1), *((v % 2, v) for v in range(2, 200)), *((198, v) for v in range(2, 12))]
    edges += [(199, v) for v in range(21, 180, 14)]
    stored = json.loads(cli("referee", frozen, "--json").stdout)
    again = {key: stored[key] for key in ("n", "scheme", "seed", "delta")}
    run(edges, engine="local", param=stored["params"], save=tmp_path, **again)
    sent = (tmp_path / "messages.msgpack").read_bytes()
    assert stored["components"] == 2 and sent == (frozen / "messages.msgpack").read_bytes()
