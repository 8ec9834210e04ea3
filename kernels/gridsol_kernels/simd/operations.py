"""The operations that involve single lanes, and so depend on how many there are."""

from collections.abc import Sequence

from llvmlite import ir
from numba.core import cgutils

from gridsol_kernels.simd.packs import LANES, lanes_of
from gridsol_kernels.simd.pointers import Pointer


class NamingBuilder(ir.IRBuilder):
    """Records these operations as calls by name, for a back end whose packs have another width."""


def call(builder: ir.IRBuilder, name: str, returns: ir.Type, *operands: ir.Value) -> ir.Value:
    """Call a function by name, such as one of LLVM's own."""
    signature = ir.FunctionType(returns, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), operands)


def splat(builder: ir.IRBuilder, scalar: ir.Value) -> ir.Value:
    """The same scalar in every lane."""
    pack = ir.VectorType(scalar.type, lanes_of(builder))
    if isinstance(builder, NamingBuilder):
        return call(builder, f"splat.{scalar.type}", pack, scalar)
    empty = ir.Constant(pack, ir.Undefined)
    first = builder.insert_element(empty, scalar, cgutils.int32_t(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(cgutils.int32_t, pack.count), None))


def any_lane(builder: ir.IRBuilder, mask: ir.Value, is_uniform: bool) -> ir.Value:
    """Whether the mask holds in some lane."""
    if isinstance(builder, NamingBuilder):
        return call(builder, "any", ir.IntType(1), mask)
    if is_uniform:
        return builder.extract_element(mask, cgutils.int32_t(0))
    packed = builder.bitcast(mask, ir.IntType(mask.type.count))
    return builder.icmp_unsigned("!=", packed, packed.type(0))


def prefetch_after(address: Pointer, to_write: bool) -> None:
    """Ask for the memory that later packs will use. The processor follows only a few rows by itself."""
    if not isinstance(builder := address.builder, NamingBuilder):
        per_line = 64 if address.element == ir.IntType(8) else 8
        for first in range(0, lanes_of(builder), per_line):
            ahead = address + cgutils.intp_t(first + max(4 * LANES, 2 * lanes_of(builder), per_line))
            options = map(cgutils.int32_t, (int(to_write), 3, 1))
            call(
                builder,
                "llvm.prefetch.p0",
                ir.VoidType(),
                builder.bitcast(ahead.code, cgutils.voidptr_t),
                *options,
            )


def gather(start: Pointer, positions: ir.Value) -> ir.Value:
    """For each lane, the double at its own position from `start`. The positions are doubles too."""
    builder = start.builder
    if isinstance(builder, NamingBuilder):
        return call(builder, "gather", positions.type, start.code, positions)
    gathered = ir.Constant(positions.type, ir.Undefined)
    for lane, place in enumerate(_places(start, positions)):
        gathered = builder.insert_element(gathered, place.load(), cgutils.int32_t(lane))
    return gathered


def gather_pair(start: Pointer, positions: ir.Value) -> tuple[ir.Value, ir.Value]:
    """As `gather`, and also the double after each, at little more than the cost of one."""
    builder = start.builder
    if isinstance(builder, NamingBuilder):
        return gather(start, positions), gather(start + cgutils.intp_t(1), positions)

    def picked(left: ir.Value, right: ir.Value, places: Sequence[int]) -> ir.Value:
        return builder.shuffle_vector(left, right, ir.VectorType(cgutils.int32_t, len(places))(list(places)))

    def joined(pieces: Sequence[ir.Value]) -> ir.Value:
        half = len(pieces) // 2
        return picked(joined(pieces[:half]), joined(pieces[half:]), range(4 * half)) if half else pieces[0]

    pairs = [place.load(ir.VectorType(start.element, 2)) for place in _places(start, positions)]
    even, odd, lanes = joined(pairs[::2]), joined(pairs[1::2]), len(pairs)
    firsts = [lane + lane % 2 * (lanes - 1) for lane in range(lanes)]
    return picked(even, odd, firsts), picked(even, odd, [place + 1 for place in firsts])


def _places(start: Pointer, positions: ir.Value) -> list[Pointer]:
    builder, lanes = start.builder, positions.type.count
    whole = builder.fptosi(positions, ir.VectorType(cgutils.int32_t, lanes))
    offsets = (builder.extract_element(whole, cgutils.int32_t(lane)) for lane in range(lanes))
    return [start + builder.zext(each, cgutils.intp_t) for each in offsets]
