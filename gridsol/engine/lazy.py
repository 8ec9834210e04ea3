"""The same evaluation as a Dask graph."""

import operator
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from gridsol.engine.inputs import Inputs
from gridsol.engine.tiles import Runner
from gridsol.errors import GridsolError
from gridsol.names import choose

Chunks = str | int | Mapping[Any, Any] | None

_CHUNK_BYTES = 24e6  # of all the results of a chunk


def is_lazy(array: Any) -> bool:
    return hasattr(array, "__dask_graph__")


def run_lazily(runner: Runner, inputs: Inputs, chunks: Chunks, name: str) -> tuple[Any, Any]:
    """Values and status as Dask arrays, each with a first axis of rows. One task makes both for a chunk."""
    import dask.array as da  # slow to import, and eager calls never need it

    cells_per_chunk = _CHUNK_BYTES / (8 * runner.value_rows + runner.status_rows)
    plan = _plan_chunks(inputs, chunks, cells_per_chunk)
    axes = tuple(range(1, len(plan) + 1))
    arguments = []
    for array in inputs.arrays:
        own = tuple(each if size != 1 else 1 for each, size in zip(plan, array.shape, strict=True))
        arguments += [array.rechunk(own) if is_lazy(array) else da.from_array(array, own), axes]

    def meta(dtype: Any, rank: int) -> np.ndarray:
        return np.empty((0,) * rank, dtype)

    both = da.blockwise(runner, axes, *arguments, meta=meta(object, len(axes)), token=name)
    values, status = (
        da.blockwise(
            operator.getitem,
            (0, *axes),
            both,
            axes,
            member,
            None,
            new_axes={0: rows},
            meta=meta(dtype, len(axes) + 1),
        )
        for member, (rows, dtype) in enumerate([(runner.value_rows, float), (runner.status_rows, np.uint8)])
    )
    return values, status


def _plan_chunks(inputs: Inputs, chunks: Chunks, cells_per_chunk: float) -> list[Any]:
    """For each dimension: what was asked for, else the chunks of a lazy input, else a size of our own."""
    plan: dict[Hashable, Any] = {}
    for array in filter(is_lazy, inputs.arrays):
        plan |= {dim: own for dim, own in zip(inputs.sizes, array.chunks, strict=True) if sum(own) > 1}
    plan |= _requested_chunks(chunks, inputs.sizes)
    for size in plan.values():
        cells_per_chunk /= max(np.max(size), 1)
    # Near-cubic chunks, so that a slice along any dimension computes few of them.
    free = sorted((dim for dim in inputs.sizes if dim not in plan), key=inputs.sizes.__getitem__)
    for done, dim in enumerate(free):
        length = max(inputs.sizes[dim], 1)
        pieces = -(-length // max(int(cells_per_chunk ** (1 / (len(free) - done))), 1))
        plan[dim] = -(-length // pieces)
        cells_per_chunk /= plan[dim]
    return [plan[dim] for dim in inputs.sizes]


def _requested_chunks(chunks: Chunks, sizes: Mapping[Hashable, int]) -> dict[Hashable, Any]:
    if chunks is None or chunks is True or chunks == "auto":
        return {}
    plan: dict[Hashable, Any] = {}
    for dim, size in (chunks if isinstance(chunks, Mapping) else dict.fromkeys(sizes, chunks)).items():
        dim = dim if dim in sizes else choose(dim, map(str, sizes), "dimension to chunk")
        if isinstance(size, tuple) and sum(size) == sizes[dim]:
            plan[dim] = size
        elif isinstance(size, int | np.integer) and (size > 0 or size == -1):
            plan[dim] = max(sizes[dim], 1) if size == -1 else min(int(size), max(sizes[dim], 1))
        elif size != "auto":
            raise GridsolError(
                f"cannot make chunks of {size!r}: give 'auto', a positive whole number, -1 for a whole "
                "dimension, or a dict of those by dimension"
            )
    return plan
