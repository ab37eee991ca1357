"""A solver for each problem. No solver changes the cells that it is given."""
