"""A sweep's folder. `sweep.json` and `trials.csv` are the results; the rest is drawn from them."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from ...protocol.errors import BadInputError
from ..files.atomic import atomic_file
from ..files.locks import claimed_folder
from ..files.stored import read_stored
from ..graphs.names import spreadsheet_text
from .record import OUTCOMES, DecidingSettings, SweepRecord, Trial, params_text

FORMAT = "oneround sweep"
FORMAT_VERSION = 1

RECORD, TRIALS, SUMMARY, REPORT = "sweep.json", "trials.csv", "summary.csv", "report.html"
POINT_COLUMNS = ("graph", "n", "problem", "scheme", "delta", "params")
TRIAL_COLUMNS = (*POINT_COLUMNS, *Trial._fields[1:])

_LOCK = ".sweep.lock"


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Make the folder, and keep other sweeps out. If no trial ends, leave nothing behind."""
        if self.path.exists() and not self.path.is_dir():
            raise BadInputError(f"{self.path} is a file, and --out takes a folder")
        if not self.has_record():
            self._refuse_strangers()
        with claimed_folder(self.path, _LOCK, f"another sweep is writing to {self.path}"):
            fresh = not self.has_record()
            try:
                yield
            finally:
                # Then the same command, with its mistake mended, is not refused as other settings.
                if fresh and not (self.path / TRIALS).exists():
                    (self.path / RECORD).unlink(missing_ok=True)

    def has_record(self) -> bool:
        return (self.path / RECORD).exists()

    def read_record(self) -> SweepRecord:
        path = self.path / RECORD
        if not path.is_file():
            raise BadInputError(f"{self.path} is not a sweep's folder: it has no {RECORD}")
        return read_stored(path.read_bytes(), SweepRecord, path, FORMAT_VERSION, FORMAT)

    def write_record(self, record: SweepRecord) -> None:
        stored = {"format": FORMAT, "version": FORMAT_VERSION, **asdict(record)}
        self.write(RECORD, json.dumps(stored, indent=1) + "\n")

    def read_trials(self, record: SweepRecord) -> list[Trial]:
        """Return the finished trials. A last line without its end was torn by a kill."""
        path = self.path / TRIALS
        lines = path.read_bytes().split(b"\n")[:-1] if path.exists() else []
        indices = {cells: index for index, cells in enumerate(point_cells(record))}
        trials: dict[tuple[int, int], Trial] = {}
        for number, line in enumerate(lines, 1):
            if not line.strip() and number > 1:
                continue
            try:
                cells = tuple(next(csv.reader([line.decode("utf-8-sig")])))
                if number == 1 and cells != TRIAL_COLUMNS:
                    raise ValueError(f"the columns should be {','.join(TRIAL_COLUMNS)}")
                if number > 1:
                    trial = _trial_of(cells, indices, record.settings)
                    if trials.setdefault(trial[:2], trial) is not trial:
                        raise ValueError("this trial came before")
            except (ValueError, csv.Error) as error:
                raise BadInputError(
                    f"{path}, line {number}, is damaged: {error}; mend or delete that line"
                ) from None
        return list(trials.values())

    def write_trials(self, record: SweepRecord, trials: Iterable[Trial]) -> None:
        """Write all trials in the order of their points, whichever ended first."""
        cells = point_cells(record)
        rows = ((*cells[trial.point], *trial[1:]) for trial in sorted(trials))
        self.write(TRIALS, csv_text([TRIAL_COLUMNS]) + csv_text(rows))

    def append_trials(self, cells: Sequence[str], trials: Iterable[Trial]) -> None:
        """Add trials of the point that has these cells."""
        with (self.path / TRIALS).open("ab") as file:
            header = [] if file.tell() else [TRIAL_COLUMNS]
            file.write(csv_text([*header, *((*cells, *trial[1:]) for trial in trials)]).encode())

    def drop_torn_line(self) -> None:
        path = self.path / TRIALS
        if path.exists():
            with path.open("r+b") as file:
                file.truncate(file.read().rfind(b"\n") + 1)

    def write(self, name: str, content: str | bytes) -> None:
        with atomic_file(self.path / name) as file:
            file.write(content.encode() if isinstance(content, str) else content)

    def _refuse_strangers(self) -> None:
        for name in (TRIALS, SUMMARY, REPORT):
            if (self.path / name).exists():
                raise BadInputError(
                    f"{self.path} holds {name} but no {RECORD}, so it is not this sweep's: "
                    "choose another --out"
                )


def point_cells(record: SweepRecord) -> list[tuple[str, ...]]:
    """Return the cells under POINT_COLUMNS for each point."""
    return [
        (
            spreadsheet_text(point.graph),
            str(point.n),
            record.settings["problem"],
            spreadsheet_text(point.scheme),
            repr(point.delta),
            spreadsheet_text(params_text(point.params)) if point.params else "",
        )
        for point in record.points
    ]


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _trial_of(
    cells: tuple[str, ...], indices: dict[tuple[str, ...], int], settings: DecidingSettings
) -> Trial:
    if len(cells) != len(TRIAL_COLUMNS):
        raise ValueError(f"it has {len(cells)} cells of {len(TRIAL_COLUMNS)}")
    point = indices.get(cells[: len(POINT_COLUMNS)])
    trial, seed, bits, total, rounds, outcome, sketch, decode = cells[len(POINT_COLUMNS) :]
    if point is None or not 0 <= int(trial) < settings["trials"]:
        raise ValueError("it is no trial of this sweep")
    if settings["sizes_only"]:
        return Trial(point, int(trial), int(seed), int(bits), int(total) if total else None)
    if outcome not in OUTCOMES:
        raise ValueError(f"{outcome!r} is no outcome")
    counts = int(trial), int(seed), int(bits), int(total), int(rounds) if rounds else None
    return Trial(point, *counts, outcome, float(sketch), float(decode))
