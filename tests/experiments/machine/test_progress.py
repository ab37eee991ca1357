import pytest

from oneround.experiments.machine.progress import progress_bar


@pytest.mark.parametrize(
    ("done", "total", "shown"),
    [
        (3, 5, " 3/5 players "),
        (1234567, 2000000, " 1,234,567/2,000,000 "),
        (12, None, " 12 players"),
    ],
)
def test_progress_is_counted_in_whole_numbers(done, total, shown):
    with progress_bar(total, "heard", "players") as bar:
        bar.update(done)
        assert shown in str(bar)
