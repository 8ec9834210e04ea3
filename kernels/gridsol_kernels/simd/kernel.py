"""Turning the Python body of a kernel into a Numba function over arrays. Compile options live here."""

import functools
import hashlib
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from gridsol_kernels.simd.cache import compile_cached
from gridsol_kernels.simd.cells import Cells
from gridsol_kernels.simd.memory import Index, Table
from gridsol_kernels.simd.packs import LANES, WideBuilder
from gridsol_kernels.simd.pointers import Pointer
from gridsol_kernels.simd.processor import most_parts

Parameters = np.ndarray | Callable[[], np.ndarray]

_READ_ONLY = types.Array(types.float64, 2, "C", readonly=True)
_OF_ALL_CELLS: set[Callable[..., None]] = set()
_PARTS: dict[Callable[..., None], Callable[..., int]] = {}
_compiling = threading.Lock()
_run_pack: Any  # each variant's copy of _run_cells gets its own


def kernel(body: Callable[..., None]) -> Callable[..., "BoundKernel"]:
    """Make `body(cells, *tables, **options)` a kernel. Calling it with tables and options binds them.

    Tables are float64 arrays, read at run time; a large one is best passed as the function that makes it,
    so that it need not travel to other processes. Options are plain values with a stable repr, and each
    combination is compiled on first use.
    """

    @functools.wraps(body)
    def bind(*tables: Parameters, **options: Any) -> BoundKernel:
        return BoundKernel(bind, tables, tuple(sorted(options.items())))

    return bind


def kernel_of_all_cells(body: Callable[..., None]) -> Callable[..., "BoundKernel"]:
    """A kernel whose body runs once for all `cells.count` cells, and reaches each pack by `cells.at`."""
    _OF_ALL_CELLS.add(body)
    return kernel(body)


def kernel_of_parts(
    parts: Callable[..., int],
) -> Callable[[Callable[..., None]], Callable[..., "BoundKernel"]]:
    """For cells that mostly take one path: a pack has up to `parts(**options)`, which timing decides."""

    def decorate(body: Callable[..., None]) -> Callable[..., BoundKernel]:
        _PARTS[body] = parts
        return kernel(body)

    return decorate


@dataclass(frozen=True, eq=False)
class BoundKernel:
    """A kernel with its parameters and options, ready for cells. It can be pickled."""

    kernel: Any
    parameters: tuple[Parameters, ...]
    options: tuple[tuple[str, Any], ...]

    def tables(self) -> tuple[np.ndarray, ...]:
        arrays = (each() if callable(each) else each for each in self.parameters)
        return tuple(np.ascontiguousarray(np.atleast_2d(each), dtype=float) for each in arrays)

    def trace(self, cells: Cells, tables: Iterable[Table]) -> None:
        """Record the arithmetic of one pack. Every back end starts here."""
        self.kernel.__wrapped__(cells, *tables, **dict(self.options))

    def compiled(self, lanes: int = LANES) -> Any:
        """The Numba function `(inputs, values, status, start, count, tables)`, for `lanes` cells or more."""
        with _compiling:
            return _compile(self.kernel, len(self.parameters), self.options, lanes)

    def prepared(self) -> Callable[[np.ndarray, np.ndarray, np.ndarray, int, int], None]:
        """A function that evaluates the first `count` columns of `inputs` into the columns from `start`."""
        parts = _PARTS.get(self.kernel.__wrapped__, lambda **_: 1)(**dict(self.options))
        lanes = LANES * min(parts, most_parts())
        tables, compiled = self.tables(), self.compiled(lanes)

        def run(inputs: np.ndarray, values: np.ndarray, status: np.ndarray, start: int, count: int) -> None:
            if count >= lanes:
                compiled(inputs, values, status, start, count, tables)
            elif count:
                padded = inputs.take(np.minimum(np.arange(lanes), count - 1), axis=1)
                full_values, full_status = (
                    np.empty((len(values), lanes)),
                    np.zeros((len(status), lanes), np.uint8),
                )
                compiled(padded, full_values, full_status, 0, lanes, tables)
                values[:, start : start + count] = full_values[:, :count]
                status[:, start : start + count] = full_status[:, :count]

        return run

    def evaluate(self, inputs: Any, value_rows: int, status_rows: int = 1) -> tuple[np.ndarray, np.ndarray]:
        """Values and status for a row of cells per input."""
        inputs = np.ascontiguousarray(inputs, dtype=float)
        count = inputs.shape[1]
        values, status = np.empty((value_rows, count)), np.zeros((status_rows, count), np.uint8)
        self.prepared()(inputs, values, status, 0, count)
        return values, status


def _run_cells(inputs: Any, values: Any, status: Any, start: int, count: int, tables: Any) -> None:
    for first in range(0, count, LANES):
        # The last pack overlaps the one before, so that every cell goes through the same instructions.
        source = min(first, count - LANES)
        _run_pack(inputs, values, status, source, start + source, count, tables)  # noqa: F821


def _run_once(inputs: Any, values: Any, status: Any, start: int, count: int, tables: Any) -> None:
    _run_pack(inputs, values, status, 0, start, count, tables)  # noqa: F821


@functools.cache
def _compile(bind: Any, table_count: int, options: tuple[tuple[str, Any], ...], lanes: int) -> Any:
    body = bind.__wrapped__

    def emit(context: Any, outer: Any, signature: Any, arguments: Any) -> Any:
        builder = WideBuilder(outer.block, lanes // LANES)

        def table(kind: Any, code: Any) -> Table:
            array = context.make_array(kind)(context, builder, code)
            rows, columns = (Index(builder, size) for size in cgutils.unpack_tuple(builder, array.shape))
            return Table(Pointer(builder, array.data, context.get_data_type(kind.dtype)), rows, columns)

        # Otherwise registers that spill to the stack straddle cache lines, which costs 5 % of the speed.
        builder.function.attributes.alignstack = 64
        builder.function.attributes.add("noinline")
        inputs, values, status = map(table, signature.args[:3], arguments[:3])
        cells = Cells(inputs, values, status, *(Index(builder, each) for each in arguments[3:6]))
        tables = map(table, signature.args[6], cgutils.unpack_tuple(builder, arguments[6], table_count))
        BoundKernel(bind, (), options).trace(cells, tables)
        outer.position_at_end(builder.block)
        return context.get_dummy_value()

    @intrinsic
    def run_pack(
        _: Any, inputs: Any, values: Any, status: Any, source: Any, target: Any, count: Any, tables: Any
    ) -> Any:
        return types.none(inputs, values, status, source, target, count, tables), emit

    # A function of its own name for each variant gets a cache entry that no other can overwrite.
    driver = _run_once if body in _OF_ALL_CELLS else _run_cells
    function = FunctionType(driver.__code__, {"__name__": __name__, "LANES": lanes, "_run_pack": run_pack})
    digest = hashlib.sha256(repr((body.__module__, table_count, options, lanes)).encode()).hexdigest()[:12]
    function.__name__ = function.__qualname__ = f"{body.__name__}_{digest}"
    tables = types.Tuple([_READ_ONLY] * table_count)
    signature = (_READ_ONLY, types.float64[:, ::1], types.uint8[:, ::1], types.intp, types.intp, tables)
    # Serial: threads and Dask supply the parallelism, which Numba's own would make unsafe.
    settings: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if body.__module__.startswith("gridsol_kernels."):
        return compile_cached(function, signature, **settings)
    return numba.njit(signature, **settings)(function)  # the cache cannot tell when source elsewhere changes
