"""Files as other tools export them, against the figures that come with them."""

import re
import shlex

import pytest
from support.files import tab_separated
from support.streams import answers


def outcome(cli, command, path, row):
    """Run a command; if it may refuse and does, run it again with the first option it names."""
    arguments = [command, path, "--json", "--verify", "--seed", 1]
    arguments += ["--engine", "local"] * (command == "run")
    done = cli(*arguments)
    if done.returncode == 2 and row["outcome"] == "either":
        done = cli(*arguments, *shlex.split(re.search(r"use (--\w+ \S*\w)", done.stderr)[1]))
    assert done.returncode == 0 and "warning" not in done.stderr, (row, done.stderr)
    return answers(done)[-1]


@pytest.mark.parametrize("command", ["run", "stream"])
def test_every_export(cli, shared, command):
    for row in tab_separated(shared / "exports/cases.tsv"):
        if (path := shared / "exports" / row["file"]).is_file() or command == "run":
            last = outcome(cli, command, path, row)
            found = [str(last[key]) for key in ("n", "edges", "components")]
            assert found == [row["vertices"], row["edges"], row["components"]], row
