import numpy as np
import pytest

from oneround.experiments import run
from oneround.experiments.engines.ray.addresses import parse_address
from oneround.experiments.engines.ray.blocks import default_count, split, work_before
from oneround.protocol.errors import BadInputError


@pytest.mark.parametrize("seed", range(20))
def test_blocks_cover_the_vertices_and_are_within_a_vertex_of_even(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(1, 300))
    degrees = np.minimum(random.zipf(1.5, n), 1000)
    work = work_before(np.concatenate([[0], degrees.cumsum()]), 80)
    for count in {1, n, int(random.integers(1, n + 1))}:
        blocks = split(work, range(n), count)
        assert len(blocks) == count
        assert all(blocks)
        assert [vertex for block in blocks for vertex in block] == list(range(n))
        heaviest = max(work[block.stop] - work[block.start] for block in blocks)
        assert heaviest <= work[-1] / count + np.diff(work).max()


def test_the_default_follows_the_cpus_only_where_there_is_work_for_them():
    small, large = (work_before(np.arange(n + 1) * 16, 2400) for n in (100, 1 << 20))
    assert default_count(small, nodes=1, cpus=64, room_for=1000) == 2
    assert default_count(small, nodes=5, cpus=64, room_for=1000) == 5
    assert default_count(large, nodes=5, cpus=64, room_for=1000) == 64
    assert default_count(large, nodes=1, cpus=1, room_for=1000) == 1
    assert default_count(large, nodes=1, cpus=64, room_for=5) == 4


@pytest.mark.parametrize("players", [0, -1, "many", 1.5, True, "", "9" * 5000])
def test_a_bad_count_of_players_is_refused(players):
    with pytest.raises(BadInputError, match="--players"):
        run("lecture", players=players)


@pytest.mark.parametrize(
    "text", ["", ":6379", "head:0", "head:99999", "head:x", "ray://head:10001", "auto", "a..b:1"]
)
def test_a_bad_address_is_refused(text):
    with pytest.raises(BadInputError, match="HOST:PORT"):
        parse_address(text)
