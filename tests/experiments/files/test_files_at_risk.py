"""No command loses what another wrote, overwrites its own input, or leaves drafts behind."""

import json
import signal
import subprocess
import sys

import pytest
from support.files import contents
from support.hosts import until

from oneround.experiments import BadInputError, GraphStream, run
from oneround.experiments.files import atomic
from oneround.experiments.files.atomic import atomic_file

WAITING_SCHEME = """
import pathlib, time

class Waiting:
    def __init__(self, n, seed, delta): pass
    def encode(self, vertex, neighbours):
        pathlib.Path("started").touch()
        while not pathlib.Path("go").exists():
            time.sleep(0.02)
        return b""
    def decode(self, messages): return []
"""


@pytest.fixture(autouse=True)
def _in_a_folder_with_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.tsv").write_text("0\t1\n1\t2\n")
    (tmp_path / "names.txt").write_text("0\n1\n2\n")
    (tmp_path / "waiting.py").write_text(WAITING_SCHEME)
    (tmp_path / "link").symlink_to("g.tsv")


@pytest.fixture
def saving_run(command, tmp_path):
    arguments = "run lecture --engine local --scheme waiting.py:Waiting --seed 1 --save d"
    with subprocess.Popen([*command, *arguments.split()], stdout=subprocess.DEVNULL) as process:
        try:
            until((tmp_path / "started").exists)
            yield process
        finally:
            process.kill()


def test_a_second_run_may_not_save_to_the_same_folder(cli, saving_run, tmp_path):
    second = cli("run", "lecture", "--engine", "local", "--seed", 2, "--save", "d")
    assert second.returncode == 2 and "another run is saving to d" in second.stderr
    (tmp_path / "go").touch()
    assert saving_run.wait() == 0
    assert sorted(path.name for path in (tmp_path / "d").iterdir()) == [
        "messages.msgpack",
        "parameters.json",
    ]
    assert json.loads((tmp_path / "d/parameters.json").read_text())["seed"] == 1


def test_a_run_does_not_take_over_a_folder_that_a_player_began_meanwhile(cli, saving_run, tmp_path):
    assert cli("send", "--n", 1, "--seed", 2, "--vertex", 0, "--out", "d").returncode == 0
    (tmp_path / "go").touch()
    assert saving_run.wait() == 2
    assert cli("referee", "d").returncode == 0


def test_sigterm_leaves_nothing_of_a_save(saving_run, tmp_path):
    saving_run.terminate()
    assert saving_run.wait() == 128 + signal.SIGTERM
    assert not (tmp_path / "d").exists()


def test_a_killed_save_leaves_no_draft_and_does_not_block_the_next(saving_run, tmp_path):
    saving_run.kill()
    saving_run.wait()
    run("lecture", engine="local", save="d")
    assert sorted(path.name for path in (tmp_path / "d").iterdir()) == [
        "messages.msgpack",
        "parameters.json",
    ]


def test_a_second_stream_may_not_use_the_same_checkpoint(cli, command, tmp_path):
    arguments = [*command, "stream", "-", "--n", "3", "--seed", "1", "--checkpoint", "state"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        first.stdin.write(b"+ 0 1\n?\n")
        first.stdin.flush()
        first.stdout.readline()
        second = cli("stream", "g.tsv", "--seed", 2, "--checkpoint", "./state")
        with pytest.raises(BadInputError, match="another stream"):
            GraphStream(3).save("state")
        first.communicate()
    assert (first.returncode, second.returncode) == (0, 2) and "another stream" in second.stderr
    assert GraphStream.load("state").seed == 1 and not list(tmp_path.glob(".*"))


def test_where_drafts_need_names_only_the_abandoned_ones_are_removed(monkeypatch, tmp_path):
    monkeypatch.setattr(atomic, "_open_nameless", lambda folder: None)
    (tmp_path / ".oneround-0123456789abcdef.part").write_bytes(b"from a writer that was killed")
    with atomic_file("first") as first:
        first.write(b"1")
        first.flush()
        with atomic_file("second") as second:
            second.write(b"2")
        assert len(list(tmp_path.glob(".*.part"))) == 1
    assert (tmp_path / "first").read_bytes() == b"1" and not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(
    "arguments",
    [
        "referee d --output d/parameters.json",
        "referee d --labels d/../d/messages.msgpack",
        "referee d --output d/new.msgpack",
        "referee d --output a --labels ./a",
        "referee d --scheme waiting.py:Waiting --output waiting.py",
        "demo g.tsv --export g.tsv",
        "demo g.tsv --exercise link",
        "demo --exercise a.html --export ./a.html",
        "run g.tsv --output link",
        "run lecture --seed 1 --save d --output d/parameters.json",
        "run lecture --save new --output new",
        "run lecture --scheme waiting.py:Waiting --labels waiting.py",
        "run lecture --output - --labels /dev/stdout",
        "run lecture --json --output /dev/fd/1",
        "stream g.tsv --checkpoint link",
        "stream g.tsv --vertices names.txt --output names.txt",
        "stream g.tsv --checkpoint a --labels ./a",
    ],
)
def test_no_output_overwrites_an_input_or_another_output(cli, tmp_path, arguments):
    run("lecture", engine="local", seed=1, save="d")
    before = contents(tmp_path)
    done = cli(*arguments.split())
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert any(words in done.stderr for words in ("would overwrite", "would spoil", "--json keeps"))
    assert contents(tmp_path) == before


def test_redirected_input_is_an_input_too(command, tmp_path):
    with (tmp_path / "g.tsv").open() as file:
        done = subprocess.run([*command, "run", "-", "--output", "g.tsv"], stdin=file)
    assert done.returncode == 2


def test_send_says_when_it_replaces_a_different_message(cli):
    player = ("send", "--n", 3, "--seed", 1, "--vertex", 0, "--out", "d", "--neighbours")
    warned = ["replaced a different" in cli(*player, listed).stderr for listed in (1, 1, 2)]
    assert warned == [False, False, True]


@pytest.mark.parametrize("redirect", ["2>&-", "2>/dev/full", "<&- 2>&-"])
def test_the_answer_does_not_need_standard_error(command, redirect):
    arguments = [*command, "run", "g.tsv", "--engine", "local", "--json", "--output", "f.csv"]
    done = subprocess.run(["sh", "-c", f'"$@" {redirect}', "sh", *arguments], capture_output=True)
    assert (done.returncode, json.loads(done.stdout)["components"]) == (0, 1)


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("run lecture --engine local --players 3", "--players"),
        ("run lecture --dry-run --output f.csv", "--output is ignored"),
        ("run grid --engine local", "the file, not the spec"),
        ("demo g.tsv --exercise e.html", "ignores the graph"),
        ("demo --exercise e.html --port 8123", "--port"),
    ],
)
def test_what_is_ignored_gets_a_warning(cli, tmp_path, arguments, warning):
    (tmp_path / "grid").write_text("0 1\n")
    done = cli(*arguments.split())
    (line,) = [line for line in done.stderr.splitlines() if line.startswith("warning: ")]
    assert done.returncode == 0 and warning in line


def test_python_hears_of_ignored_weights_without_setting_up_logging():
    program = """
from oneround.experiments import run
cycle = [(v, (v + 1) % 6, 10) for v in range(6)]
print(run(cycle, problem="min-cut", eps=0.5, engine="local").value)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "2\n" and "weights, which this problem ignores" in done.stderr


@pytest.mark.parametrize("scheme", ["compact", "row", "sample", "waiting.py:Waiting"])
def test_an_unknown_problem_is_called_unknown_under_any_scheme(cli, scheme):
    done = cli("run", "lecture", "--problem", "matching", "--scheme", scheme)
    assert done.returncode == 2 and "unknown problem 'matching'" in done.stderr
