"""Exact answers, computed centrally from the whole graph. They check, and never answer.

Nothing here may import `referee`: a fault in a solver must not also be in what checks it.
"""
