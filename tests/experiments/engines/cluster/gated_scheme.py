"""A scheme whose players stop at a gate, so that a test can break something in mid-send.

The gate is the folder /shared/gate. A player leaves a file there, and waits for one named `open`.
"""

import socket
import time
from pathlib import Path

import numpy as np

GATE = Path("/shared/gate")


class Gated:
    def __init__(self, n, seed, delta, padding="0"):
        self.padding = int(padding)

    def encode(self, vertex, neighbours):
        if vertex % 32 == 24 and GATE.exists():
            (GATE / socket.gethostname()).touch()
            while not (GATE / "open").exists():
                time.sleep(0.05)
        return bytes(self.padding) + neighbours.astype("<i4").tobytes()

    def decode(self, messages):
        for vertex, message in enumerate(messages):
            for other in np.frombuffer(message[self.padding :], "<i4"):
                yield vertex, int(other)
