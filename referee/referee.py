"""The referee: message bytes in, an answer out."""

from collections.abc import Sequence

from ..protocol.errors import BadInputError
from ..protocol.parameters import Parameters
from .answer import Answer
from .decoders import Decoder
from .inbox import Inbox


class MissingMessagesError(BadInputError):
    """Some players have not been heard."""


class Referee(Inbox):
    """Receives the messages of all n players, and then decides."""

    def __init__(self, parameters: Parameters, decoder: Decoder) -> None:
        super().__init__(parameters, decoder, range(parameters.n))
        self._n, self._decoder = parameters.n, decoder

    def decide(self, names: Sequence[str] | None = None) -> Answer:
        """Answer, or refuse and name the vertices that have not been heard."""
        if self.heard_count < self._n:
            missing = [int(vertex) for vertex in self.missing()[:20]]
            unlisted = self._n - self.heard_count - len(missing)
            listed = ", ".join(str(v) if names is None else names[v] for v in missing)
            more = f" and {unlisted:,} more" if unlisted else ""
            noun = "vertex" if len(missing) == 1 else "vertices"
            raise MissingMessagesError(f"no message from {noun} {listed}{more}")
        return self._decoder.decide()
