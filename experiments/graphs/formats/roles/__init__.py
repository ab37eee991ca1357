"""The roles of the columns of a table."""

from .assign import assign_roles
from .chosen import Roles

__all__ = ["Roles", "assign_roles"]
