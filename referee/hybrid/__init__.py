"""Answers where some vertices have a sketch, and the others' edges are known exactly."""
