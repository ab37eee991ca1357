"""`msf` from sketches, in one exchange and on a stream."""

import csv
import json
import random
import subprocess

import networkx as nx
import pytest
from support import FIXTURES
from support.streams import answers

from oneround.experiments import BadInputError, Game, GraphStream, run, sweep

MSF = ["--problem", "msf", "--eps", 0.5, "--seed", 1]


def weighted_updates(n, count, seed):
    """Return (sign, u, v, weight) rows with repeats, and the graph of the lightest copies left."""
    chooser, present, rows = random.Random(seed), [], []
    for _ in range(count):
        if present and chooser.random() < 0.35:
            rows.append((-1, *present.pop(chooser.randrange(len(present)))))
        else:
            present.append((*chooser.sample(range(n), 2), round(10 ** chooser.uniform(-1, 1), 2)))
            rows.append((1, *present[-1]))
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(sorted(present, key=lambda edge: -edge[2]))
    return rows, graph


def written(path, rows):
    path.write_text("".join(f"{'-+'[sign > 0]} {u} {v} {w}\n" for sign, u, v, w in rows))
    return path


def assert_close(graph, result, eps):
    best = nx.minimum_spanning_tree(graph)
    forest = graph.edge_subgraph(map(tuple, result.answer.edges.tolist()))
    assert forest.size() == best.size() and nx.is_forest(forest)
    bounds = [best.size("weight"), forest.size("weight"), result.value]
    assert bounds[0] - 1e-9 <= bounds[1] <= bounds[2] + 1e-9 <= (1 + eps) * bounds[0] + 2e-9


@pytest.mark.parametrize(
    "options", [{}, {"scheme": "proved"}, {"shards": 3}, {"scheme": "proved", "shards": 2}]
)
def test_one_exchange_is_within_the_factor_of_networkx(options):
    for seed, eps in enumerate([0.05, 0.3, 0.9]):
        _, graph = weighted_updates(40, 100 + 150 * seed, seed)
        result = run(graph, problem="msf", eps=eps, seed=seed, engine="local", **options)
        assert_close(graph, result, eps)


def test_the_real_graphs_are_within_the_factor_or_refused(shared):
    with (shared / "graphs/manifest.tsv").open() as manifest:
        rows = [row for row in csv.DictReader(manifest, delimiter="\t") if row["msf_weight"]]
    outcomes = []
    for row in rows:
        try:
            path, best = shared / "graphs" / row["file"], float(row["msf_weight"])
            result = run(path, problem="msf", eps=0.2, seed=1, engine="local", verify=True)
            outcomes.append(result.verified and best <= result.value <= 1.2 * best)
        except BadInputError as error:
            assert "--insert-only" in str(error) and row["file"] in ("west0067.mtx", "zenios.mtx")
    assert outcomes == [True, True]


def test_streams_with_deletions_and_repeats_merge_to_within_the_factor():
    for seed in range(6):
        rows, graph = weighted_updates(12 + 6 * seed, 300, seed)
        options = {"problem": "msf", "eps": 0.25, "weight_range": (0.1, 10), "seed": seed}
        first, second = (GraphStream(len(graph), **options) for _ in range(2))
        for sign, u, v, weight in rows[::2]:
            (first.insert if sign > 0 else first.delete)(u, v, weight=weight)
        signs, us, vs, weights = zip(*rows[1::2], strict=True)
        second.update(zip(us, vs, strict=True), signs, weights=weights)
        first.merge(second)
        assert_close(graph, first.query(), 0.25)


def test_the_command_takes_the_range_from_the_file_and_then_from_the_checkpoint(cli, tmp_path):
    rows, graph = weighted_updates(20, 200, 4)
    rows = [(1, 0, 1, 0.1), (-1, 0, 1, 0.1), (1, 0, 1, 10), (-1, 0, 1, 10), *rows]
    path, state = written(tmp_path / "updates", rows[:50]), tmp_path / "state"
    line = ["stream", path, *MSF, "--n", 20, "--verify", "--json", "--checkpoint", state]
    (early,) = answers(cli(*line))
    assert (early["params"]["lightest"], early["params"]["heaviest"]) == ("0.1", "10.0")
    written(path, rows).write_text(path.read_text().rstrip())
    (last,) = answers(cli(*line))
    best = nx.minimum_spanning_tree(graph).size("weight")
    assert last["verified"] and best <= last["value"] <= 1.5 * best
    loaded = GraphStream.load(state)
    assert loaded.query().value == last["value"]
    signs, us, vs, weights = zip(*rows, strict=True)
    loaded.update(zip(us, vs, strict=True), [-sign for sign in signs], weights)
    assert loaded.query().components == 20
    written(path, [*rows, (1, 2, 3, 11)])
    assert f"line {len(rows) + 1}: the edge from '2' to '3' weighs 11, out" in cli(*line).stderr
    assert "--weight-range whose heaviest" in cli(*line, "--weight-range", "0.1,11").stderr


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        ("+ 0 1 2\n+ 1 2 0\n", [], "line 2: the edge from '1' to '2' weighs 0, and sketches"),
        ("+ 0 1 -2.5\n", [], "--insert-only takes any weight"),
        ("+ 0 1 2\n+ 1 2 9\n- 0 1 9\n", [], "more often than it was inserted with that weight"),
        ("+ 0 1 2\n+ 1 2 9\n- 0 1 2.1\n", ["--verify"], "line 3: the edge from '0' to '1' is del"),
        ("+ 0 1 2\n- 0 1\n", [], "line 2: the edge from '0' to '1' weighs 1, outside"),
        ("+ 0 1 2\n", ["--weight-range", "3,1"], "must rise"),
        ("+ 0 1 2\n", ["--weight-range", "0,4"], "--insert-only"),
        ("+ 0 1 2\n", ["--weight-range", "1,inf"], "must rise"),
        ("+ 0 1 2\n", ["--weight-range", "nan,2"], "must rise"),
        ("+ 0 1 2\n", ["--weight-range", "4"], "takes two numbers"),
        ("+ 0 1 2\n+ 1 2 9\n", ["--eps", "1e-12"], "give a larger --eps"),
        ("+ 0 1 2\n", ["--scheme", "hybrid"], "hybrid answers connectivity and bipartite"),
    ],
)
def test_a_stream_refuses_in_one_message(cli, tmp_path, text, more, words):
    (tmp_path / "updates").write_text(text)
    done = cli("stream", tmp_path / "updates", *MSF, *more, "--output", tmp_path / "out.csv")
    assert done.returncode == 2 and words in done.stderr.splitlines()[-1]
    assert not (tmp_path / "out.csv").exists()


def test_a_pipe_needs_the_range(command):
    line = [*command, "stream", "-", "--n", "3", *map(str, MSF), "--json"]
    piped = {"input": "+ 0 1 2\n+ 1 2 3\n", "capture_output": True, "text": True}
    assert "give --weight-range" in subprocess.run(line, **piped).stderr
    assert json.loads(subprocess.run([*line, "--weight-range=2,3"], **piped).stdout)["value"] == 6


def test_a_refused_batch_changes_nothing():
    stream = GraphStream(4, problem="msf", eps=0.5, weight_range="1,2")
    for weights in ([1, 3], [1, 0], [1, float("nan")], [1], ["1", "2"]):
        with pytest.raises(BadInputError):
            stream.insert_many([(0, 1), (1, 2)], weights=weights)
    assert stream.query().components == 4
    with pytest.raises(BadInputError, match="msf"):
        GraphStream(4).insert(0, 1, weight=2)


def test_players_send_one_at_a_time_and_must_agree_about_a_weight(cli, tmp_path):
    def send(vertex, neighbours, weights, *more):
        own = ["--vertex", vertex, "--neighbours", neighbours, "--weights", weights]
        return cli("send", "--n", 3, *MSF, *own, "--out", tmp_path / "sent", *more)

    assert "needs --weight-range" in send(0, "1,2", "1,8").stderr
    assert "outside" in send(0, "1,2", "1,9", "--weight-range", "1,8").stderr
    assert not (tmp_path / "sent").exists()
    for player in [(0, "2,1", "8,1"), (1, "0,2", "1,2"), (2, "0,1", "8,7")]:
        send(*player, "--weight-range", "1,8")
    assert "disagree" in cli("referee", tmp_path / "sent").stderr
    send(2, "0,1", "8,2", "--weight-range", "1,8")
    assert json.loads(cli("referee", tmp_path / "sent", "--json").stdout)["value"] == 1.5 + 2.25
    game = Game(3, 1, problem="msf", eps=0.5, weight_range=(1, 8))
    assert game.message(2, [0, 1], [8, 2]) == (tmp_path / "sent/vertex-2.msgpack").read_bytes()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"eps": None}, "needs --eps.*--insert-only"),
        ({"scheme": "neighbours"}, "sends no weights"),
        ({"weight_range": (1, 2)}, "weighs 5, outside"),
        ({"problem": "bipartite", "eps": None, "weight_range": (1, 9)}, "is for --problem msf"),
    ],
)
def test_a_run_refuses_in_one_message(tmp_path, options, words):
    (tmp_path / "graph.txt").write_text("0 1 2\n1 2 5\n")
    with pytest.raises(BadInputError, match=words):
        run(tmp_path / "graph.txt", engine="local", **{"problem": "msf", "eps": 0.5} | options)


def test_a_run_does_not_pass_over_a_missing_weight(tmp_path):
    (tmp_path / "graph.csv").write_text("source,target,weight\n0,1,2\n1,2,\n")
    with pytest.raises(BadInputError, match="line 3"):
        run(tmp_path / "graph.csv", engine="local", problem="msf", eps=0.5)


def test_frozen_messages_open_and_are_still_what_players_send(cli, tmp_path):
    frozen, updates = FIXTURES / "problems-v1/msf", FIXTURES / "checkpoint-v1/weighted.txt"
    stored = json.loads(cli("referee", frozen, "--json").stdout)
    again = {key: stored[key] for key in ("problem", "eps", "seed", "delta")}
    run(updates, engine="local", param=stored["params"], save=tmp_path, **again)
    sent = (tmp_path / "messages.msgpack").read_bytes()
    assert (
        7.5 <= stored["value"] <= 1.9 * 7.5 and sent == (frozen / "messages.msgpack").read_bytes()
    )


def test_a_sweep_takes_each_graphs_range_unless_one_is_given(tmp_path, without_plots):
    (tmp_path / "graph.txt").write_text("0 1 2\n1 2 5\n0 2 3\n")
    how = {"graph": tmp_path / "graph.txt", "problem": "msf", "eps": 0.5, "engine": "local"}
    own = sweep(out=tmp_path / "own", trials=2, **how).table()
    for trials in (1, 2):
        wide = sweep(out=tmp_path / "wide", trials=trials, weight_range=(1, 100), **how).table()
    assert own.correct[0] == wide.correct[0] == 2 and wide.message_bits[0] > 3 * own.message_bits[0]
    with pytest.raises(BadInputError, match=r"heaviest|lightest|weight.range"):
        sweep(out=tmp_path / "wide", weight_range=(1, 50), **how)
