"""oneround node: be one machine of a Ray cluster, in the foreground."""

import argparse
import sys

from ...protocol.errors import BadInputError
from ..engines.ray.addresses import parse_address
from ..engines.ray.requirements import require_ray
from ..options import read_options
from ..options.node import NodeOptions
from ..options.shared import EngineOptions
from .arguments import add_options, given
from .status import ANSWERED

_EPILOG = """All nodes and commands of a cluster share a secret token. Put it in a file on each
machine, and name that file in RAY_AUTH_TOKEN_PATH. Traffic is not encrypted."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    role = parser.add_mutually_exclusive_group(required=True)
    role.add_argument("--head", action="store_true", help="start a new cluster")
    role.add_argument("--address", metavar="HOST:PORT", help="join the cluster with this head")
    add_options(parser, NodeOptions)
    parser.add_argument(
        "--check",
        action="store_true",
        help="start nothing: list the nodes at --address, and fail unless one is on this machine",
    )


def execute(options: argparse.Namespace) -> int:
    node = read_options(NodeOptions, given(options, NodeOptions))
    if options.check and options.head:
        raise BadInputError("--check needs --address, on the head too")
    address = read_options(EngineOptions, {"address": options.address}).address
    head = None if address is None else parse_address(address)

    if sys.platform == "win32":
        raise BadInputError(
            "a node cannot run on Windows: use WSL, or --engine local for one machine"
        )
    require_ray()
    from ..engines.ray import serving

    if head and options.check:
        serving.check(head, print)
    else:
        serving.serve(head, node.ip, node.port, node.cpus, node.memory, node.ports, _say)
    return ANSWERED


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
