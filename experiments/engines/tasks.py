"""Independent jobs, spread over the CPUs of a cluster."""

import copy
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeVar

from ...protocol.errors import BadInputError, BrokenRunError
from ..memory import TooLargeError, format_bytes, require_memory
from .requirements import require_ray

if TYPE_CHECKING:
    from .cluster import Call, Cluster
    from .watch import Node

Job = TypeVar("Job")
Result = TypeVar("Result")

_ADVICE = "use a smaller graph, or a scheme with shorter messages"


@dataclass
class _Task:
    job: Any
    memory: int
    losses: int = 0


def map_unordered(
    function: Callable[[Job], Result],
    jobs: Iterable[Job],
    *,
    engine: str,
    address: str | None = None,
    memory: Callable[[Job], int] | None = None,
) -> Generator[Result, None, None]:
    """Yield `function(job)` once for each job, in any order. Close the generator to stop early.

    On Ray one job runs on each CPU, as far as their `memory` fits on the node, and a job that is
    lost with its process or its node is run again. What `function` raises is raised here.
    """
    if engine not in ("ray", "local"):
        raise BadInputError(f"unknown engine {engine!r}; choose from ray, local")
    if engine == "local" and address is not None:
        raise BadInputError("--address needs --engine ray")
    tasks = (_Task(job, memory(job) if memory else 0) for job in jobs)
    if engine == "local":
        for task in tasks:
            require_memory(task.memory, _ADVICE)
            yield function(task.job)
    elif first := list(islice(tasks, 1)):
        require_ray()
        from .cluster import open_cluster

        with open_cluster(address) as cluster:
            yield from _map_on_ray(cluster, function, chain(first, tasks))


def _map_on_ray(
    cluster: "Cluster", function: Callable[[Any], Result], tasks: Iterator[_Task]
) -> Iterator[Result]:
    import ray

    from .cluster import MOST_LOSSES, Call, LostError, placed_on

    remote: Any = ray.remote(num_cpus=1, max_retries=0)(_apply)
    stored_function = ray.put(function)
    waiting = deque(islice(tasks, 1))
    running: dict[Call, _Task] = {}
    try:
        while waiting or running:
            while waiting and (node := _node_with_room(cluster, running, waiting[0])):
                task = waiting.popleft()
                reference = remote.options(**placed_on(node)).remote(stored_function, task.job)
                running[Call(reference, node)] = task
                waiting.extend(islice(tasks, 0 if waiting else 1))
            for call in cluster.wait(running):
                task = running.pop(call)
                try:
                    # Arrays are views of the object store, which may end before they do.
                    result = copy.deepcopy(cluster.result(call))
                except LostError as loss:
                    task.losses += 1
                    if task.losses > MOST_LOSSES:
                        raise BrokenRunError(
                            f"a job was lost {task.losses} times: {loss}"
                        ) from None
                    waiting.appendleft(task)
                else:
                    yield result
    finally:
        for call in running:
            ray.cancel(call.reference, force=True)


def _node_with_room(cluster: "Cluster", running: "dict[Call, _Task]", new: _Task) -> "Node | None":
    """Return the least busy node with a free CPU and memory for the task, if there is one now."""
    needed = new.memory
    used: dict[Node, list[int]] = {node: [] for node in cluster.nodes()}
    most = max(cluster.free_bytes.values())
    if needed > most and new.losses:
        raise BrokenRunError("a job was lost with its node, and no other has the memory for it")
    if needed > most:
        raise TooLargeError(
            f"a job needs about {format_bytes(needed)} of memory, and no node has more than "
            f"{format_bytes(most)} free: {_ADVICE}"
        )
    for call, task in running.items():
        used.get(call.node, []).append(task.memory)
    with_room = [
        node
        for node, jobs in used.items()
        if len(jobs) < node.cpus and sum(jobs) + needed <= cluster.free_bytes[node]
    ]
    return min(with_room, key=lambda node: len(used[node]) / node.cpus, default=None)


def _apply(function: Callable[[Job], Result], job: Job) -> Result:
    return function(job)
