"""The options of a node of a cluster."""

from dataclasses import dataclass

from ...protocol.errors import BadInputError
from . import values
from .declaring import option

# Ray's own services take 7, and each actor, task and command one more.
_FEWEST_PORTS = 20


@dataclass(frozen=True)
class NodeOptions:
    """the node"""

    ip: str | None = option(
        None,
        values.text,
        "IP",
        "the address or name by which other machines reach this one (default: 127.0.0.1 for a "
        "head, and for a worker the address from which it reaches the head)",
    )
    port: int | None = option(
        None, values.whole, "P", "default: 6379 for a head, any free one for a worker"
    )
    ports: range | None = option(None, values.port_range, "A-B", "the range for all of its ports")
    cpus: int | None = option(
        None, values.whole, "N", "CPUs to offer (default: all that it may use)"
    )
    memory: int | None = option(
        None, values.byte_count, "SIZE", "memory to offer, such as 64GB (default: what is free)"
    )

    def __post_init__(self) -> None:
        if self.port is not None and not 0 < self.port < 65536:
            raise BadInputError(f"--port must be from 1 to 65535, not {self.port}")
        if self.cpus is not None and not 0 <= self.cpus <= 4096:
            raise BadInputError(f"--cpus must be from 0 to 4096, not {self.cpus}")
        if self.ports is not None and len(self.ports) < (
            needed := _FEWEST_PORTS + 2 * (self.cpus or 0)
        ):
            raise BadInputError(f"--ports needs a range of at least {needed} ports")
