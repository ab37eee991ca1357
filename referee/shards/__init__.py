"""The referee's memory, cut into ranges of vertices, for when one process cannot hold it."""
