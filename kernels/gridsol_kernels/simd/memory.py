"""What a kernel indexes as it runs: parameter tables and scratch space."""

from collections.abc import Sequence

from llvmlite import ir
from numba.core import cgutils

from gridsol_kernels.simd.jet import value_of
from gridsol_kernels.simd.kinds import Real
from gridsol_kernels.simd.lanes import Lanes
from gridsol_kernels.simd.operations import gather, gather_pair, splat
from gridsol_kernels.simd.pointers import Pointer


class Index:
    """A whole number, the same for every cell, that is known only when the kernel runs."""

    def __init__(self, builder: ir.IRBuilder, code: ir.Value) -> None:
        self.builder = builder
        self.code = code

    def __add__(self, other: "Index | int") -> "Index":
        return Index(self.builder, self.builder.add(self.code, _position(other)))

    def __sub__(self, other: "Index | int") -> "Index":
        return Index(self.builder, self.builder.sub(self.code, _position(other)))

    def __mul__(self, other: "Index | int") -> "Index":
        return Index(self.builder, self.builder.mul(self.code, _position(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def as_lanes(self) -> Real:
        return Lanes(self.builder, splat(self.builder, self.builder.sitofp(self.code, Lanes.element)))


def _position(index: Index | int) -> ir.Value:
    return index.code if isinstance(index, Index) else cgutils.intp_t(int(index))


class Table:
    """A C-ordered two-dimensional array. As a parameter table it is read only, and not bounds-checked."""

    def __init__(self, data: Pointer, rows: Index, columns: Index | int) -> None:
        self.builder = data.builder
        self.data = data
        self.rows = rows
        self.columns = columns

    def address(self, row: Index | int, column: Index | int) -> Pointer:
        offset = self.builder.add(
            self.builder.mul(_position(row), _position(self.columns)), _position(column)
        )
        return self.data + offset

    def __getitem__(self, where: tuple[Index | int, Index | int]) -> Real:
        """One number, the same for every cell."""
        return Lanes(self.builder, splat(self.builder, self.address(*where).load()), is_uniform=True)

    def row(self, row: Index | int, count: int, start: int = 0) -> list[Real]:
        """`count` numbers of one row."""
        return [self[row, start + column] for column in range(count)]

    def index(self, row: Index | int, column: Index | int) -> Index:
        """One number that counts or indexes something."""
        return Index(self.builder, self.builder.fptosi(self.address(row, column).load(), cgutils.intp_t))

    def offset(self, row: Index | int, column: Index | int) -> Index:
        """As `index`, but sooner, for a 64-bit integer that was put in the table with `.view(float)`."""
        return Index(self.builder, self.address(row, column).load(ir.IntType(64)))

    def gather(self, position: Real, offset: int = 0) -> Real:
        """For each cell, the number at its own place in the flattened table, which must lie inside it."""
        return Lanes(self.builder, gather(self.address(0, offset), Lanes.of(self.builder, position).code))

    def gather_run(self, position: Real, count: int, offset: int = 0) -> Sequence[Real]:
        """As `gather`, for `count` numbers that follow each other. They are read in whole pairs."""
        places = Lanes.of(self.builder, position).code
        pairs = (gather_pair(self.address(0, offset + first), places) for first in range(0, count, 2))
        return [Lanes(self.builder, code) for pair in pairs for code in pair][:count]


class Scratch:
    """Working space for `size` values per cell, which may be indexed at run time."""

    def __init__(self, builder: ir.IRBuilder, size: int) -> None:
        self.builder = builder
        self.data = Pointer.allocate(builder, Lanes.pack_type(builder), size)

    def __getitem__(self, index: Index | int) -> Real:
        return Lanes(self.builder, (self.data + _position(index)).load())

    def __setitem__(self, index: Index | int, value: Real) -> None:
        (self.data + _position(index)).store(Lanes.of(self.builder, value).code)


def count_of(like: Real, number: int) -> Index:
    """A fixed count for `fold`, in the kernel that `like` belongs to."""
    if not isinstance(lanes := value_of(like), Lanes):
        raise TypeError("a loop that is not unrolled needs a value from a kernel")
    return Index(lanes.builder, cgutils.intp_t(number))
