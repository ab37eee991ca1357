"""Exact answers, computed centrally from the whole graph. They check, and never answer.

Of `referee` they may import only `Answer`: a fault in a solver must not also be in what checks it.
"""
