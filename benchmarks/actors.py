"""Player actors on a private Ray: how they scale, and the memory of a large run.

python benchmarks/actors.py speedup    # wall-clock, so it needs two idle cores
python benchmarks/actors.py memory     # Linux only
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from oneround.experiments.engines.ray.play import play_on_ray
from oneround.experiments.engines.ray.session import ray_session
from oneround.experiments.graphs.load import load_graph
from oneround.experiments.machine.memory import format_bytes
from oneround.experiments.schemes.registry import make_scheme
from oneround.protocol.parameters import Parameters, default_delta

SPEEDUP_TARGET = 1.6


def speedup(spec: str, repeats: int) -> bool:
    """Time from the first neighbourhood handed out to the last message at the referee."""
    graph = load_graph(spec)
    neighbourhoods = graph.neighbourhoods()
    scheme = make_scheme(Parameters(graph.n, 1, default_delta(graph.n)))
    print(f"{graph.summary()}; other work takes {psutil.cpu_percent(1):.0f}% of the CPUs")
    seconds: dict[int, list[float]] = {1: [], 2: []}
    with ray_session(None):
        for _ in range(repeats):
            for players, times in seconds.items():
                outcome = play_on_ray(scheme, neighbourhoods, players=players, address=None)
                times.append(outcome.sketch_seconds)
    for players, times in seconds.items():
        spread = f"{min(times):.3f} to {max(times):.3f}"
        print(f"--players {players}: median {statistics.median(times):.3f} s ({spread})")
    ratio = statistics.median(seconds[1]) / statistics.median(seconds[2])
    print(f"two actors are {ratio:.2f} times as fast as one; the target is {SPEEDUP_TARGET}")
    return ratio >= SPEEDUP_TARGET


def memory(spec: str) -> bool:
    """Sample the memory of the command and all its descendants. Shared pages count once."""
    command = [sys.executable, "-m", "oneround.experiments.cli", "run", spec, "--seed=1", "--json"]
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
        root = psutil.Process(run.pid)
        while run.poll() is None:
            peak = max(peak, _tree_bytes(root))
            time.sleep(0.1)
        report = json.loads(run.communicate()[0])
    allowed = 1.5 * report["total_bytes"] + 2e9
    print(
        f"{spec}: {report['status']}, {report['actors']} player actors, "
        f"{format_bytes(report['total_bytes'])} of messages, {report['seconds']['total']:.0f} s\n"
        f"peak memory {format_bytes(peak)}; the target is {format_bytes(allowed)}"
    )
    return peak <= allowed


def _tree_bytes(root: psutil.Process) -> int:
    total = 0
    with suppress(psutil.Error):
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total


def main() -> int:
    parser = argparse.ArgumentParser(description="Measure player actors on a private Ray.")
    parser.add_argument("measure", choices=["speedup", "memory"])
    parser.add_argument("--graph", help="a spec in place of the usual one")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if options.measure == "speedup":
        met = speedup(options.graph or "complete:n=16384", options.repeats)
    else:
        met = memory(options.graph or "gnm:n=1048576,m=8000000")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
