"""GraphML, through expat, in pieces and with no entity expanded."""

import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from ..limits import MAX_LINE_BYTES, MAX_NESTING
from ..names import shown
from ..reading import Reading, Rows
from .nodes import NodesAndEdges

_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)([^\s#&;<]{1,200});")


def read_graphml(reading: Reading) -> Iterator[Rows]:
    document = _Document(reading)
    for block in reading.source.blocks(long_lines=True):
        document.feed(block.first, block.data)
        yield from document.graph.ready()
    document.feed(0, b"")
    if not document.graphs:
        raise reading.refusal(None, "there is no <graph> element")
    yield from document.graph.finish()


class _Document:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.graph = reading, NodesAndEdges(reading)
        # The source has made the text UTF-8, whatever its declaration says.
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._entity
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.has_doctype = False
        self.path: list[str] = []
        self.graphs = self.fed = self.since_element = self.lines_before = 0
        self.weight_keys: set[str | None] = set()
        self.default: str | None = None
        self.weight: str | None = None
        self.edges: list[tuple[dict[str, str], int]] = []
        self.text: list[str] | None = None
        self.in_weight_key = False

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_before

    def feed(self, first: int, data: bytes) -> None:
        """Parse the next piece; an empty one ends the document."""
        final = not data
        if not self.fed:
            # XML allows nothing before its declaration, but pasting leaves blank lines.
            blank, data = data[: len(data) - len(data.lstrip())], data.lstrip()
            self.lines_before = first - 1 + blank.count(b"\n") if data else 0
        self.fed += len(data)
        self.since_element += len(data)
        try:
            self.parser.Parse(data, final)
        except expat.ExpatError as error:
            fault = "is cut short" if final else "is damaged"
            cause = f"the XML {fault} ({expat.ErrorString(error.code)})"
            raise self.reading.refusal(error.lineno + self.lines_before, cause) from None
        # Where a DTD might define it, expat drops an unknown entity from an attribute unsaid.
        if self.has_doctype and (entity := _ENTITY.search(data)):
            self._entity(entity[1].decode(errors="replace"))
        if self.since_element > MAX_LINE_BYTES:
            limit = f"the limit of {MAX_LINE_BYTES >> 20} MiB"
            raise self.reading.refusal(self.line, f"a tag or a text is longer than {limit}")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, parent = tag.rpartition(":")[2], self.path[-1] if self.path else None
        self.path.append(name)
        self.since_element = 0
        if len(self.path) > MAX_NESTING:
            raise self._refusal(f"elements are nested past the limit of {MAX_NESTING}")
        if parent is None and name != "graphml":
            raise self._refusal(f"this is XML with the root {shown(name)}, not GraphML")
        if "data" in self.path[:-1]:
            return
        if name in ("node", "edge") and parent != "graph":
            raise self._refusal(f"this <{name}> is not directly inside a <graph>")
        if name == "node":
            self.graph.add_node(attributes.get("id"), None, self.line)
        elif name == "edge":
            self.edges.append((attributes, self.line))
            self.weight = attributes.get("weight", self.default)
        elif name == "data" and parent == "edge" and attributes.get("key") in self.weight_keys:
            self.text = []
        elif name == "key":
            called = attributes.get("attr.name", attributes.get("id", "")).lower()
            of_edges = attributes.get("for") in ("edge", "all", None)
            self.in_weight_key = called == "weight" and of_edges
            if self.in_weight_key:
                self.weight_keys.add(attributes.get("id"))
        elif name == "default" and self.in_weight_key:
            self.text = []
        elif name == "graph":
            self._start_graph(parent)
        elif name in ("hyperedge", "locator"):
            raise self._refusal(f"a <{name}> cannot be read: give every edge as an <edge>")

    def _start_graph(self, parent: str | None) -> None:
        if parent != "graphml":
            self.reading.tally["nested graph{s} flattened"] += 1
        elif self.graphs:
            raise self._refusal("a second graph starts here; give one graph to a file")
        self.graphs += 1

    def _end(self, _: str) -> None:
        name = self.path.pop()
        if "data" in self.path:
            return
        if self.text is not None:
            self.weight, self.text = "".join(self.text), None
            if name == "default":
                self.default = self.weight
        if name == "edge":
            attributes, line = self.edges.pop()
            self.graph.add_edge(
                attributes.get("source"), attributes.get("target"), self.weight, line
            )

    def _text(self, text: str) -> None:
        if self.text is not None and len(self.text) < 100:
            self.text.append(text)

    def _doctype(self, *_: Any) -> None:
        self.has_doctype = True

    def _entity(self, name: str, *_: Any) -> None:
        raise self._refusal(f"the XML entity {shown(name)} is not expanded; write its text out")

    def _refusal(self, cause: str) -> ValueError:
        return self.reading.refusal(self.line, cause)
