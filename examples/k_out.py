"""A spanning forest in two exchanges with private coins, by k-out sampling.

Each vertex names k random neighbours. For k of the order of log n, about n/k edges are left between
the components of that sample (Holm, King, Thorup, Zamir and Zwick, FOCS 2019). They are sent next.

oneround run barbell:n=500 --scheme examples/k_out.py:KOut --shuffle --verify
"""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from oneround.experiments import Broadcast, PlayerView, Scheme


class KOut(Scheme):
    public_coins = False

    def __init__(self, n: int, seed: int | None, delta: float, k: str | None = None) -> None:
        super().__init__(n, seed, delta)
        self.k = int(k or n.bit_length())
        self.components, self.forest, self.announced = DisjointSet(range(n)), [], False

    def send(self, player: PlayerView) -> bytes:
        if player.heard:
            labels = np.frombuffer(player.heard[0], "<u4")
            named = player.neighbours[labels[player.neighbours] != labels[player.vertex]]
        else:
            named = player.coins.permutation(player.neighbours)[: self.k]
        return named.astype("<u4").tobytes()

    def decide(self, messages: Sequence[bytes]) -> Broadcast | list[tuple[int, int]]:
        for vertex, message in enumerate(messages):
            for other in np.frombuffer(message, "<u4").tolist():
                if self.components.merge(vertex, other):
                    self.forest.append((vertex, other))
        if self.announced:
            return self.forest
        self.announced = True
        return Broadcast(np.array([self.components[v] for v in range(self.n)], "<u4").tobytes())
