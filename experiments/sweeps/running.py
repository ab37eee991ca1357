"""A sweep from its settings to its report."""

import json
import logging
import os
import platform
import secrets
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from time import perf_counter
from typing import Any

import psutil

from ...protocol.errors import BadInputError
from ..machine.progress import progress_bar
from ..options.sweep import SweepOptions
from .folder import SUMMARY, Folder, point_cells
from .plan import plan
from .record import DecidingSettings, Point, SweepRecord, Trial
from .schedule import Schedule
from .settings import read_settings
from .summary import PointSummary, summarize, summary_csv

_log = logging.getLogger("oneround")

_PACKAGES = ("oneround", "numpy", "numba", "scipy", "ray", "matplotlib")


@dataclass(frozen=True)
class SweepResult:
    """`summary` has an entry for each point with trials, and `skipped` the points without all."""

    out: Path
    seed: int
    summary: list[PointSummary]
    skipped: list[Point]
    findings: list[str]
    files: list[str]
    new_trials: int = 0


def sweep(file: str | os.PathLike[str] | None = None, **options: Any) -> SweepResult:
    """Run a sweep, or what is missing of it, and write its tables, plots and report to `out`.

    The keywords are the options of `oneround sweep`, and override the TOML `file`. Each of
    `graph`, `n`, `scheme` and `delta` is a value or a list; `param` maps names to either.
    """
    settings = read_settings(file, options)
    folder = Folder(settings.out)
    with folder.claimed():
        record, trials, new_trials = collect(settings, folder)
        return replace(_publish(folder, record, trials), new_trials=new_trials)


def plot(out: str | os.PathLike[str]) -> SweepResult:
    """Write a sweep's summary, plots and report again, from the trials that have ended so far."""
    folder = Folder(Path(out))
    record = folder.read_record()
    trials = folder.read_trials(record)
    if not trials:
        raise BadInputError(f"{out} holds no finished trial yet")
    return _publish(folder, record, trials)


def collect(settings: SweepOptions, folder: Folder) -> tuple[SweepRecord, list[Trial], int]:
    """Run the trials that the folder lacks. Return its record, all trials, and how many are new."""
    points, jobs = plan(settings)
    stored = folder.read_record() if folder.has_record() else None
    record = SweepRecord(_deciding(settings, points, stored), points, stored.runs if stored else [])
    trials: list[Trial] = []
    if stored:
        _require_same(stored, record, folder.path)
        trials = folder.read_trials(record)
        folder.drop_torn_line()
    for point in points:
        if point.skipped:
            _log.warning("skipped %s: %s", point, point.skipped)
    schedule = Schedule(jobs, settings, record.settings["seed"], trials)
    earlier, started = len(trials), perf_counter()
    if schedule.missing():
        record.runs.append(_describe_run(settings))
        folder.write_record(record)
        try:
            _run(schedule, folder, record, trials)
        finally:
            record.runs[-1].update(
                trials=len(trials) - earlier, seconds=round(perf_counter() - started, 2)
            )
            folder.write_record(record)
    if not trials:
        raise BadInputError("every point of this sweep was skipped")
    folder.write_trials(record, trials)
    return record, trials, len(trials) - earlier


def _run(schedule: Schedule, folder: Folder, record: SweepRecord, trials: list[Trial]) -> None:
    cells = point_cells(record)
    with (
        progress_bar(schedule.missing(), "sweep", "trials") as bar,
        closing(schedule.run()) as results,
    ):
        for result in results:
            if result.trials:
                folder.append_trials(cells[result.point], result.trials)
                trials.extend(result.trials)
            point = record.points[result.point]
            if result.skipped and not point.skipped:
                record.points[result.point] = replace(point, skipped=result.skipped)
                bar.clear()
                _log.warning("skipped %s: %s", point, result.skipped)
            bar.total = bar.n + len(result.trials) + schedule.missing()
            bar.update(len(result.trials))


def _publish(folder: Folder, record: SweepRecord, trials: Sequence[Trial]) -> SweepResult:
    # Workers import this package, and have no use for matplotlib.
    from .report import write_report

    summaries = summarize(record, trials)
    folder.write(SUMMARY, summary_csv(record, summaries))
    rows = list(summaries.values())
    findings, files = write_report(folder, record, rows)
    skipped = [point for point in record.points if point.skipped]
    return SweepResult(folder.path, record.settings["seed"], rows, skipped, findings, files)


def _deciding(
    settings: SweepOptions, points: Sequence[Point], stored: SweepRecord | None
) -> DecidingSettings:
    values = {name: getattr(settings, name) for name in DecidingSettings.__annotations__}
    values["graph"] = list(dict.fromkeys(point.graph for point in points))
    values["scheme"] = list(dict.fromkeys(point.scheme for point in points))
    if settings.seed is None:
        values["seed"] = stored.settings["seed"] if stored else secrets.randbits(32)
    return json.loads(json.dumps(values))


def _require_same(stored: SweepRecord, asked: SweepRecord, path: Path) -> None:
    differences = [
        f"{name} is {json.dumps(stored.settings[name])} there, and {json.dumps(value)} here"
        for name, value in asked.settings.items()
        if stored.settings[name] != value
    ]
    for old, new in zip(stored.points, asked.points, strict=False):
        if old.graph_digest != new.graph_digest:
            differences.append(f"the graph in {new.graph} has changed")
        elif old.all_params != new.all_params:
            differences.append(f"{new} had the parameters {json.dumps(old.all_params)}")
    if differences:
        raise BadInputError(
            f"{path} holds a sweep with other settings ({differences[0]}): choose another --out"
        )


def _describe_run(settings: SweepOptions) -> dict[str, Any]:
    return {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "engine": settings.engine,
        "address": settings.address,
        "machine": {
            "system": platform.platform(),
            "processor": _processor(),
            "cores": os.cpu_count(),
            "memory_bytes": psutil.virtual_memory().total,
        },
        "versions": {"python": platform.python_version(), **dict(_installed_versions())},
    }


def _installed_versions() -> Iterator[tuple[str, str]]:
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            yield package, version(package)


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
