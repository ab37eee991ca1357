"""`stream --dry-run`."""

import pytest
from support.streams import answers, as_binary


@pytest.mark.parametrize(
    "options",
    ["", "--simple --scheme proved", "--problem msf --eps 0.5", "--problem edges --k 400"],
)
def test_it_writes_nothing_and_foresees_the_sizes(cli, tmp_path, options):
    path, state = tmp_path / "updates.txt", tmp_path / "state"
    path.write_text("".join(f"+ v{v} v{v + 1} {1 + v % 3}\n" for v in range(300)))
    line = ["stream", path, *options.split(), "--checkpoint", state, "--json"]
    (sized,) = answers(cli(*line, "--dry-run", "--labels", tmp_path / "labels.csv"))
    assert list(tmp_path.iterdir()) == [path] and sized["status"] is None
    (played,) = answers(cli(*line))
    for key in ("n", "params", "message_bytes", "total_bytes", "wrong_bound"):
        assert sized[key] == played[key]
    assert sized["disk_bytes"] == pytest.approx(state.stat().st_size, abs=500)
    assert sized["memory"]["driver"] == sized["memory_bytes"] > played["total_bytes"]
    assert answers(cli(*line, "--dry-run"))[0]["seed"] == played["seed"]


@pytest.mark.parametrize("options", ["", "--scheme hybrid", "--insert-only"])
def test_it_reads_no_update_and_sizes_what_would_not_fit(cli, tmp_path, options):
    (tmp_path / "stream").write_bytes(as_binary(10**8, [(1, 0, 1)] * 99) + b"cut")
    line = ["stream", tmp_path / "stream", "--dry-run", *options.split()]
    (sized,) = answers(cli(*line, "--json"))
    assert sized["memory_bytes"] > 10**9 and sized["disk_bytes"] == 0
    assert "GB needed" in (text := cli(*line).stdout) or "TB needed" in text
