"""What an engine needs of a scheme."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from ...players.player import Player
from ...protocol.limits import MOST_EXCHANGES
from ...protocol.parameters import Parameters
from ...referee.answer import Answer
from ...referee.decoders import Decoder
from ...referee.referee import Referee
from ..graphs.graph import Graph
from ..problems.registry import problem_named


class BoundScheme(ABC):
    """Both sides of a scheme, bound to one run's parameters. It is small, and pickles for Ray."""

    parameters: Parameters
    """As asked for, with the scheme's own defaults filled in."""

    wrong_bound: float | None = None
    """None where the scheme promises nothing."""

    message_bytes: int | None = None
    """None where the length depends on the neighbours."""

    can_shard = False
    """Whether the referee can keep the messages in shards."""

    reads_weights = False
    """Whether the players are given the weights of their edges, where the graph has any."""

    may_broadcast = False
    most_exchanges = MOST_EXCHANGES

    @abstractmethod
    def player(self, heard: Sequence[bytes] = ()) -> Player:
        """Return a player for the exchange that follows these broadcasts."""

    @abstractmethod
    def decoder(self) -> Decoder: ...

    @abstractmethod
    def referee_bytes(self, edges: int) -> int:
        """Estimate the referee's memory on a graph with this many edges."""

    def referee(self) -> Referee:
        return Referee(self.parameters, self.decoder(), self.most_exchanges)

    def check(self, graph: Graph, answer: Answer) -> bool:
        """Compare a decided answer with the whole graph."""
        return problem_named(self.parameters.problem).check(self.parameters, graph, answer)

    def describe(self, answer: Answer) -> str:
        problem = problem_named(self.parameters.problem)
        if answer.decided:
            return problem.describe(self.parameters, answer)
        return f"undecided: {problem.why_undecided}"

    def tolerance(self, answer: Answer) -> str | None:
        """Say what `check` holds an approximate answer to. None for an exact answer."""
        return problem_named(self.parameters.problem).tolerance(self.parameters, answer)
