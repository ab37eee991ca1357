import runpy

from support import ROOT
from support.streams import answers

SCRIPT = ROOT / "benchmarks/binary_streams.py"


def test_the_benchmarks_stream_is_simple_and_its_baseline_agrees(cli, tmp_path):
    script, path = runpy.run_path(str(SCRIPT)), tmp_path / "stream"
    script["write"](path, 500, 900, 600)
    (last,) = answers(cli("stream", path, "--simple", "--verify", "--json", "--seed", 1))
    assert (last["insertions"], last["deletions"], last["edges"]) == (900, 600, 300)
    assert last["verified"] and last["components"] == script["count_components"](path)
