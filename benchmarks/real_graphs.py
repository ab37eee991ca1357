"""The bytes of all messages together under each scheme, for the graph files that are named.

python benchmarks/real_graphs.py FILE...
"""

import sys
from pathlib import Path

from oneround.experiments import run
from oneround.experiments.graphs import load_graph

SCHEMES = ("hybrid", "neighbours", "half-row", "compact", "proved")


def main(paths: list[str]) -> None:
    print(f"| graph | n | edges | {' | '.join(SCHEMES)} |")
    for path in paths:
        graph = load_graph(path)
        results = [run(graph, scheme=name, engine="local", verify=True) for name in SCHEMES]
        assert all(result.verified is not False for result in results)
        cells = graph.n, len(graph.edges), *(result.total_bytes for result in results)
        print(f"| {Path(path).name} | {' | '.join(f'{cell:,}' for cell in cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
