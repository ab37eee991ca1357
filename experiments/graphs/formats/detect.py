"""Tell the format from the content first, and from the file's name second."""

import re

from ..reading import Reading
from ..source import wide_encoding
from .dimacs import looks_like_dimacs
from .gml import looks_like_gml
from .graphzeppelin import looks_like_binary_stream, looks_like_text_stream
from .konect import looks_like_konect
from .matrix_market import looks_like_matrix_market
from .metis import looks_like_metis
from .pajek import looks_like_pajek

_BINARY = {
    "a tar archive; unpack it first": rb"(?s).{257}ustar[\0 ]",
    "packed with zstd, 7z or rar; unpack it first": rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a",
    "an Excel workbook; save the edges as CSV": rb"\xd0\xcf\x11\xe0",
    "a PDF document": rb"%PDF-",
    "a numpy array; load it, and pass it from Python": rb"\x93NUMPY",
}
_OTHER_TEXT = {
    "a Git LFS pointer, not the file that it stands for": r"version https://git-lfs",
    "a web page, perhaps from a download that failed": r"(?i)<(!doctype html|html[\s>])",
    "JSON": r'\{\s*("[^"]*"\s*:|\})|\[\s*(\{\s*"|\[|\]\s*$)',
    "Graphviz DOT": r'(?im)^\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{(?!\}|\')',
    "UCINET DL": r"(?i)dl[\s,]+n[rcm]?\s*=",
    "GDF": r"(?i)nodedef>",
    "LEDA": r"LEDA\.GRAPH",
    "graph6 or sparse6": r">>(di)?(graph|sparse)6<<",
    "a list of nodes above a list of edges (TGF)": r"(\d+( [^\n]*)?\n)+#\n\d+ \d",
}
_SUFFIXES = (".mtx", ".graph", ".metis", ".col", ".clq", ".gr", ".net", ".gml", ".graphml")
_XML = re.compile(r"<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|graph)[\s>])")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_BY_CONTENT = {
    "mtx": looks_like_matrix_market,
    "konect": looks_like_konect,
    "pajek": looks_like_pajek,
    "dimacs": looks_like_dimacs,
}


def detect_format(reading: Reading) -> str:
    source, options = reading.source, reading.options
    first_bytes = source.bytes.peek(512)[:4096]
    for what, mark in _BINARY.items():
        if re.match(mark, first_bytes):
            raise reading.refusal(None, f"this is {what}")
    if first_bytes.startswith(b"PAR1\x15"):
        return "parquet"
    if looks_like_binary_stream(source):
        return "graphzeppelin"
    if _is_binary(first_bytes):
        raise reading.refusal(None, "this is binary data, not a graph in a known format")
    start = source.start().lstrip()
    if fenced := start.startswith("```"):
        start = start.partition("\n")[2].lstrip()
    for what, mark in _OTHER_TEXT.items():
        if re.match(mark, start) and not (what.endswith("(TGF)") and options.fields):
            raise reading.refusal(
                None, f"this is {what}; give an edge list, or another known format"
            )
    found = "graphml" if _XML.match(start) else "gml" if looks_like_gml(start) else None
    found = found or next((name for name, test in _BY_CONTENT.items() if test(reading)), None)
    if found and fenced:
        raise reading.refusal(1, "this is a code fence; take it out, with the one at the end")
    # Whoever speaks of a header or of fields has a table.
    if found or options.header is not None or options.fields is not None:
        return found or "edgelist"
    if source.filename.endswith(".adjlist"):
        return "adjlist"
    if looks_like_metis(reading):
        return "metis"
    if looks_like_text_stream(reading):
        return "graphzeppelin-text"
    if source.filename.endswith(".sif"):
        raise reading.refusal(None, "SIF has a relation between the ends; use --fields 1,3")
    if source.filename.endswith((".gml", ".graphml")) and re.search(r"(node|edge)\s*\[|<\w", start):
        return source.filename.rpartition(".")[2]
    if source.filename.endswith(_SUFFIXES):
        reading.warn(None, "read as an edge list, since it is not in the format that its name says")
    return "edgelist"


def _is_binary(start: bytes) -> bool:
    # Fixed-width exports pad their text with NULs.
    controls = len(_CONTROL.findall(re.sub(rb"(?<=\w)\0+(?=[\s,;]|$)", b"", start)))
    unreadable = "\ufffd" in start.decode(errors="replace")[:-1]
    return controls > 0 and not wide_encoding(start) and (unreadable or 8 * controls > len(start))
