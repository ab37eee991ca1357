"""The referee: message bytes in, an answer out."""

from collections.abc import Sequence

from ..protocol.errors import BadInputError
from ..protocol.limits import MOST_EXCHANGES
from ..protocol.parameters import Parameters
from .answer import Answer, Broadcast
from .decoders import Decoder
from .inbox import Inbox


class MissingMessagesError(BadInputError):
    """Some players have not been heard."""


def several_exchanges(parameters: Parameters) -> BadInputError:
    return BadInputError(
        f"the scheme {parameters.scheme} takes several exchanges, and --save, send, referee and "
        "Game work with one: use run or sweep, without --save"
    )


class Referee(Inbox):
    """Receives the messages of all n players, and then decides."""

    def __init__(
        self, parameters: Parameters, decoder: Decoder, most_exchanges: int = MOST_EXCHANGES
    ) -> None:
        super().__init__(parameters, decoder, range(parameters.n))
        self._parameters, self._decoder, self._most_exchanges = parameters, decoder, most_exchanges

    def decide(self, names: Sequence[str] | None = None) -> Answer:
        """Answer from a single exchange."""
        reply = self._reply(names)
        if isinstance(reply, Broadcast):
            raise several_exchanges(self._parameters)
        return reply

    def step(self) -> Answer | Broadcast:
        """Answer, or broadcast and be ready for the messages of the next exchange."""
        reply, traffic = self._reply(None), self._traffic
        if isinstance(reply, Broadcast):
            if traffic.exchanges >= self._most_exchanges:
                raise BadInputError(
                    f"the scheme {self._parameters.scheme} has not answered by exchange "
                    f"{traffic.exchanges:,}: raise --max-exchanges if it needs more"
                )
            traffic.exchanges += 1
            traffic.broadcast_bytes += len(reply.data)
            self._digest = self._parameters.digest(traffic.exchanges)
            self._heard[:], self.heard_count = False, 0
        return reply

    def _reply(self, names: Sequence[str] | None) -> Answer | Broadcast:
        if self.heard_count < self._parameters.n:
            missing = [int(vertex) for vertex in self.missing()[:20]]
            unlisted = self._parameters.n - self.heard_count - len(missing)
            listed = ", ".join(str(v) if names is None else names[v] for v in missing)
            more = f" and {unlisted:,} more" if unlisted else ""
            noun = "vertex" if len(missing) == 1 else "vertices"
            raise MissingMessagesError(f"no message from {noun} {listed}{more}")
        return self._decoder.decide()
