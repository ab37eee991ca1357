"""The players' kernel by itself: nanoseconds of CPU for each end, by the vertices' degree."""

import argparse
from time import process_time

import numpy as np

from oneround.protocol.compact import CompactSketch
from oneround.protocol.neighbourhoods import Neighbourhoods
from oneround.protocol.parameters import default_delta

N = 2**17
ENDS = 2**18
"""A piece of this size stays in the processor's cache, as a player's does."""


def nanoseconds(degree: int, repeats: int) -> float:
    sketch, rows = CompactSketch(N, 1, default_delta(N)), min(256, ENDS // degree)
    neighbours = np.tile(np.arange(N - degree, N, dtype=np.int32), rows)
    block = Neighbourhoods(0, np.arange(rows + 1) * degree, neighbours)
    calls, times = 16 * ENDS // len(neighbours), []
    for _ in range(1 + repeats):
        started = process_time()
        for _ in range(calls):
            sketch.of_block(block)
        times.append((process_time() - started) / calls)
    return 1e9 * float(np.median(times[1:])) / len(neighbours)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("degrees", type=int, nargs="*", default=[16, 256, 1024, 16384, 65535])
    parser.add_argument("--repeats", type=int, default=9)
    options = parser.parse_args()
    for degree in options.degrees:
        print(f"degree {degree}: {nanoseconds(degree, options.repeats):.2f} ns", flush=True)
