"""Files that are not read, each called by its name."""

import re

from ..reading import Reading

_EXPORT = "save the edges as CSV or Parquet"
_BINARY = {
    "a tar archive; unpack it first": rb"(?s).{257}ustar[\0 ]",
    "packed with zstd, lz4, 7z or rar; unpack it first": (
        rb"\x28\xb5\x2f\xfd|\x04\x22\x4d\x18|7z\xbc\xaf|Rar!\x1a"
    ),
    "an Excel workbook; save the edges as CSV": rb"\xd0\xcf\x11\xe0",
    "a PDF document": rb"%PDF-",
    "a picture, in binary": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    f"a Python pickle, which is never loaded; {_EXPORT}": (
        rb"\x80([\x04\x05]\x95|[\x02\x03](c\w+[.\n]|[\]}]q\0|\x8a\n))"
    ),
    f"HDF5; {_EXPORT}": rb"\x89HDF\r\n",
    f"a MATLAB file; {_EXPORT}": rb"MATLAB \d\.\d MAT-file",
    f"R data; {_EXPORT}": rb"(RD[XA][23]\n)?X\n\0\0\0[\2\3]",
    f"an SQLite database; {_EXPORT}": rb"SQLite format 3\0",
    f"a DuckDB database; {_EXPORT}": rb"(?s).{8}DUCK.\0\0\0",
    f"Arrow or Feather; {_EXPORT}": rb"(?s)ARROW1\0|FEA1\0|\xff{4}..\0\0\x10\0\0\0",
    f"ORC; {_EXPORT}": rb"ORC[\0-\x08\x0e-\x1f]|ORC\n[\0-\x1f]",
    f"Avro; {_EXPORT}": rb"Obj\x01",
    f"NetworKit's binary format; {_EXPORT}": rb"nkbg\d{3}",
    f"graph-tool's binary format; {_EXPORT}": rb"\xe2\x9b\xbe gt",
}
_TEXT = {
    "a Git LFS pointer, not the file that it stands for": r"version https://git-lfs",
    "a web page, perhaps from a download that failed": r"(?i)<(!doctype html|html[\s>])",
    "Graphviz DOT": r'(?im)^\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{(?!\}|\')',
    "UCINET DL": r"(?i)dl[\s,]+n[rcm]?\s*=",
    "GDF": r"(?i)nodedef>",
    "LEDA": r"(#[^\n]*\n)*LEDA\.GRAPH",
    "Tulip's TLP": r'\(tlp "',
    "Netdraw's VNA": r"(?i)\*(node|tie) data",
    "Ligra's adjacency format": r"(Weighted)?AdjacencyGraph\s",
    "a Mermaid diagram": r"(graph|flowchart) (TD|TB|BT|LR|RL);?\n[^\n]*--",
    "a Python dictionary": r"\{\s*(\d+|'[^'\n]*')\s*:",
    "sparse6 or digraph6": r">>(digraph|sparse)6<<|([:&][?-~]++(\n|$))++$",
    "a list of nodes above a list of edges (TGF)": r"(\d+( [^\n]*)?\n)+#\n\d+ \d",
}


def refuse_foreign_binary(reading: Reading, start: bytes) -> None:
    for what, mark in _BINARY.items():
        if re.match(mark, start):
            raise reading.refusal(None, f"this is {what}")


def refuse_foreign_text(reading: Reading, start: str) -> None:
    for what, mark in _TEXT.items():
        if re.match(mark, start) and not (what.endswith("(TGF)") and reading.options.fields):
            raise reading.refusal(
                None, f"this is {what}; give an edge list, or another known format"
            )
