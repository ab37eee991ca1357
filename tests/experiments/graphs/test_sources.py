"""Packings, encodings, pipes, limits, and reading in pieces."""

import bz2
import gzip
import io
import lzma
import os
import struct
import sys
import tarfile
import tracemalloc

import numpy as np
import pytest
from support.files import zipped
from support.named_graphs import content_of, described, names_of

from oneround.experiments.graphs.formats import start_reading
from oneround.experiments.graphs.load import load_graph, parse_graph
from oneround.experiments.graphs.numbering import Numbering
from oneround.experiments.graphs.reading import ReadOptions
from oneround.experiments.graphs.source import Source, open_source
from oneround.experiments.graphs.vertices import named_codes, settle_vertices
from oneround.protocol.errors import BadInputError

PATH = b"1 2\n2 3\n"
MANY = 10**12


@pytest.fixture
def load(tmp_path):
    def call(data, name="graph", **options):
        (tmp_path / name).write_bytes(data)
        return load_graph(tmp_path / name, **options)

    return call


def tarred(data):
    file, member = io.BytesIO(), tarfile.TarInfo("graph.txt")
    member.size = len(data)
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


PACKED = {
    "zip with extras": zipped({"g/": "", "g/README.md": "x", "__MACOSX/._e": "x", "g/e.txt": PATH}),
    "zip with a description": zipped({"g.txt": "About", "g.net": "*Vertices 3\n*Arcs\n1 2\n2 3"}),
    "gzip in a zip": zipped({"e.gz": gzip.compress(PATH)}),
    "zip in a gzip": gzip.compress(zipped({"e": PATH})),
    "plain": PATH,
    **{
        f"two {module.__name__} streams": module.compress(PATH[:3]) + module.compress(PATH[3:])
        for module in (gzip, bz2, lzma)
    },
}


@pytest.mark.parametrize("kind", PACKED)
def test_packings_are_told_by_content_in_a_file_or_a_pipe(load, monkeypatch, kind):
    assert content_of(load(PACKED[kind], "graph.bz2")) == described("1~2|2~3")
    reader, writer = os.pipe()
    os.write(writer, PACKED[kind])
    os.close(writer)
    with os.fdopen(reader) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        assert content_of(load_graph("-")) == described("1~2|2~3")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_packed_data_that_is_cut_or_damaged_is_refused(load, module):
    whole = module.compress(PATH)
    for size in range(10, len(whole)):
        with pytest.raises(BadInputError, match="cut short"):
            load(whole[:size])
    with pytest.raises(BadInputError, match="damaged"):
        load(whole + b"?" + whole[1:])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"a.txt": PATH, "b.txt": PATH}), "one graph.*'a.txt', 'b.txt'"),
        (zipped({}), "no graph"),
        (zipped({"a.txt": PATH})[:-9], "zip is damaged"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "save the edges as CSV"),
        (tarred(PATH), "tar archive"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0 \0\0", "binary"),
        (b"a b\n\x81 c\n", "line 2: .*encoding"),
        (PATH.decode().encode("utf-16")[:-1], "UTF-16 is damaged"),
    ],
    ids=range(8),
)
def test_what_is_not_one_graph_is_refused(load, data, cause):
    with pytest.raises(BadInputError, match=cause):
        load(data)


def test_a_missing_file_and_an_empty_folder_are_bad_input(tmp_path):
    for path in (tmp_path / "absent", ["ab", "bc"], "a\0b", "x" * 5000):
        with pytest.raises(BadInputError, match="cannot read"):
            load_graph(path)
    with pytest.raises(BadInputError, match="no file of a graph"):
        load_graph(tmp_path)


def test_a_file_wins_over_a_spec_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_graph("star", n=9).n == 9
    (tmp_path / "star").write_bytes(PATH)
    assert load_graph("star").n == 3


def test_windows_1252_is_read_with_a_warning_even_beside_utf_8(load):
    graph = load("a,Zoë\n".encode() + "Zoë,€5\n".encode("cp1252"))
    assert content_of(graph) == described("a~Zoë|Zoë~€5")
    assert (
        len(graph.warnings) == 1
        and "line 2: not UTF-8, so read as Windows-1252" in graph.warnings[0]
    )


@pytest.mark.parametrize("encoding", ["koi8-r", "shift_jis", "utf-16"])
def test_xml_may_declare_its_encoding(load, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?><graphml><graph><node id="Я"/>'
    graph = load(f"{text}</graph></graphml>".encode(encoding))
    assert (names_of(graph), graph.warnings) == (["Я"], ())


LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
PAST_A_LIMIT = {
    "mtx": lambda: f"%%MatrixMarket matrix coordinate pattern general\n{MANY} {MANY} 1\n1 2\n",
    "wide mtx": lambda: f"%%MatrixMarket matrix coordinate pattern general\n2 {MANY} 1\n1 2\n",
    "g.graph": lambda: f"{MANY} 1\n2\n1\n",
    "nameless metis": lambda: f"{MANY} 1\n2\n1\n",
    "dimacs": lambda: f"c\np edge {MANY} 1\ne 1 2\n",
    "endless count": lambda: f"p edge {'9' * 5000} 1\ne 1 2\n",
    "konect": lambda: f"% bip unweighted\n% 1 {MANY} 2\n1 2\n",
    "pajek": lambda: f"*Vertices {MANY}\n*Edges\n1 2\n",
    "text stream": lambda: f"{MANY} 2\n0 0 1\n0 1 2\n",
    "binary stream": lambda: struct.pack("<IQ", 2**32 - 1, 0),
    "line": lambda: "1 2\n" + "3 " * 10**7,
    "quote": lambda: 'a,b\n"c' + ",d\n" * 2000,
    "gml nesting": lambda: "graph [ " + "a [ " * 10**5,
    "gml string": lambda: 'graph [ label "' + ("a" * 999 + "\n") * 20_000,
    "xml nesting": lambda: "<graphml>" + "<a>" * 10**5,
    "xml tag": lambda: '<graphml a="' + ("a" * 999 + "\n") * 20_000,
    "gzip bomb": lambda: gzip.compress(b"1000 2000\n" * 10**6) * 500,
    "bzip2 bomb": lambda: bz2.compress(b"\n" * 10**6) * 50_000,
    "xz bomb": lambda: lzma.compress((b"a" * 99 + b" b\n") * 10**5, preset=0) * 2000,
    "zip bomb": lambda: zipped({"g.txt": b"#\n" * 17 * 10**6}),
    "packing": lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(PATH)))),
}


@pytest.mark.parametrize("kind", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_in_little_memory(tmp_path, kind):
    data = PAST_A_LIMIT[kind]()
    (tmp_path / kind).write_bytes(data if isinstance(data, bytes) else data.encode())
    tracemalloc.start()
    try:
        with pytest.raises(BadInputError, match=r": .*limit"):
            load_graph(tmp_path / kind)
        assert tracemalloc.get_traced_memory()[1] < 100 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "doctype",
    [f'[<!ENTITY e0 "ha">{LAUGHS}]', '[<!ENTITY e9 SYSTEM "note.txt">]', 'SYSTEM "g.dtd"'],
)
@pytest.mark.parametrize("inside", ['<node id="a&e9;"/>', '<node id="a">&e9;</node>'])
def test_xml_entities_are_not_expanded(doctype, inside):
    with pytest.raises(BadInputError, match="entity"):
        parse_graph(f"<!DOCTYPE graphml {doctype}><graphml><graph>{inside}</graph></graphml>")


def test_a_repetitive_file_within_the_allowance_is_read(load):
    assert load(gzip.compress(b"10 20\n" * 10**6)).notes == (
        "999,999 repeated or reversed edges merged",
    )


def test_xml_may_be_one_line_of_any_length():
    nodes = "".join(f'<node id="{i}"><desc>{"x " * 10**6}</desc></node>' for i in range(10))
    assert parse_graph(f"<graphml><graph>{nodes}</graph></graphml>").n == 10


def test_a_fault_far_down_names_its_line():
    with pytest.raises(BadInputError, match="line 300002: "):
        parse_graph("from to\r\n" + "10 20\r\n" * 300_000 + "30\r\n40 50\r\n")


@pytest.mark.parametrize("spread", [1, 3, 10**12])
def test_a_large_file_agrees_with_numpy(load, spread):
    pairs = np.random.default_rng(spread).integers(40_000, size=(150_000, 2)) * spread
    graph = load(("%d\t%d\n" * len(pairs) % tuple(pairs.ravel().tolist())).encode())
    names, numbered = np.unique(pairs, return_inverse=True)
    edges = np.unique(np.sort(numbered[pairs[:, 0] != pairs[:, 1]]), axis=0)
    assert names_of(graph) == list(map(str, names)) and np.array_equal(graph.edges, edges)


def test_rows_come_in_order_with_repeats_and_signs():
    text = "% bip dynamic\n2 1 +1\n\n1 1 +1\n2 1 +1\n2 1 -1\n"
    numbering = survey(start_reading(Source.of_text(text), ReadOptions()))
    reading = start_reading(Source.of_text(text), ReadOptions())
    (rows,) = reading
    assert list(numbering.names) == ["L1", "L2", "R1"]
    assert reading.numbered(rows, numbering).tolist() == [[1, 2], [0, 2], [1, 2], [1, 2]]
    assert (rows.lines.tolist(), rows.signs.tolist()) == ([2, 4, 5, 6], [1, 1, 1, -1])
    with pytest.raises(BadInputError, match="line 4: 'L1' is not one of the 2 vertices"):
        reading.numbered(rows, Numbering.of_names(["L2", "R1"]))


def test_a_caller_that_needs_weights_is_refused_a_missing_one():
    with pytest.raises(BadInputError, match=r"line 2: .*'NA'"):
        list(start_reading(Source.of_text("1,2,3\n2,3,NA\n"), ReadOptions(weighted=True)))


def survey(reading):
    return settle_vertices(reading, named_codes(reading))


def test_a_survey_takes_memory_that_does_not_grow_with_the_file(tmp_path):
    peaks = []
    for megabytes in (3, 3, 24):
        (tmp_path / "edges").write_bytes(b"1000 2000\n" * (megabytes * 10**5))
        tracemalloc.start()
        with open_source(tmp_path / "edges") as source:
            assert survey(start_reading(source, ReadOptions())).n == 2
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.3 * peaks[1]


def test_lines_of_a_live_pipe_come_as_they_arrive(monkeypatch):
    reader, writer = os.pipe()
    os.write(writer, b"?\n")
    with os.fdopen(reader) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        # Waiting for more would then read as the end, and the second line would be lost.
        os.set_blocking(reader, False)
        with open_source("-") as source:
            lines = source.lines()
            assert next(lines) == (1, "?\n")
            os.write(writer, b"+ 1 2\n")
            os.close(writer)
            assert list(lines) == [(2, "+ 1 2\n")]
