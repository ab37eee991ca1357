"""Many runs over graphs, sizes, schemes and seeds: tables, plots and a report."""

from .result import SweepResult
from .running import plot, sweep

__all__ = ["SweepResult", "plot", "sweep"]
