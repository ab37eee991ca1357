"""How player actors scale on a private Ray, in wall-clock time. It needs two idle cores."""

import argparse
import statistics

import psutil

from oneround.experiments.engines.ray.play import play_on_ray
from oneround.experiments.engines.ray.session import ray_session
from oneround.experiments.graphs.load import load_graph
from oneround.experiments.schemes.registry import make_scheme
from oneround.protocol.parameters import Parameters, default_delta


def speedup(spec: str, repeats: int) -> None:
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
    print(f"two actors are {ratio:.2f} times as fast as one")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Set two player actors beside one.")
    parser.add_argument("--graph", default="complete:n=16384")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    speedup(options.graph, options.repeats)
