"""The Ray engine's way in. It loads without Ray, so that it can say when Ray is missing."""

from contextlib import closing

from ....protocol.neighbourhoods import Neighbourhoods
from ...schemes.scheme import Scheme
from ..outcome import Keep, Outcome, Progress
from .blocks import asked_count, default_count, split, work_before
from .requirements import require_ray


def play_on_ray(
    scheme: Scheme,
    neighbourhoods: Neighbourhoods,
    *,
    players: int | str | None,
    address: str | None,
    keep: Keep | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Play the round with `players` actors: a number, "each" for one per vertex, or None.

    The messages and the answer are those of `play_locally`, whichever actors are lost on the way.
    """
    require_ray()
    from .cluster import open_cluster
    from .exchange import Exchange
    from .placement import ActorPool

    n = len(neighbourhoods)
    count = asked_count(players, n)
    referee_bytes = scheme.referee_bytes(len(neighbourhoods.neighbours) // 2)
    work = work_before(neighbourhoods.offsets, scheme.message_bytes)
    with open_cluster(address) as cluster:
        nodes = cluster.nodes()
        cpus = sum(node.cpus for node in nodes)
        if count is None:
            spare = sum(cluster.free_bytes.values()) - referee_bytes
            count = default_count(work, len(nodes), cpus, spare)
        with closing(
            ActorPool(cluster, scheme, referee_bytes, split(work, range(n), count))
        ) as pool:
            crowding = max(1, count // cpus)
            return Exchange(cluster, pool, neighbourhoods, work, crowding, progress).play(keep)
