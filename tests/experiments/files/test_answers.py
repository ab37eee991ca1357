"""Output files: whole or not at all, safe in a spreadsheet, and the same when read back."""

import csv
import errno
import json
import os
import random
import re
import stat

import pytest
from support.named_graphs import named_edges

from oneround.experiments.files.answers import write_edges, write_labels
from oneround.experiments.files.atomic import atomic_file
from oneround.experiments.files.paths import check_writable
from oneround.experiments.graphs.load import load_graph
from oneround.experiments.graphs.names import from_spreadsheet_text, spreadsheet_text
from oneround.protocol.errors import BadInputError, BrokenRunError

AWKWARD = ["=1+1", "<b>", 'a,"b', "+4915", "-x", "-3", "@SUM(A1)", "\t=1", "\r=1", " =1", "＝1"]
AWKWARD += ["'=1+1", "''-", "'", "'t Hooft", "", " ", "a ", "a\nb", "a\r\nb", "a;=1", "a\t=1", '"']
AWKWARD += ["#tag", "% x", "// x", "---", "|", ":", "```", "source", "target", "Source", "weight"]
AWKWARD += ["from", "to", "Total", "sum", "2", "2.0", "2,0", "007", "7", "1e+05", "1.000", "1.003"]
AWKWARD += [
    "a\u00a0b",
    "a b",
    "NA",
    "Zoe\u0308",
    "Zo\u00eb",
    "\ufeffa",
    "5 # x",
    "(3 rows)",
    "9" * 30,
    "0",
    "1",
    "3",
]


def random_names(chance):
    made_up = (
        "".join(chance.choices("=+-@'\",; \t\n\r#a1.0", k=chance.randint(1, 4))) for _ in "ab"
    )
    return sorted({*chance.sample(AWKWARD, chance.randint(2, 5)), *made_up}, key=repr)


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
def test_any_names_read_back_unchanged(tmp_path, suffix):
    chance, path = random.Random(suffix), tmp_path / f"edges{suffix}"
    for _ in range(250):
        names = random_names(chance)
        pairs = {tuple(sorted(chance.sample(range(len(names)), 2))) for _ in range(3)}
        edges = [chance.sample(pair, 2) for pair in sorted(pairs)]
        weights = chance.choice([None, [chance.choice([-2.0, 0.1, 1.234, 1e300]) for _ in edges]])
        write_edges(path, edges, weights, names)
        ends = [frozenset((names[u], names[v])) for u, v in edges]
        expected = dict(zip(ends, weights or [None] * len(ends), strict=True))
        assert named_edges(load_graph(path)) == expected, path.read_text()


def test_no_cell_is_a_formula(tmp_path):
    write_labels(tmp_path / "labels.csv", range(len(AWKWARD)), AWKWARD)
    with (tmp_path / "labels.csv").open(newline="", encoding="utf-8") as file:
        cells = [row["vertex"] for row in csv.DictReader(file)]
    assert [cell for cell in cells if re.match(r"\s*[=+@＝-]", cell)] == ["-3"]
    assert list(map(from_spreadsheet_text, cells)) == AWKWARD
    assert cells == list(map(spreadsheet_text, AWKWARD))


def test_json_holds_names_verbatim(tmp_path):
    edges = [(vertex, 0) for vertex in range(len(AWKWARD))]
    write_edges(tmp_path / "edges.JSON", edges, [0.5] * len(edges), AWKWARD)
    rows = json.loads((tmp_path / "edges.JSON").read_bytes())
    assert rows == [{"source": name, "target": "=1+1", "weight": 0.5} for name in AWKWARD]


def test_the_stored_forms(tmp_path):
    def written(write, name, *arguments):
        write(tmp_path / name, *arguments)
        return (tmp_path / name).read_text()

    assert written(write_edges, "e.csv", [[0, 2]], [3.0], None) == "source,target,weight\n0,2,3\n"
    assert written(write_edges, "e.csv", [], None, None) == "source,target\n"
    assert json.loads(written(write_edges, "e.json", [], None, None)) == []
    labels = written(write_labels, "l.csv", [0, 0, 2, 0], ["a", "b", "=c", "d e"])
    assert labels == 'vertex,component\na,0\nb,0\n"\'=c",1\nd e,0\n'
    assert json.loads(written(write_labels, "l.json", [0], None)) == [
        {"vertex": "0", "component": 0}
    ]


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "full"), BrokenRunError)],
)
@pytest.mark.parametrize("before", [{}, {"out": b"old"}])
def test_a_failed_write_leaves_the_folder_as_it_was(tmp_path, fault, raised, before):
    for name, data in before.items():
        (tmp_path / name).write_bytes(data)
    with pytest.raises(raised), atomic_file(tmp_path / "out") as file:
        file.write(b"half")
        raise fault
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_links_are_followed_and_permissions_kept(tmp_path):
    real, link, fresh, usual = (tmp_path / name for name in ("real", "link", "f" * 255, "usual"))
    real.touch(0o600)
    usual.touch()
    link.symlink_to(real)
    for path in (link, fresh):
        with atomic_file(path) as file:
            file.write(b"new")
    assert link.is_symlink() and real.read_bytes() == b"new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o600
    assert fresh.stat().st_mode == usual.stat().st_mode


def test_a_pipe_and_standard_output_are_written_to_not_replaced(tmp_path, capfd):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_edges(tmp_path / "pipe", [[0, 1]], None, None)
        assert reader.read() == b"source,target\n0,1\n"
    print("before")
    write_edges("/dev/stdout", [[0, 1]], None, None)
    assert capfd.readouterr().out == "before\nsource,target\n0,1\n"


def test_what_cannot_be_written_is_refused_early(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "loop").symlink_to("loop")
    for name in ("absent/out.csv", "", "new/", "file/out.csv", "loop", "x" * 300, "a\0"):
        with pytest.raises(BadInputError, match="cannot write"):
            check_writable(f"{tmp_path}/{name}")
