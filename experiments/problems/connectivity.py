"""The components, with a spanning forest."""

from ...protocol.sketches import connectivity_sketch
from ...referee.answer import Answer
from ...referee.problems.connectivity import solve_connectivity
from ...referee.streaming.insert_only import SpanningForest
from . import words
from .oracles.subgraphs import spans_components
from .problem import Problem

PROBLEM = Problem(
    describe=lambda _, answer: words.components(answer),
    check=lambda _, graph, answer: spans_components(graph, answer),
    sketch=connectivity_sketch,
    from_sketch=solve_connectivity,
    from_graph=lambda given, edges: Answer.spanned_by(given.n, edges),
    from_insertions=SpanningForest,
)
