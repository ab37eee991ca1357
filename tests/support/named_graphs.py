"""Graphs in the users' own names, for the tests of the readers."""


def names_of(graph):
    return [str(vertex) for vertex in range(graph.n)] if graph.names is None else list(graph.names)


def named_edges(graph):
    """Map each edge, as a set of two names, to its weight or None."""
    names = names_of(graph)
    weights = [None] * len(graph.edges) if graph.weights is None else graph.weights.tolist()
    pairs = (frozenset((names[u], names[v])) for u, v in graph.edges.tolist())
    return dict(zip(pairs, weights, strict=True))


def content_of(graph):
    return set(names_of(graph)), named_edges(graph)


def described(description):
    """Read "a~b=2|c" as the edge from a to b with weight 2, and the isolated vertex c."""
    vertices, edges = set(), {}
    for part in description.split("|"):
        ends, _, weight = part.partition("=")
        vertices.update(ends.split("~"))
        if "~" in ends:
            edges[frozenset(ends.split("~"))] = float(weight) if weight else None
    return vertices, edges
