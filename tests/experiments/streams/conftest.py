import io
import sys

import pytest


@pytest.fixture
def stream(cli, tmp_path, monkeypatch):
    """Run `oneround stream` on this content, from a file or through standard input."""

    def call(content, *options, piped=False):
        data = content if isinstance(content, bytes) else content.encode()
        if piped:
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
            return cli("stream", "-", *options)
        path = tmp_path / "updates.txt"
        path.write_bytes(data)
        return cli("stream", path, *options)

    return call
