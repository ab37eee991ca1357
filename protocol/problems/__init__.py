"""The sketches of the problems beyond connectivity. docs/problems.md describes them."""

from .double_cover import DoubleCover
from .edge_table import EdgeTable
from .forests import ForestStack
from .weight_classes import WeightClasses

__all__ = ["DoubleCover", "EdgeTable", "ForestStack", "WeightClasses"]
