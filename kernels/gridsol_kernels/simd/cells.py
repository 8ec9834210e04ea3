"""The pack of cells that a kernel reads and writes."""

import copy
import functools
import math
import operator
from collections.abc import Mapping
from typing import Any

from llvmlite import ir

from gridsol_kernels.simd.control import where_needed
from gridsol_kernels.simd.functions import has, where
from gridsol_kernels.simd.jet import value_of
from gridsol_kernels.simd.kinds import Flags, Mask, Real
from gridsol_kernels.simd.lanes import LaneMask, Lanes, status_bits
from gridsol_kernels.simd.memory import Index, Scratch, Table
from gridsol_kernels.simd.operations import prefetch_after
from gridsol_kernels.simd.packs import lanes_of
from gridsol_kernels.status import NO_VALUE, Status


class Cells:
    """Writing through it keeps values and status in step. Its first cell is the column `source` of `inputs`,
    and the column `target` of `values` and `status`.
    """

    def __init__(
        self, inputs: Table, values: Table, status: Table, source: Index, target: Index, count: Index
    ) -> None:
        self.builder = inputs.builder
        self.count = count  # of the whole run, for a `kernel_of_all_cells`
        self.inputs, self.values, self.status = inputs, values, status
        self.source, self.target = source, target
        self._doubles = Lanes.pack_type(self.builder)
        self._missing: Mask = LaneMask.of(self.builder, False)

    def at(self, first: Index) -> "Cells":
        """The pack that starts `first` cells after this one. Its inputs are yet to be read."""
        moved = copy.copy(self)
        moved.source, moved.target = self.source + first, self.target + first
        moved._missing = LaneMask.of(self.builder, False)
        return moved

    def input(self, row: Index | int) -> Real:
        """One input. Unlike `read`, it leaves a NaN for the kernel to flag."""
        address = self.inputs.address(row, self.source)
        prefetch_after(address, to_write=False)
        return Lanes(self.builder, address.load(self._doubles))

    def read(self, count: int) -> list[Real]:
        """The first `count` inputs: K, bar, then mole fraction of NaCl and any others that were declared."""
        inputs = [self.input(row) for row in range(count)]
        self._missing = functools.reduce(operator.or_, (each != each for each in inputs))
        return inputs

    def write(self, status_row: Index | int, status: Flags, values: Mapping[Any, Real]) -> Flags:
        """Store values by row, and their status, which is returned. With no value, NaN and the reason."""
        given: Flags = status_bits(self.builder, status)
        numbers = [Lanes.of(self.builder, value_of(value)) for value in values.values()]
        finite = functools.reduce(operator.and_, (abs(number) < math.inf for number in numbers))

        def voided() -> tuple[Any, ...]:
            reason = where(has(given, NO_VALUE), given & NO_VALUE, int(Status.undefined))
            return where(self._missing, int(Status.missing_input), reason), *[math.nan] * len(numbers)

        usual: tuple[Any, ...] = (given, *numbers)
        status, *kept = where_needed(has(given, NO_VALUE) | self._missing | ~finite, voided, usual)
        for row, number in zip(values, kept, strict=True):
            self.keep(row, number)
        self.keep_status(status_row, status)
        return status

    def keep_status(self, row: Index | int, status: Flags) -> None:
        """Store a status that `write` has returned, for other values that share it."""
        as_bytes = ir.VectorType(ir.IntType(8), lanes_of(self.builder))
        address = self.status.address(row, self.target)
        address.store(self.builder.trunc(status_bits(self.builder, status).code, as_bytes))
        prefetch_after(address, to_write=True)

    def restore(self, row: Index | int, mask: Mask, value: Real) -> None:
        """Where the mask holds, put back a value that `write` replaced by NaN."""
        stored = Lanes(self.builder, self.values.address(row, self.target).load(self._doubles))
        self.keep(row, where(mask, value_of(value), stored))

    def keep(self, row: Index | int, value: Real) -> None:
        """Store a value whatever the status."""
        address = self.values.address(row, self.target)
        address.store(Lanes.of(self.builder, value_of(value)).code)
        prefetch_after(address, to_write=True)

    def scratch(self, size: int) -> Scratch:
        return Scratch(self.builder, size)
