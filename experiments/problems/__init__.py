"""A file for each problem, with its solvers, the check of its answer and the words for it."""
