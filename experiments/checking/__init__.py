"""Trying to break a scheme: hard graphs, players in another order, and a small counterexample."""
