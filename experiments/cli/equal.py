"""oneround equal: two players test two files for equality by Rabin fingerprints."""

import argparse
import json
from typing import Any

from .status import ANSWERED, DISAGREED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="A", help="a file, or - for standard input")
    parser.add_argument("second", metavar="B", help="the other file")
    parser.add_argument(
        "--seed", type=int, metavar="N", help="the shared seed; by default a fresh one, reported"
    )
    parser.add_argument(
        "--delta",
        type=float,
        default=1e-9,
        metavar="D",
        help="the most chance that different files are called equal (default: %(default)g)",
    )
    parser.add_argument("--verify", action="store_true", help="also compare the bytes themselves")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(options: argparse.Namespace) -> int:
    from ..equality import compare_files

    report = compare_files(
        [options.first, options.second], options.seed, options.delta, options.verify
    )
    print(json.dumps(report) if options.json else _describe(report))
    return DISAGREED if report.get("verified") is False else ANSWERED


def _describe(report: dict[str, Any]) -> str:
    lines = [
        f"equal (different files would pass with chance at most {report['wrong_bound']:.2g})"
        if report["value"]
        else "different (for certain)",
        f"each player sent {report['message_bytes']} bytes, with a fingerprint of "
        f"{report['fingerprint_bits']} bits, for up to {report['n']:,} bytes; "
        f"seed {report['seed']}",
    ]
    if "verified" in report:
        lines.append("verified" if report["verified"] else "WRONG: the bytes differ")
    return "\n".join(lines)
