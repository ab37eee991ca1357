"""Graphs that no process holds: time and memory of whole commands on a private Ray. Linux only.

Memory is the anonymous and shared PSS, summed over the command and all that it starts.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pyarrow
import pyarrow.parquet

from oneround.experiments.machine.memory import format_bytes

ONEROUND = [sys.executable, "-m", "oneround.experiments.cli", "run", "--seed=1", "--json"]

CASES = {
    "barbell": "barbell:n=2^17",
    "dense": "planted:n=2^17,p=0.5,parts=3,bridges=1 --verify",
    "spill": "planted:n=2^22,d=8,parts=5,bridges=2 --spill {folder}",
    "parts": "{folder} --shards 2",
    "gnm": "gnm:n=1048576,m=8000000",
}
PARTS, PARTS_N, PARTS_EDGES = 64, 2**18, 100_000_000
PARTS_DISK_BYTES = 3 * 10**9


def measure(words: list[str]) -> None:
    peak = largest = 0
    started = time.perf_counter()
    with subprocess.Popen([*ONEROUND, *words], stdout=subprocess.PIPE) as run:
        root = psutil.Process(run.pid)
        while run.poll() is None:
            each = _process_bytes(root)
            peak, largest = max(peak, sum(each)), max([largest, *each])
            time.sleep(0.3)
        output = run.communicate()[0]
    if run.returncode:
        sys.exit(f"{words[0]} ended with status {run.returncode}")
    report, whole = json.loads(output), time.perf_counter() - started
    sized = json.loads(subprocess.check_output([*ONEROUND, *words, "--dry-run"]))
    rate = 2 * report["edges"] / report["seconds"]["sketch"] / 1e6
    phases = ", ".join(f"{name} {seconds:.1f}" for name, seconds in report["seconds"].items())
    print(
        f"{words[0]}: {report['edges']:,} edges, {report['components']} components, "
        f"verified: {report.get('verified')}\n"
        f"  {format_bytes(report['total_bytes'])} of messages, {report['shards']} shards\n"
        f"  {whole:.1f} s ({phases}); {rate:.1f} million ends a second\n"
        f"  peak {format_bytes(peak)}, largest process {format_bytes(largest)}; --dry-run says "
        f"{format_bytes(sized['memory_bytes'])}, and {format_bytes(sized['disk_bytes'])} of disk",
        flush=True,
    )


def write_parts(folder: Path) -> None:
    if shutil.disk_usage(folder).free < PARTS_DISK_BYTES:
        sys.exit(f"the parts and their shuffle need {format_bytes(PARTS_DISK_BYTES)} of disk")
    for number in range(PARTS):
        u, v = np.random.default_rng(number).integers(PARTS_N, size=(2, PARTS_EDGES // PARTS))
        table = pyarrow.table({"source": u, "target": v})
        pyarrow.parquet.write_table(table, folder / f"part-{number}.parquet", use_dictionary=False)


def _process_bytes(root: psutil.Process) -> list[int]:
    found = []
    with suppress(psutil.Error):
        for process in [root, *root.children(recursive=True)]:
            with suppress(OSError):
                lines = Path(f"/proc/{process.pid}/smaps_rollup").read_text().splitlines()
                counted = (line for line in lines if line.startswith(("Pss_Anon:", "Pss_Shmem:")))
                found.append(1024 * sum(int(line.split()[1]) for line in counted))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES, nargs="+")
    for case in parser.parse_args().case:
        with tempfile.TemporaryDirectory() as folder:
            if case == "parts":
                write_parts(Path(folder))
            measure([word.format(folder=folder) for word in CASES[case].split()])


if __name__ == "__main__":
    main()
