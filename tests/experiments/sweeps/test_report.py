import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.stats import binomtest

from oneround.experiments import sweep
from oneround.experiments.sweeps.curves import (
    Curve,
    crossing,
    exponent_of_log,
    failure_curves,
    size_curves,
)
from oneround.experiments.sweeps.plots import draw_plots
from oneround.experiments.sweeps.record import Point, SweepRecord
from oneround.experiments.sweeps.summary import PointSummary, Rate

PLOTS = ["bits-against-n", "failures-against-bits", "rounds-against-n", "time-against-n"]
POWERS = [2**power for power in range(4, 21)]


def summary(scheme, n, bits, graph="cycle", **params):
    return PointSummary(Point(graph, n, scheme, 0.001, params), 1, bits)


def curve_of(bits, sizes=POWERS):
    return Curve({}, [summary("compact", n, bits(n)) for n in sizes])


def record_of(*schemes):
    settings = {"scheme": schemes, "delta": [], "problem": "connectivity", "k": None, "eps": None}
    return SweepRecord(settings, [], [])


@pytest.mark.parametrize(("count", "trials"), [(0, 1), (0, 10_000), (3, 1000), (7, 7), (50, 100)])
def test_intervals_are_exact(count, trials):
    rate = Rate(count, trials)
    assert (rate.low, rate.high) == pytest.approx(binomtest(count, trials).proportion_ci(0.95))


def test_the_fit_finds_a_known_exponent():
    assert exponent_of_log(curve_of(lambda n: 7 * np.log2(n) ** 2.5)) == pytest.approx(2.5)
    assert exponent_of_log(curve_of(lambda n: n, [1, 2, 8, 16])) is None


def test_the_crossing_is_the_last_one_and_lies_within_the_measurements():
    row = {n: n for n in POWERS}
    found = crossing(curve_of(lambda n: 10 if n == 64 else 3000), row)
    assert (found.last_above, found.first_below, found.n) == (2048, 4096, pytest.approx(3000))
    assert crossing(curve_of(lambda n: 2 * n), row) is None
    assert crossing(curve_of(lambda n: 3), row) is None


def test_a_scheme_has_a_curve_for_each_graph_only_where_its_bits_differ():
    rows = [summary("compact", 8, 100, graph) for graph in ("star", "path")]
    rows += [summary("neighbours", 8, 90, "star"), summary("neighbours", 8, 20, "path")]
    curves = size_curves(record_of("compact", "neighbours"), rows)
    assert [curve.bits for curve in curves] == [[100], [90], [20]]


def test_failure_curves_run_along_the_parameter_with_the_most_values():
    record = record_of("textbook")
    record.settings["param"] = {"reuse": "01", "repetitions": "123"}
    rows = [
        summary("textbook", 8, int(repetitions), reuse=reuse, repetitions=repetitions)
        for repetitions in "123"
        for reuse in "01"
    ]
    curves = [(curve.traits["params"], curve.bits) for curve in failure_curves(record, rows)]
    assert curves == [("reuse=0", [1, 2, 3]), ("reuse=1", [1, 2, 3])]


def test_more_curves_than_line_styles_go_on_in_a_second_plot():
    rows = [summary("compact", 8, 100 * k, columns=str(k)) for k in range(1, 10)]
    first, second = draw_plots(record_of("compact"), rows)
    assert (first.name, second.name) == ("bits-against-n", "bits-against-n-2")
    drawn = re.findall(rb"<!-- columns=(\d) -->", first.files["svg"] + second.files["svg"])
    assert b"".join(drawn) == b"123456789"


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_report_is_whole_by_itself_and_keeps_names_as_text(tmp_path):
    name = "=<b>$\\bad{$ 图.txt"
    (tmp_path / name).write_text("0 1\n1 2\n")
    out = tmp_path / "out"
    options = {"n": "8..32", "scheme": "compact,sample", "trials": 3, "engine": "local"}
    result = sweep(graph=["barbell", tmp_path / name], out=out, **options)
    assert set(result.files) == {path.name for path in out.glob("[!.]*")}
    page = (out / "report.html").read_text(encoding="utf-8")
    embedded = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    assert len(embedded) == len(re.findall("src=|href=|url\\(", page))
    for plot, image in zip(PLOTS, embedded, strict=True):
        assert (out / f"{plot}.svg").read_bytes() == base64.b64decode(image)
        assert ElementTree.parse(out / f"{plot}.svg").getroot().get("width") == "244.8pt"
        assert (out / f"{plot}.pdf").read_bytes().startswith(b"%PDF")
    assert "<b>" not in page
    assert "=&lt;b&gt;$\\bad{$ 图.txt" in page
    for table in ("trials.csv", "summary.csv"):
        assert f"\n'{name},3," in (out / table).read_text(encoding="utf-8")
