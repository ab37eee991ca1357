"""`stream --scheme hybrid`: exact edges until a sketch is smaller."""

import pickle
import zipfile
from collections import Counter
from io import BytesIO

import networkx as nx
import numpy as np
import pytest
from support import FIXTURES
from support.graphs import assert_spans, graph_of
from support.streams import answers, as_text, at_step, graph_after, interrupt, random_updates

from oneround.experiments import BadInputError, BrokenRunError, GraphStream


def hybrid(n, exact=4, **options):
    return GraphStream(n, scheme="hybrid", param={"exact": exact}, **{"seed": 1} | options)


def feed(stream, rows):
    stream.update([(u, v) for _, u, v in rows], [sign for sign, _, _ in rows])
    return stream


def saved(stream):
    return stream.__getstate__()[0]


def sketched(stream):
    return set(np.load(BytesIO(saved(stream)))["sketched"].tolist())


@pytest.mark.parametrize("problem", ["connectivity", "bipartite"])
@pytest.mark.parametrize("simple", [False, True])
def test_answers_agree_with_networkx_while_vertices_change_sides(problem, simple):
    for seed in range(6):
        n, mixed = 30 + 40 * seed, False
        rows = random_updates(n, 6 * n, seed, simple)
        stream = hybrid(n, 2, problem=problem, simple=simple, seed=seed)
        for stop in range(n, 6 * n + 1, n):
            result, oracle = (
                feed(stream, rows[stop - n : stop]).query(),
                graph_after(n, rows[:stop]),
            )
            assert_spans(graph_of(n, oracle.edges), result.answer)
            assert problem != "bipartite" or result.value is nx.is_bipartite(oracle)
            mixed |= 0 < len(sketched(stream)) < n
        assert mixed


@pytest.mark.parametrize("n", [25, 700])
def test_who_has_a_sketch_follows_from_the_updates_alone(n):
    rows, lists, expected = random_updates(n, 12 * n, n), [Counter() for _ in range(n)], set()
    for sign, u, v in rows:
        for owner, other in ((u, v), (v, u)):
            lists[owner][other] += sign
            expected |= {owner} if len(+lists[owner]) > 5 else set()
    whole, pieces = feed(hybrid(n, 5), rows), hybrid(n, 5)
    for start in range(0, len(rows), n + 7):
        feed(pieces, rows[start : start + n + 7]).query()
        pieces = pickle.loads(pickle.dumps(pieces))
    assert sketched(whole) == sketched(feed(hybrid(n, 5, seed=2), rows)) == expected
    assert 0 < len(expected) < n and saved(pieces) == saved(whole)
    assert np.array_equal(whole.query().answer.edges, pieces.query().answer.edges)


def test_by_default_a_vertex_changes_where_its_sketch_is_smaller():
    stream = GraphStream(1000, scheme="hybrid", seed=1)
    most = int(stream.query().params["exact"])
    stream.insert_many([(0, v) for v in range(1, most + 1)] * 3)
    before = len(saved(stream))
    assert sketched(stream) == set()
    stream.insert(0, 999)
    # Vertex 0 trades its list for a sketch and a number, and 999 gains an edge.
    assert sketched(stream) == {0} and 0 <= len(saved(stream)) - before - 4 - 12 < 12
    assert stream.query().total_bytes < GraphStream(1000).query().total_bytes / 100


def test_streams_merge_though_a_deletion_is_not_with_its_insertion():
    for seed in range(8):
        rows = random_updates(300, 1500, seed)
        first, second = feed(hybrid(300, 3), rows[::2]), feed(hybrid(300, 3), rows[1::2])
        either = sketched(first) | sketched(second)
        first.merge(second)
        assert either <= sketched(first) < set(range(300))
        first.merge(first)
        assert_spans(graph_of(300, graph_after(300, rows).edges), first.query().answer)
        feed(first, [(-sign, u, v) for sign, u, v in rows] * 2)
        assert first.query().components == 300


@pytest.mark.parametrize("exact", [0, 2, 9])
def test_an_absent_edge_is_named_among_lists_and_among_sketches(exact):
    stream = feed(hybrid(8, exact), [(1, 0, 2), (1, 0, 3), (1, 0, 4), (1, 1, 5), (-1, 0, 1)])
    with pytest.raises(BadInputError, match="from '0' to '1' was deleted more often"):
        stream.query()
    stream.insert(0, 1)
    assert stream.query().components == 4


def test_after_an_interrupt_it_is_right_or_says_so():
    rows, step, reached = random_updates(12, 40, 3), 0, True
    expected = nx.number_connected_components(graph_after(12, rows))
    while reached:
        stream = feed(hybrid(12, 2), rows)
        reached, step = at_step(step, interrupt, stream.query, ("/stream", "/hybrid")), step + 7
        try:
            assert stream.query().components == expected
        except BrokenRunError:
            assert reached


def test_the_command_continues_to_the_same_bytes(cli, tmp_path):
    rows, path = random_updates(60, 400, 2), tmp_path / "updates.txt"
    options = ["--n", 60, "--scheme", "hybrid", "--param", "exact=4", "--json", "--verify"]
    for stop, name in [(150, "parts"), (400, "parts"), (400, "whole")]:
        path.write_text(as_text(rows[:stop]))
        done = cli("stream", path, *options, "--seed", 3, "--checkpoint", tmp_path / name)
        assert answers(done)[-1]["verified"]
    assert (tmp_path / "parts").read_bytes() == (tmp_path / "whole").read_bytes()


@pytest.mark.parametrize("part", ["sketched", "lengths", "neighbours", "counts"])
def test_a_checkpoint_whose_lists_do_not_fit_is_refused(tmp_path, part):
    whole = zipfile.ZipFile(BytesIO(saved(feed(hybrid(20, 2), random_updates(20, 60, 1)))))
    values = np.load(BytesIO(whole.read(f"{part}.npy")))
    np.save(changed := BytesIO(), values[1:] if part == "counts" else values + 20)
    with zipfile.ZipFile(tmp_path / "state", "w") as archive:
        for name in whole.namelist():
            archive.writestr(name, changed.getvalue() if part in name else whole.read(name))
    with pytest.raises(BadInputError, match="damaged"):
        GraphStream.load(tmp_path / "state")


@pytest.mark.parametrize("name", ["hybrid", "proved", "msf-sketches"])
def test_frozen_checkpoints_open_and_are_still_what_a_stream_saves(name):
    rows = np.loadtxt(FIXTURES / "checkpoint-v1/weighted.txt", converters={0: lambda s: f"{s}1"})
    frozen = GraphStream.load(FIXTURES / f"checkpoint-v1/{name}.zip")
    told = frozen.query()
    asked = {key: getattr(told, key) for key in ("problem", "eps", "scheme", "seed", "delta")}
    fresh = GraphStream(6, param=told.params, **asked)
    fresh.update(rows[:, 1:3].astype(int), rows[:, 0], rows[:, 3] if told.eps else None)
    assert told.answer.labels.tolist() == [0, 0, 0, 0, 4, 4] and saved(fresh) == saved(frozen)
