"""Systems for which there is no Ray, or no node."""

import subprocess
import sys

import pytest

from oneround.experiments import BadInputError, run

SWEEP = ["sweep", "--graph", "cycle", "--n", "8", "--scheme", "row", "--trials", "2", "--out", "s"]

LOCAL_COMMANDS = f"""
import sys
from oneround.experiments.cli.main import main

for command in ["run", "lecture", "--scheme", "row"], {SWEEP}:
    assert main([*command, "--engine", "local"]) == 0
assert "ray" not in sys.modules
"""


def test_the_local_engine_never_imports_ray(tmp_path):
    subprocess.run([sys.executable, "-c", LOCAL_COMMANDS], cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    "arguments",
    [["run", "lecture"], SWEEP, ["node", "--head"], ["node", "--check", "--address", "127.0.0.1"]],
)
def test_asking_for_a_ray_that_is_not_installed_gets_one_message(arguments, tmp_path):
    script = (
        "import sys; sys.modules['ray'] = None\n"
        "from oneround.experiments.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("oneround: Ray is not installed")
    assert "--engine local" in done.stderr


def test_a_node_on_windows_is_refused_in_one_line(cli, monkeypatch):
    cli("node", "--help")
    monkeypatch.setattr(sys, "platform", "win32")
    done = cli("node", "--head")
    assert done.returncode == 2
    (line,) = done.stderr.splitlines()
    assert "cannot run on Windows" in line


def test_a_connection_through_ray_client_is_refused_by_name(monkeypatch):
    import ray.util.client

    monkeypatch.setattr("ray.is_initialized", lambda: True)
    monkeypatch.setattr(ray.util.client.ray, "is_connected", lambda: True)
    with pytest.raises(BadInputError, match=r"Ray Client \(ray://\)"):
        run("lecture")
