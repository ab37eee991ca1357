"""oneround send"""

import argparse

from ..options import read_options
from ..options.commands import SendOptions
from .arguments import add_options, given
from .status import ANSWERED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser, SendOptions)


def execute(arguments: argparse.Namespace) -> int:
    from ..game import send_message

    options = read_options(SendOptions, given(arguments, SendOptions))
    message, path = send_message(options)
    print(f"vertex {options.vertex} sent {8 * len(message):,} bits: {path}")
    return ANSWERED
