"""A sweep reads a graph's name as `run` does, and says what it ignores."""

from pathlib import Path

import pytest

from oneround.experiments import run, sweep


@pytest.fixture(autouse=True)
def in_a_fresh_folder(tmp_path, monkeypatch, without_plots):
    monkeypatch.chdir(tmp_path)


def sizes_swept(file=None, **options):
    return [row.point.n for row in sweep(file, sizes_only=True, out="out", **options).summary]


def test_a_file_wins_over_a_family_of_its_name():
    Path("grid").write_text("a b\nb c\n")
    assert sizes_swept(graph=["grid", "grid:"], n=16) == [run("grid", engine="local").n, 16]


def test_so_does_a_file_beside_the_settings(caplog):
    Path("study").mkdir()
    Path("study/grid").write_text("a b\nb c\n")
    Path("study/sweep.toml").write_text('graph = ["grid", "cycle"]\nn = 16\n')
    assert sizes_swept("study/sweep.toml") == [3, 16]
    assert "grid is a file beside it and a spec too" in caplog.text


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"n": 8, "format": "metis"}, "--format is ignored"),
        ({"n": 8, "header": False}, "--header is ignored"),
        ({"n": 8, "fields": "a,b"}, "--fields is ignored"),
        ({"n": 8, "scheme": "row,sample", "delta": 0.1}, "--delta is ignored"),
        ({"n": 8, "graph": ["gnm:m=3,n=5", "lecture"]}, "--n is ignored"),
        ({"graph": "roads.csv"}, "weights, which a sweep ignores"),
    ],
)
def test_what_is_ignored_is_named(options, warning, caplog):
    Path("roads.csv").write_text("source,target,weight\na,b,2\n")
    sizes_swept(**options)
    assert warning in caplog.text


def test_options_that_serve_some_point_give_no_warning(caplog):
    Path("pairs.csv").write_text("source,target\na,b\n")
    sizes_swept(graph=["pairs.csv", "cycle"], n=8, header=True, scheme="row,compact", delta=0.1)
    assert not caplog.text
