"""Graphs from files, specs and Python objects."""

from typing import TYPE_CHECKING

from ...protocol.lazy import lazy_names

if TYPE_CHECKING:
    from .load import Graph, load_graph, parse_graph

__all__ = ["Graph", "load_graph", "parse_graph"]
__getattr__ = lazy_names(__name__, dict.fromkeys(__all__, ".load"))
