"""Set oneround beside GraphZeppelin and scipy, in CPU seconds and peak memory.

Each program is a process of its own that reads the same binary stream and answers once, at its
end. The programs take turns, and a ratio is taken within a turn. "Net" leaves out a program's
start-up: the least time that it took for a stream of three updates.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from operator import truediv
from pathlib import Path
from statistics import median
from typing import NamedTuple

# A child's peak memory starts at its parent's, so this process imports nothing large.
HERE = Path(__file__).parent
BINARY_STREAMS = [sys.executable, str(HERE / "binary_streams.py")]
ONEROUND = [sys.executable, "-m", "oneround.experiments.cli", "stream"]
SIMPLE, HYBRID = "oneround --simple", "oneround --scheme hybrid"

# n, insertions and deletions.
STREAMS = {
    "dense": (2**13, 12_000_000, 4_000_000),
    "sparse": (2**17, 1_000_000, 0),
    "long": (2**15, 150_000_000, 50_000_000),
}
START_UP = (4, 2, 1)

_CLOCK_TICK = 0.01
_COMPONENTS = re.compile(r'components"?:\s*(\d+)', re.I)

Command = Callable[[Path], list[str]]


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    components: int


class Turn(NamedTuple):
    whole_seconds: float
    net_seconds: float
    megabytes: float


def measure(command: list[str]) -> Usage:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout is not None
        output = process.stdout.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
    if status or not (found := _COMPONENTS.search(output)):
        sys.exit(f"{' '.join(command)} gave no answer:\n{output}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Usage(usage.ru_utime + usage.ru_stime, peak / 1e6, int(found[1]))


def programs(stream: str, graphzeppelin: Path | None, counted: bool) -> dict[str, Command]:
    """The first is the one that the others are set against."""
    found: dict[str, Command] = {}
    if stream == "sparse":
        found[HYBRID] = lambda path: [*ONEROUND, str(path), "--json", "--scheme", "hybrid"]
    found[SIMPLE] = lambda path: [*ONEROUND, str(path), "--json", "--simple"]
    if counted and stream != "long":
        found["oneround"] = lambda path: [*ONEROUND, str(path), "--json"]
    if graphzeppelin:
        # One query, one worker and one reader.
        found["GraphZeppelin"] = lambda path: [str(graphzeppelin), str(path), "1", "1", "1"]
    # scipy holds the whole stream.
    if stream != "long":
        found["scipy"] = lambda path: [*BINARY_STREAMS, "scipy", str(path)]
    return found


def write_stream(path: Path, size: tuple[int, int, int]) -> Path:
    how = "write-long" if path.name == "long" else "write"
    subprocess.run([*BINARY_STREAMS, how, str(path), *map(str, size)], check=True)
    return path


def take_turns(
    commands: Mapping[str, Command], path: Path, tiny: Path, repeats: int
) -> dict[str, list[Turn]]:
    start_ups: dict[str, list[float]] = {name: [] for name in commands}
    usages: dict[str, list[Usage]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            start_ups[name].append(measure(command(tiny)).seconds)
            usages[name].append(measure(command(path)))
    answers = {(name, usage.components) for name in usages for usage in usages[name]}
    if len({components for _, components in answers}) > 1:
        sys.exit(f"the programs disagree about the components of {path.name}: {sorted(answers)}")
    # The quickest start-up is the least disturbed, and leaves no net time too short.
    return {
        name: [
            Turn(seconds, max(seconds - min(start_ups[name]), _CLOCK_TICK), megabytes)
            for seconds, megabytes, _ in usages[name]
        ]
        for name in commands
    }


def spread(values: Iterable[float], digits: int = 2) -> str:
    ordered = sorted(values)
    return f"{median(ordered):.{digits}f} ({ordered[0]:.{digits}f}–{ordered[-1]:.{digits}f})"


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_table(turns: Mapping[str, list[Turn]], updates: int) -> None:
    print_row("", "CPU s, whole", "CPU s, net", "Peak MB", "Million updates a net CPU s")
    print_row(*["---"] * 5)
    for name, taken in turns.items():
        whole, net, memory = zip(*taken, strict=True)
        rate = spread((updates / seconds / 1e6 for seconds in net), 1)
        print_row(name, spread(whole), spread(net), spread(memory, 0), rate)
    first, *others = turns
    for name in others:
        pairs = zip(turns[name], turns[first], strict=True)
        ratios = [map(truediv, theirs, ours) for theirs, ours in pairs]
        print_row(f"ratio, {name} to {first}", *map(spread, zip(*ratios, strict=True)), "")


def compare_on(name: str, commands: Mapping[str, Command], repeats: int, folder: str) -> None:
    tiny = write_stream(Path(folder, "start-up"), START_UP)
    # The first time compiles the kernels, which an installation does once.
    start_ups = {
        each: (measure(run(tiny)), measure(run(tiny)))[1] for each, run in commands.items()
    }
    n, insertions, deletions = STREAMS[name]
    path = write_stream(Path(folder, name), STREAMS[name])
    print(f"\n{name}: n = {n:,}, {insertions:,} insertions, {deletions:,} deletions")
    for each, usage in start_ups.items():
        print(f"start-up of {each}: {usage.seconds:.2f} s, {usage.megabytes:.0f} MB")
    print(f"\nMedian (least–most) of {repeats} turns.")
    print_table(take_turns(commands, path, tiny, repeats), insertions + deletions)
    path.unlink()


def main() -> None:
    parts = [*STREAMS, "run"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphzeppelin", type=Path, metavar="PATH", help="its process_stream")
    parser.add_argument("--only", choices=parts, action="append", help="one part; may be repeated")
    parser.add_argument("--counted", action="store_true", help="also stream without --simple")
    parser.add_argument("--repeats", type=int, default=5, metavar="N")
    options = parser.parse_args()
    peer = options.graphzeppelin and options.graphzeppelin.resolve()
    if peer and not (peer.is_file() and os.access(peer, os.X_OK)):
        parser.error(f"{options.graphzeppelin} is not a program")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    wanted = options.only or parts
    with tempfile.TemporaryDirectory() as folder:
        # An installation has its bytecode, even where a checkout is told not to write any.
        if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
            os.environ["PYTHONPYCACHEPREFIX"] = folder
        for name in filter(wanted.__contains__, STREAMS):
            compare_on(name, programs(name, peer, options.counted), options.repeats, folder)
        if "run" in wanted:
            print("\nrun, local engine\n", flush=True)
            sys.exit(subprocess.run([sys.executable, str(HERE / "run_speed.py")]).returncode)


if __name__ == "__main__":
    main()
