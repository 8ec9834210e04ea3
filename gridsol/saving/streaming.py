"""Computing lazy arrays region by region, each chunk once, on threads or on the user's Dask cluster."""

import functools
import itertools
import secrets
import threading
from collections.abc import Callable, Container, Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import xarray as xr

Pieces = dict[Hashable, tuple[tuple[slice, ...], np.ndarray]]  # by variable: where they go, and the values


def stream(
    variables: Mapping[Hashable, xr.Variable],
    work: Callable[[Pieces], Any],
    finish: Callable[[int, Any], None],
    threads: int,
    skip: Container[int] = (),
) -> None:
    """Call `finish(number, work(pieces))` for each region of variables whose chunks agree.

    `work` runs where the region was computed, which may be another process. `finish` runs in this one, for
    one region at a time, and never after this function has returned.
    """
    if not variables:
        return
    from gridsol.borrowed.dask_graphs import current_client

    graph, numbers = _graph(variables, work, skip)
    if client := current_client():
        _on_cluster(client, graph, numbers, finish)
    else:
        _on_threads(threads, graph, numbers, finish)


def _graph(
    variables: Mapping[Hashable, xr.Variable], work: Callable[[Pieces], Any], skip: Container[int]
) -> tuple[dict[Any, Any], dict[Any, int]]:
    """A graph with a last task for each region, and the numbers of those tasks."""
    from gridsol.borrowed.dask_graphs import chunk_keys, graph_of, task

    chunks = {dim: sizes for each in variables.values() for dim, sizes in each.chunksizes.items()}
    edges = {dim: [0, *itertools.accumulate(sizes)] for dim, sizes in chunks.items()}
    regions: dict[tuple[int, ...], list[tuple[Hashable, tuple[slice, ...], Any]]] = {}
    for name, variable in variables.items():
        for block, key in chunk_keys(variable.data):
            index = dict(zip(variable.dims, block, strict=True))
            where = tuple(slice(*edges[dim][at : at + 2]) for dim, at in index.items())
            # A variable that lacks a dimension goes with the first region along it.
            region = tuple(index.get(dim, 0) for dim in chunks)
            regions.setdefault(region, []).append((name, where, key))

    needed = {key for members in regions.values() for _, _, key in members}
    graph = graph_of((each.data for each in variables.values()), needed)
    label, numbers = f"save-{secrets.token_hex(16)}", {}
    for number, region in enumerate(sorted(regions)):
        if number not in skip:
            names, places, keys = zip(*regions[region], strict=True)
            graph[label, number] = task((label, number), functools.partial(_apply, work, names, places), keys)
            numbers[label, number] = number
    return graph, numbers


def _apply(work: Callable[[Pieces], Any], names: Any, places: Any, *arrays: Any) -> Any:
    return work(dict(zip(names, zip(places, map(np.asarray, arrays), strict=True), strict=True)))


def _on_threads(
    threads: int, graph: dict[Any, Any], numbers: dict[Any, int], finish: Callable[[int, Any], None]
) -> None:
    """A region is computed and finished by one task, so nothing piles up behind a slow disk."""
    from gridsol.borrowed.dask_graphs import run_here, run_on, task

    turn, stopped = threading.Lock(), threading.Event()
    shared, private, needs = _by_owner(graph, list(numbers))

    def run(key: Any, *inputs: Any) -> None:
        outcome = run_here(private[key], key, dict(zip(needs[key], inputs, strict=True)))
        with turn:
            if not stopped.is_set():
                finish(numbers[key], outcome)

    regions = {key: task(key, functools.partial(run, key), needs[key]) for key in numbers}
    pool = ThreadPoolExecutor(threads)
    try:
        run_on(pool, shared | regions, list(regions))
    except BaseException:
        stopped.set()
        with turn:  # wait for a write, but not for a thread that is computing or compiling
            pool.shutdown(wait=False, cancel_futures=True)
        raise
    pool.shutdown()


def _by_owner(
    graph: dict[Any, Any], keys: list[Any]
) -> tuple[dict[Any, Any], dict[Any, Any], dict[Any, Any]]:
    """The tasks that several keys need; then for each key its own tasks, and the shared ones they read."""
    from gridsol.borrowed.dask_graphs import last_first

    dependencies = last_first(graph, keys)
    owners: dict[Any, Any] = {key: key for key in keys}  # None for a shared task
    tasks: dict[Any, dict[Any, Any]] = {key: {} for key in (None, *keys)}
    for task in dependencies:
        tasks[owners[task]][task] = graph[task]
        for each in dependencies[task]:
            if owners.setdefault(each, owners[task]) != owners[task]:
                owners[each] = None
    shared = tasks.pop(None)
    needs = {
        key: list({each for task in own for each in dependencies[task] if each in shared})
        for key, own in tasks.items()
    }
    return shared, tasks, needs


def _on_cluster(
    client: Any, graph: dict[Any, Any], numbers: dict[Any, int], finish: Callable[[int, Any], None]
) -> None:
    """Only a few regions for each thread of the cluster are under way, so none pile up behind the disk."""
    from distributed import as_completed

    from gridsol.borrowed.dask_graphs import needed_for

    waiting, running = iter(numbers), as_completed(loop=client.loop)
    futures: dict[Any, Any] = {}

    def top_up() -> None:
        window = 2 * sum(client.nthreads().values()) + 2  # asked anew, since workers come and go
        for key in itertools.islice(waiting, max(window - len(futures), 0)):
            futures[key] = client.get(needed_for(graph, [key]), key, sync=False)
            running.add(futures[key])

    try:
        top_up()
        for future in running:
            finish(numbers[future.key], future.result())
            futures.pop(future.key).release()
            top_up()
    finally:
        for future in futures.values():
            future.release()
