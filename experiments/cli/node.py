"""oneround node: be one machine of a Ray cluster, in the foreground."""

import argparse
import sys

from ...protocol.errors import BadInputError
from ..engines.ray.addresses import DEFAULT_PORT, parse_address
from ..engines.ray.requirements import require_ray
from .status import ANSWERED

_EPILOG = """All nodes and commands of a cluster share a secret token. Put it in a file on each
machine, and name that file in RAY_AUTH_TOKEN_PATH. Traffic is not encrypted."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    role = parser.add_mutually_exclusive_group(required=True)
    role.add_argument("--head", action="store_true", help="start a new cluster")
    role.add_argument("--address", metavar="HOST:PORT", help="join the cluster with this head")
    parser.add_argument(
        "--ip",
        help="the address or name by which other machines reach this one (default: 127.0.0.1 for "
        "a head, and for a worker the address from which it reaches the head)",
    )
    parser.add_argument(
        "--port", type=int, help=f"default: {DEFAULT_PORT} for a head, any free one for a worker"
    )
    parser.add_argument(
        "--cpus", type=int, metavar="N", help="CPUs to offer (default: all that it may use)"
    )
    parser.add_argument(
        "--check",
        action="store_true",
        help="start nothing: list the nodes at --address, and fail unless one is on this machine",
    )


def execute(options: argparse.Namespace) -> int:
    if options.port is not None and not 0 < options.port < 65536:
        raise BadInputError(f"--port must be from 1 to 65535, not {options.port}")
    if options.cpus is not None and not 0 <= options.cpus <= 4096:
        raise BadInputError(f"--cpus must be from 0 to 4096, not {options.cpus}")
    if options.check and options.head:
        raise BadInputError("--check needs --address, on the head too")
    head = None if options.head else parse_address(options.address)

    if sys.platform == "win32":
        raise BadInputError(
            "a node cannot run on Windows: use WSL, or --engine local for one machine"
        )
    require_ray()
    from ..engines.ray import serving

    if head and options.check:
        serving.check(head, print)
    else:
        serving.serve(head, options.ip, options.port, options.cpus, _say)
    return ANSWERED


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
