"""A folder written by version 1 of the format must always be read, drawn and continued."""

import shutil

import pytest
from support import FIXTURES

from oneround.experiments import sweep

FROZEN = FIXTURES / "sweep-v1"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FROZEN, tmp_path / "sweep")


def untimed(folder):
    return [line.split(",")[:-2] for line in (folder / "trials.csv").read_text().splitlines()]


def keep_bytes(folder, count):
    (folder / "trials.csv").write_bytes((FROZEN / "trials.csv").read_bytes()[:count])


def test_plot_draws_it_again_and_leaves_the_results_alone(folder, cli):
    (folder / "summary.csv").unlink()
    assert cli("plot", folder).returncode == 0
    for name in ("summary.csv", "trials.csv", "sweep.json"):
        assert (folder / name).read_bytes() == (FROZEN / name).read_bytes()
    for suffix in ("svg", "pdf"):
        drawn = {path.name.partition("-")[0] for path in folder.glob(f"*.{suffix}")}
        assert drawn == {"bits", "failures", "rounds", "time"}


def test_its_missing_trials_are_run_with_the_same_seeds_and_results(folder, without_plots):
    keep_bytes(folder, 300)
    assert sweep(folder / "settings.toml", out=folder, engine="local").new_trials > 30
    assert untimed(folder) == untimed(FROZEN)


def test_an_unfinished_sweep_is_drawn_and_called_unfinished(folder, cli, without_plots):
    keep_bytes(folder, -5)
    assert cli("plot", folder).returncode == 0
    assert "Unfinished: 1 of 36 trials" in (folder / "report.html").read_text(encoding="utf-8")


def test_line_ends_and_a_mark_from_windows_are_read(folder, cli, without_plots):
    text = (FROZEN / "trials.csv").read_text()
    (folder / "trials.csv").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert cli("plot", folder).returncode == 0
    assert (folder / "summary.csv").read_bytes() == (FROZEN / "summary.csv").read_bytes()


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("sweep.json", '"version": 1', '"version": 2', "version 2, and this oneround reads"),
        ("sweep.json", '"points"', '"pints"', "damaged: Object missing required field `points`"),
        (
            "sweep.json",
            '"trials": 3',
            '"trials": "3"',
            "damaged: Expected `int`, got `str` - at `$.settings.trials`",
        ),
        ("sweep.json", "{", "", "sweep.json is damaged"),
        ("trials.csv", "graph,n", "n,graph", "line 1, is damaged: the columns should be"),
        ("trials.csv", "barbell,8,", "barbell,9,", "line 2, is damaged: it is no trial of this"),
        ("trials.csv", "rounds=2,0,", "rounds=2,1,", "line 3, is damaged: this trial came before"),
        ("trials.csv", "rounds=2,0,", "rounds=2,", "line 2, is damaged: it has 13 cells of 14"),
        ("trials.csv", ",wrong,", ",right,", "'right' is no outcome"),
        ("trials.csv", "\nbarbell", "\n\0\nbarbell", "line 2, is damaged"),
    ],
)
def test_damage_is_refused_with_its_place(folder, cli, name, old, new, cause):
    damaged = (FROZEN / name).read_text().replace(old, new, 1)
    (folder / name).write_text(damaged)
    for command in (("plot",), ("sweep", folder / "settings.toml", "--engine=local", "--out")):
        done = cli(*command, folder)
        assert done.returncode == 2
        assert cause in done.stderr
    assert (folder / name).read_text() == damaged


def test_plot_refuses_a_folder_without_results(folder, cli):
    assert "not a sweep's folder" in cli("plot", folder / "absent").stderr
    keep_bytes(folder, 20)
    assert "no finished trial" in cli("plot", folder).stderr
