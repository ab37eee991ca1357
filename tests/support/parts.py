"""A graph in parts, as a cluster's job writes it."""

import numpy as np
import pyarrow
import pyarrow.parquet


def write_parts(folder, pairs, count):
    """Write Parquet and CSV by turns, with the markers that Spark leaves beside them."""
    folder.mkdir()
    (folder / "_SUCCESS").touch()
    (folder / ".part-0.parquet.crc").write_bytes(b"crc\0\1\2")
    for number, some in enumerate(np.array_split(pairs, count)):
        if number % 2:
            write_csv(folder / f"part-{number}.csv", some)
        else:
            table = pyarrow.table({"src": some[:, 0], "dst": some[:, 1]})
            pyarrow.parquet.write_table(table, folder / f"part-{number}.parquet")
    return folder


def write_csv(path, pairs):
    np.savetxt(path, pairs, "%s", ",", header="source,target", comments="")
    return path


def messy_pairs(n, count, seed=0):
    """Return pairs with repeats, reversed repeats and loops."""
    pairs = np.random.default_rng(seed).integers(n, size=(count, 2))
    return np.vstack([pairs, pairs[:9, [0, 0]], pairs[:20, ::-1], pairs[:30]])
