"""Running a kernel over an array of cells, in tiles that fit the processor's cache."""

import functools
import itertools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from gridsol.engine.arrangements import Arrangement
from gridsol.engine.inputs import Conversion
from gridsol_kernels.simd import BoundKernel

_TILE_CELLS = 32_000
_LEAST_SHARE = 4_000  # cells; fewer are not worth waking a thread for

Tile = tuple[tuple[slice, ...], int, tuple[int, ...]]  # the slices, the first cell's place, the shape


@dataclass(frozen=True)
class Runner:
    """Evaluates input arrays that broadcast together. Eager, threaded and chunked runs all end here."""

    kernel: BoundKernel
    conversions: Sequence[Conversion]
    value_rows: int
    status_rows: int
    arrangement: Arrangement | None = None

    def __call__(self, *arrays: np.ndarray, threads: int = 1) -> tuple[np.ndarray, np.ndarray]:
        """Values and status, each with a first axis of rows."""
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        cells = math.prod(shape)
        values, status = np.empty((self.value_rows, cells)), np.empty((self.status_rows, cells), np.uint8)
        run = self.kernel.prepared()
        if self.arrangement:
            run = self.arrangement.around(run)
        # Longer tiles spare Python's share of a large job, but an arrangement wants its cells in cache.
        is_large = cells > 16 * threads * _TILE_CELLS and not self.arrangement
        most = 3 * _TILE_CELLS if is_large else _TILE_CELLS
        most = min(most, max(-(-cells // threads), _LEAST_SHARE))  # few cells may still be slow ones
        tiles = list(_tiles(shape, most))
        waiting = iter(tiles)
        fillers = {k: _filler(each, self.conversions[k]) for k, each in enumerate(arrays) if each.size != 1}

        def work() -> None:
            inputs = np.empty((len(arrays), min(cells, most)))
            for row, array, convert in zip(inputs, arrays, self.conversions, strict=True):
                if array.size == 1:
                    row[:] = convert(array.ravel())
            held: dict[int, Any] = {}  # an inner axis of a grid is the same in tile after tile
            for slices, start, tile_shape in waiting:
                count = math.prod(tile_shape)
                for place, fill in fillers.items():
                    own = _own_slices(arrays[place], slices)
                    if held.get(place) != (own, tile_shape):
                        fill(inputs[place, :count].reshape(tile_shape), own)
                        held[place] = own, tile_shape
                run(inputs, values, status, start, count)

        futures = [_pool(threads - 1).submit(work) for _ in range(min(threads, len(tiles)) - 1)]
        try:
            work()
        finally:
            tiles.clear()  # after Ctrl-C the other threads find nothing more to do
        for future in futures:
            if not future.cancel():  # it may still be queued behind another caller's work
                future.result()
        return values.reshape(self.value_rows, *shape), status.reshape(self.status_rows, *shape)


def _filler(array: np.ndarray, convert: Conversion) -> Callable[[np.ndarray, tuple[slice, ...]], None]:
    """What writes a tile's part of an input. An axis of a grid is converted only once."""
    if array.size > _TILE_CELLS:
        return lambda target, own: convert.into(target, array[own])
    converted = convert(array)
    return lambda target, own: np.copyto(target, converted[own])


def converted_tiles(
    arrays: Sequence[np.ndarray], conversions: Sequence[Callable[..., np.ndarray]]
) -> Iterator[list[np.ndarray]]:
    """Each tile's part of the arrays, in the kernels' units but not broadcast."""
    for slices, _, _ in _tiles(np.broadcast_shapes(*(array.shape for array in arrays))):
        yield [
            convert(each[_own_slices(each, slices)])
            for each, convert in zip(arrays, conversions, strict=True)
        ]


def _own_slices(array: np.ndarray, slices: tuple[slice, ...]) -> tuple[slice, ...]:
    return tuple(each if size > 1 else slice(None) for each, size in zip(slices, array.shape, strict=False))


@functools.lru_cache(maxsize=4)
def _pool(threads: int) -> ThreadPoolExecutor:
    """Kept between calls, because a new thread takes milliseconds to get a core of its own."""
    return ThreadPoolExecutor(threads, "gridsol")


if hasattr(os, "register_at_fork"):  # a forked child has the pools but not their threads
    os.register_at_fork(after_in_child=_pool.cache_clear)


def _tiles(shape: tuple[int, ...], most: int = _TILE_CELLS) -> Iterator[Tile]:
    """Boxes that are each one run of cells in C order."""
    if math.prod(shape) <= most:
        yield (), 0, shape
        return
    axis = next(axis for axis in range(len(shape)) if math.prod(shape[axis + 1 :]) <= most)
    inner = shape[axis + 1 :]
    pieces = math.ceil(shape[axis] / (most // math.prod(inner)))
    edges = [shape[axis] * piece // pieces for piece in range(pieces + 1)]
    start = 0
    for outer in np.ndindex(shape[:axis]):
        for low, high in itertools.pairwise(edges):
            slices = (*(slice(index, index + 1) for index in outer), slice(low, high))
            yield slices, start, (*(1,) * axis, high - low, *inner)
            start += (high - low) * math.prod(inner)
