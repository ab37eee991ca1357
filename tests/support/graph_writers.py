"""Small writers of every format, kept apart from the readers so that they can check them.

Each takes n and a dict from pairs (u, v), u < v < n, to weights. It returns the file's bytes and
the name that each vertex should get.
"""

import csv
import io
import struct

import networkx as nx
import scipy.io
import scipy.sparse


def _text(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def _from_one(n):
    return [str(vertex + 1) for vertex in range(n)]


def _words(n):
    kinds = ["Zoë {}", "Lee, Ann {}", "{}th", "Dock #{}", "O'Neil; {}", "<b>&{}", "北{}"]
    return [kinds[vertex % len(kinds)].format(vertex) for vertex in range(n)]


def _networkx(n, edges, names, write):
    graph = nx.Graph()
    graph.add_nodes_from(names)
    graph.add_weighted_edges_from((names[u], names[v], w) for (u, v), w in edges.items())
    file = io.BytesIO()
    write(graph, file)
    return file.getvalue(), names


def _with_loops(n, edges):
    """An edge list can name an isolated vertex only in a loop."""
    return [*edges.items(), *(((vertex, vertex), 1.0) for vertex in range(n))]


def plain(n, edges):
    names = [str(10**vertex % 1_000_003 * 10**vertex) for vertex in range(n)]
    return _text(f"{names[v]} {names[u]} {w}" for (u, v), w in _with_loops(n, edges)), names


def table(separator, decimal):
    def write(n, edges):
        names, file = _words(n), io.StringIO()
        writer = csv.writer(file, delimiter=separator)
        writer.writerow(["Weight", "Target", "Note", "Source"])
        for (u, v), weight in _with_loops(n, edges):
            writer.writerow([str(weight).replace(".", decimal), names[u], 'a "b"', names[v]])
        return file.getvalue().encode(), names

    return write


def matrix_market(n, edges):
    rows, columns = [v for _, v in edges], [u for u, _ in edges]
    matrix = scipy.sparse.coo_array((list(edges.values()), (rows, columns)), shape=(n, n))
    file = io.BytesIO()
    scipy.io.mmwrite(file, matrix, field="real", symmetry="general")
    return file.getvalue(), _from_one(n)


def metis(n, edges):
    lines = [["7"] for _ in range(n)]
    for (u, v), weight in edges.items():
        lines[u].append(f"{v + 1} {weight}")
        lines[v].append(f"{u + 1} {weight}")
    return _text(["% made up", f"{n} {len(edges)} 011", *map(" ".join, lines)]), _from_one(n)


def dimacs(n, edges):
    arcs = (f"a {u + 1} {v + 1} {w}" for (u, v), w in edges.items())
    return _text(["c made up", f"p sp {n} {len(edges)}", *arcs]), _from_one(n)


def konect(n, edges):
    rows = (f"{u + 1}\t{v + 1}\t{w}\t99" for (u, v), w in edges.items())
    return _text(["% sym weighted", f"% {len(edges)} {n} {n}", *rows]), _from_one(n)


def pajek(n, edges):
    return _networkx(n, edges, _words(n), nx.write_pajek)


def gml(n, edges):
    return _networkx(n, edges, _words(n), nx.write_gml)


def graphml(n, edges):
    return _networkx(n, edges, _words(n), nx.write_graphml_xml)


def _updates(n, edges):
    passing = [(0, n - 1)] * (n > 1)
    inserted = [(0, u, v) for u, v in [*passing, *edges]]
    return [*inserted, (2, 0, 0), *((1, v, u) for u, v in passing)]


def graphzeppelin(n, edges):
    updates = _updates(n, edges)
    records = b"".join(struct.pack("<BII", *update) for update in updates)
    return struct.pack("<IQ", n, len(updates)) + records, list(map(str, range(n)))


def graphzeppelin_text(n, edges):
    updates = _updates(n, edges)
    lines = [f"{n} {len(updates)}", *(" ".join(map(str, update)) for update in updates)]
    return _text(lines), list(map(str, range(n)))


WRITERS = {
    "g.txt": plain,
    "g.csv": table(",", "."),
    "semicolons.csv": table(";", ","),
    "g.tsv": table("\t", "."),
    "g.mtx": matrix_market,
    "g.graph": metis,
    "g.gr": dimacs,
    "out.g": konect,
    "g.net": pajek,
    "g.gml": gml,
    "g.graphml": graphml,
    "stream.data": graphzeppelin,
    "stream.txt": graphzeppelin_text,
}


def random_graph(random, most=12):
    n = random.randint(1, most)
    density = random.choice([0, 0.1, 0.3, 1])
    pairs = [(u, v) for v in range(n) for u in range(v) if random.random() < density]
    random.shuffle(pairs)
    weights = [-1.0, 0.0, 2.0, 0.1, 1e-9, 1e22, random.random()]
    return n, {pair: random.choice(weights) for pair in pairs}
