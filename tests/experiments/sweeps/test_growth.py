"""A sweep into a folder that holds one runs only what is new, and drops nothing."""

import json

import pytest
from support.files import contents

from oneround.experiments import BadInputError

SMALL = {"graph": "barbell", "n": 8, "scheme": "compact", "param": "columns=2", "trials": 3}
SILENT = """\
class Silent:
    def __init__(self, n, seed, delta):
        pass
    def encode(self, vertex, neighbours):
        return b""
    def decode(self, messages):
        return None
"""


@pytest.mark.parametrize(
    "more",
    [
        {"trials": 6},
        {"n": "4,8"},
        {"graph": ["cycle", "barbell"]},
        {"scheme": "row,compact"},
        {"param": "columns=1,2"},
        {"delta": "0.1,0.001"},
        {"problem": "bipartite,connectivity"},
    ],
    ids=str,
)
def test_a_grown_sweep_is_the_one_that_a_fresh_folder_gets(swept, untimed, tmp_path, more):
    swept(**SMALL)
    before = (tmp_path / "out/trials.csv").read_text().splitlines()
    grown, fresh = swept(**SMALL | more), swept("fresh", **SMALL | more)
    assert (grown.new_trials, fresh.new_trials) == (3, 6)
    assert untimed(grown) == untimed(fresh)
    assert set(before) < set((tmp_path / "out/trials.csv").read_text().splitlines())
    records = [json.loads((each.out / "sweep.json").read_text()) for each in (grown, fresh)]
    assert records[0]["points"] == records[1]["points"]
    assert records[0]["settings"] == records[1]["settings"]


def test_what_a_command_leaves_out_stays(swept, tmp_path):
    swept(**SMALL | {"n": "8,16"})
    assert swept(**SMALL | {"trials": 1}).new_trials == 0
    result = swept(graph="cycle", n=32, scheme="row", trials=2)
    assert [(row.point.n, row.trials) for row in result.summary] == [(8, 3), (16, 3), (32, 2)]
    assert "Unfinished" not in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_scheme_can_be_mended_until_it_has_a_trial(swept, tmp_path):
    swept(**SMALL)
    file, options = tmp_path / "s.py", {"graph": "barbell", "n": 8, "trials": 1}
    file.write_text(SILENT.replace('b""', "1 / 0"))
    with pytest.raises(BadInputError, match="ZeroDivisionError"):
        swept(scheme=f"{file}:Silent", **options)
    file.write_text(SILENT)
    assert [row.trials for row in swept(scheme=f"{file}:Silent", **options).summary] == [3, 1]
    before = contents(tmp_path / "out")
    file.write_text(SILENT.replace('b""', 'b"x"'))
    with pytest.raises(BadInputError, match="the scheme Silent has changed"):
        swept(scheme=f"{file}:Silent", **options)
    assert contents(tmp_path / "out") == before


def test_a_file_that_changed_its_size_is_refused(swept, tmp_path):
    file = tmp_path / "g.txt"
    file.write_text("a b\nb c\n")
    swept(graph=[file, "cycle"], n=3, trials=1)
    file.write_text("a b\nb c\nc d\n")
    with pytest.raises(BadInputError, match=r"the graph in g\.txt has changed"):
        swept(graph=[file, "cycle"], n=3, trials=1)


def test_a_dry_run_tells_what_is_missing_and_writes_nothing(swept, tmp_path, cli):
    swept(**SMALL)
    before = contents(tmp_path)
    more = SMALL | {"n": "8,16,2^30", "trials": 5}
    planned = swept(**more, dry_run=True)
    line = [f"--{name}={value}" for name, value in more.items()]
    alone, beside = (
        cli("sweep", *line, "--dry-run", *out) for out in ([], ["--out", tmp_path / "new"])
    )
    assert contents(tmp_path) == before and not (tmp_path / "new").exists()
    assert "would run 10 trials at 2 points\nmemory: about" in alone.stdout
    assert "points skipped: 1" in beside.stdout and "TB of memory" in beside.stderr
    table, real = planned.table(), swept(**more)
    assert table["trials"].tolist() == [2, 5] and real.new_trials == 7
    assert table["message_bits"].tolist() == [row.message_bits for row in real.summary]
