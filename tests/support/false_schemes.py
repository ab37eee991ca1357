"""Protocols that are false, each in its own way, and a few that only look so."""

import random
import sys

import numpy as np

from oneround.experiments import Broadcast, Scheme


class Everything(Scheme):
    def named(self, player):
        return player.neighbours

    def send(self, player):
        return np.array(self.named(player), "<i2").tobytes()

    def decide(self, messages):
        return [(v, w) for v, message in enumerate(messages) for w in np.frombuffer(message, "<i2")]


class Smallest(Everything):
    def named(self, player):
        return player.neighbours[:1]


class Extremes(Everything):
    def named(self, player):
        return [*player.neighbours[:3], *player.neighbours[-3:]]


class ManyAtRandom(Everything):
    def named(self, player):
        return player.coins.permutation(player.neighbours)[:70]


class Leaking(Everything):
    """Its answers are right, since each player knows what the earlier ones have joined."""

    def named(self, player):
        labels = vars(self).setdefault("labels", np.arange(self.n))
        for other in player.neighbours:
            if labels[other] != labels[player.vertex]:
                labels[labels == labels[other]] = labels[player.vertex]
                yield other

    def send(self, player):
        return np.array(list(self.named(player)), "<i2").tobytes()


class Whispering(Scheme):
    """Its messages are empty, and the referee reads the graph from a global of the process."""

    def send(self, player):
        vars(sys).setdefault("whispered", {})[player.vertex] = player.neighbours
        return b""

    def decide(self, messages):
        return [(v, w) for v in range(self.n) for w in sys.whispered[v]]


class Unlucky(Everything):
    """It is undecided with the chance `rate`."""

    def decide(self, messages):
        lucky = random.Random(self.seed).random() >= float(self.params["rate"])
        return super().decide(messages) if lucky else None


class Crashing(Everything):
    def named(self, player):
        return [player.neighbours[0], *player.neighbours]


class Endless(Everything):
    def decide(self, messages):
        return Broadcast(b"")


class Hanging(Everything):
    def named(self, player):
        while True:
            pass


class LightestEdges(Scheme):
    """One round of Borůvka is not a minimum spanning forest."""

    def send(self, player):
        if not len(player.neighbours):
            return b""
        return np.array(
            [player.neighbours[player.weights.argmin()], player.weights.min()]
        ).tobytes()

    def decide(self, messages):
        named = ((v, *np.frombuffer(message)) for v, message in enumerate(messages) if message)
        return sum({(min(v, w), max(v, w)): weight for v, w, weight in named}.values())
