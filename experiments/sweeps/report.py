"""The plots as files, and one page that holds them with the tables and the record."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .curves import findings, size_curves
from .folder import RECORD, REPORT, SUMMARY, TRIALS, Folder
from .plots import draw_plots
from .record import SweepRecord, params_text
from .summary import PointSummary


def write_report(
    folder: Folder, record: SweepRecord, rows: Sequence[PointSummary]
) -> tuple[list[str], list[str]]:
    """Return the findings about sizes, and the names of the folder's files."""
    plots = draw_plots(record, rows)
    images = {f"{p.name}.{suffix}": image for p in plots for suffix, image in p.files.items()}
    for name, image in images.items():
        folder.write(name, image)
    found = findings(size_curves(record, rows))
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        base64=lambda image: base64.b64encode(image).decode(),
        grouped=lambda number: f"{number:,}",
        params=lambda params: params_text(params).replace(";", " "),
        json=lambda value: json.dumps(value, ensure_ascii=False),
    )
    planned = record.settings["trials"] * sum(not point.skipped for point in record.points)
    page = templates.get_template("report.html.jinja").render(
        record=record,
        rows=rows,
        plots=plots,
        findings=found,
        planned=planned,
        missing=planned - sum(row.trials for row in rows if not row.point.skipped),
    )
    folder.write(REPORT, page)
    return found, [REPORT, SUMMARY, TRIALS, RECORD, *images]
