"""A solver for each problem. No solver changes an array of cells that it is given."""
