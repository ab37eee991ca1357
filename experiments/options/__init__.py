"""Every option of run, send, referee, stream and sweep, declared once. This loads without numba."""

from .declaring import read_options
from .shared import make_parameters

__all__ = ["make_parameters", "read_options"]
