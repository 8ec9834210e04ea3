"""Iteration in which no cell waits for a slower one: a lane that finishes takes the next cell.

Cells start and end in whole packs, and are copied into and out of the pack that iterates. All that a cell
carries lies in one scratch, so its result cannot depend on its lane or on its neighbours.
"""

from collections.abc import Callable

from llvmlite import ir
from numba.core import cgutils

from gridsol_kernels.simd.cells import Cells
from gridsol_kernels.simd.control import repeat
from gridsol_kernels.simd.kinds import Mask
from gridsol_kernels.simd.lanes import LaneMask, Lanes
from gridsol_kernels.simd.memory import Index, Scratch, Table
from gridsol_kernels.simd.packs import LANES
from gridsol_kernels.simd.pointers import Pointer

_IDLE = -1


def iterate_in_turn(
    cells: Cells,
    begin: Callable[[Cells, Scratch], None],
    step: Callable[[Scratch], Mask],
    end: Callable[[Cells, Scratch], None],
    size: int,
    carried: Index,
) -> None:
    """For a `kernel_of_all_cells`: `begin` each cell, `step` it until that says it is done, and `end` it.

    The scratch has `size` values, of which the first `carried` go with a cell. `end` may write up to `size`
    rows, and reads no input. Every cell must finish: there is no limit here.
    """
    builder = cells.builder
    waiting, working, done = (cells.scratch(size) for _ in range(3))
    results = _Results(cells, size)
    owners = _Numbers(builder, LANES)
    taken, ended = _Numbers(builder), _Numbers(builder)
    finished = Pointer.allocate(builder, ir.VectorType(LaneMask.element, LANES))
    finished.store(LaneMask.of(builder, True).code)
    taken[0] = ended[0] = 0
    for lane in range(LANES):
        owners[lane] = _IDLE

    def holds(left: Index, symbol: str, right: Index | int) -> ir.Value:
        return builder.icmp_signed(symbol, left.code, _index(builder, right).code)

    def in_pack(count: Index) -> Index:
        return Index(builder, builder.and_(count.code, cgutils.intp_t(LANES - 1)))

    def copy(source: Scratch, source_lane: Index, target: Scratch, target_lane: Index) -> None:
        origin, goal = (_by_lane(each.data, Lanes.element, carried) for each in (source, target))
        repeat(
            carried, lambda row: goal.address(row, target_lane).store(origin.address(row, source_lane).load())
        )

    def retire(lane: Index) -> None:
        slot = in_pack(ended[0])
        copy(working, lane, done, slot)
        results.owners[slot], owners[lane], ended[0] = owners[lane], _IDLE, ended[0] + 1
        with builder.if_then(builder.or_(holds(slot, "==", LANES - 1), holds(ended[0], "==", cells.count))):
            end(results.pack, done)
            results.deliver(slot + 1)

    def take(lane: Index) -> None:
        cell = taken[0]
        first, last = cell - in_pack(cell), cells.count - LANES  # the last pack overlaps the one before
        first = Index(builder, builder.select(holds(first, "<", last), first.code, last.code))
        with builder.if_then(holds(in_pack(cell), "==", 0)):
            begin(cells.at(first), waiting)
        copy(waiting, cell - first, working, lane)
        owners[lane], taken[0] = cell, cell + 1

    def serve(lane: Index) -> None:
        with builder.if_then(builder.extract_element(finished.load(), lane.code)):
            with builder.if_then(holds(owners[lane], "!=", _IDLE)):
                retire(lane)
            with builder.if_then(holds(taken[0], "<", cells.count)):
                take(lane)

    with cgutils.for_range(builder, cgutils.intp_t(2**62)) as loop:
        repeat(_index(builder, LANES), serve)
        with builder.if_then(holds(ended[0], "==", cells.count)):
            loop.do_break()
        finished.store(LaneMask.of(builder, step(working)).code)


class _Numbers:
    """Whole numbers that a loop changes."""

    def __init__(self, builder: ir.IRBuilder, count: int = 1) -> None:
        self._builder, self._data = builder, Pointer.allocate(builder, cgutils.intp_t, count)

    def __getitem__(self, at: Index | int) -> Index:
        return Index(self._builder, (self._data + _index(self._builder, at).code).load())

    def __setitem__(self, at: Index | int, number: Index | int) -> None:
        (self._data + _index(self._builder, at).code).store(_index(self._builder, number).code)


class _Results:
    """A pack whose results go to cells that are not neighbours."""

    def __init__(self, cells: Cells, most_rows: int) -> None:
        builder, self._start = cells.builder, cells.target
        self.owners = _Numbers(builder, LANES)
        self._targets = cells.values, cells.status
        self._held = [
            _by_lane(
                Pointer.allocate(builder, each.data.element, most_rows * LANES), each.data.element, each.rows
            )
            for each in self._targets
        ]
        zero = _index(builder, 0)
        self.pack = Cells(cells.inputs, self._held[0], self._held[1], zero, zero, zero + LANES)

    def deliver(self, lanes: Index) -> None:
        for held, target in zip(self._held, self._targets, strict=True):
            self._scatter(held, target, lanes)

    def _scatter(self, held: Table, target: Table, lanes: Index) -> None:
        def move(row: Index, lane: Index) -> None:
            target.address(row, self._start + self.owners[lane]).store(held.address(row, lane).load())

        repeat(held.rows, lambda row: repeat(lanes, lambda lane: move(row, lane)))


def _index(builder: ir.IRBuilder, number: Index | int) -> Index:
    return number if isinstance(number, Index) else Index(builder, cgutils.intp_t(number))


def _by_lane(data: Pointer, element: ir.Type, rows: Index) -> Table:
    """Packs as a table with a column for each lane."""
    return Table(
        Pointer(data.builder, data.builder.bitcast(data.code, ir.PointerType(element)), element), rows, LANES
    )
