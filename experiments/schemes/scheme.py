"""What an engine needs of a scheme."""

from abc import ABC, abstractmethod

from ...players.player import Player
from ...protocol.parameters import Parameters
from ...referee.decoders import Decoder
from ...referee.referee import Referee


class Scheme(ABC):
    """A player's side paired with a referee's. It is small and pickles, for Ray to send."""

    parameters: Parameters
    """As asked for, with the scheme's own defaults filled in."""

    wrong_bound: float | None = None
    """None where the scheme promises nothing."""

    message_bytes: int | None = None
    """None where the length depends on the neighbours."""

    can_shard = False
    """Whether the referee can keep the messages in shards."""

    @abstractmethod
    def player(self) -> Player: ...

    @abstractmethod
    def decoder(self) -> Decoder: ...

    @abstractmethod
    def referee_bytes(self, edges: int) -> int:
        """Estimate the referee's memory on a graph with this many edges."""

    def referee(self) -> Referee:
        return Referee(self.parameters, self.decoder())
