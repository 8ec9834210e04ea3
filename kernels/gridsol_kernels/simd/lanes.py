"""Values that stand for a pack of cells and record their arithmetic as vector instructions."""

import numbers
from collections.abc import Callable
from typing import Any, ClassVar, NoReturn, Self

from llvmlite import ir

from gridsol_kernels.simd.operations import any_lane, call, splat
from gridsol_kernels.simd.packs import WideBuilder, lanes_of


class Vector:
    """One value for each cell of the pack."""

    element: ClassVar[ir.Type]
    __array_ufunc__ = None  # makes a NumPy scalar on the left defer to us

    def __init__(self, builder: ir.IRBuilder, code: ir.Value, is_uniform: bool = False) -> None:
        self.builder = builder
        self.is_uniform = is_uniform  # known to be the same in every lane
        self._code = code

    @property
    def code(self) -> ir.Value:
        if self._code.type.count > lanes_of(self.builder):
            return self.builder.loop.part_of(self._code)
        return self._code

    @classmethod
    def pack_type(cls, builder: ir.IRBuilder) -> ir.VectorType:
        return ir.VectorType(cls.element, lanes_of(builder))

    @classmethod
    def of(cls, builder: ir.IRBuilder, value: Any) -> Self:
        """`value` itself, or a Python number in every lane."""
        if isinstance(value, cls):
            return value
        number = float(value) if cls is Lanes else int(value)
        return cls(builder, splat(builder, ir.Constant(cls.element, number)), is_uniform=True)

    def __bool__(self) -> NoReturn:
        raise TypeError("cells differ, so Python cannot branch on them: use where or where_needed, & and |")


def _operator(emit: Callable[[Any, Any], Any]) -> Any:
    def method(self: Vector, other: Any) -> Any:
        if not isinstance(other, type(self) | numbers.Real):
            return NotImplemented
        return emit(self, type(self).of(self.builder, other))

    return method


def _integer(instruction: str) -> Any:
    return _operator(lambda a, b: type(a)(a.builder, getattr(a.builder, instruction)(a.code, b.code)))


def _comparison(symbol: str) -> Any:
    return _operator(
        lambda a, b: LaneMask(
            a.builder, a.builder.fcmp_ordered(symbol, a.code, b.code), a.is_uniform and b.is_uniform
        )
    )


class LaneMask(Vector):
    """A truth value for each cell."""

    element = ir.IntType(1)
    __and__ = __rand__ = _integer("and_")
    __or__ = __ror__ = _integer("or_")
    __xor__ = _integer("xor")

    def __invert__(self) -> "LaneMask":
        return LaneMask(self.builder, self.builder.not_(self.code))

    def any(self) -> ir.Value:
        return any_lane(self.builder, self.code, self.is_uniform)


class Bits(Vector):
    """A 64-bit integer for each cell: status bits, or the bits of a double."""

    element = ir.IntType(64)
    __and__ = __rand__ = _integer("and_")
    __or__ = __ror__ = _integer("or_")
    __add__ = _integer("add")
    __lshift__ = _integer("shl")
    __rshift__ = _integer("lshr")
    __ne__ = _operator(lambda a, b: LaneMask(a.builder, a.builder.icmp_unsigned("!=", a.code, b.code)))

    def as_doubles(self) -> "Lanes":
        return Lanes(self.builder, self.builder.bitcast(self.code, Lanes.pack_type(self.builder)))


class Bytes(Bits):
    """Status bits, a byte for each cell."""

    element = ir.IntType(8)


def status_bits(builder: ir.IRBuilder, status: Any) -> Bits:
    """In a wide pack, bytes spare several registers. In a usual one they are not worth narrowing a mask."""
    is_wide = isinstance(builder, WideBuilder) and builder.parts > 1
    return (Bytes if is_wide else Bits).of(builder, status)


def _add(a: "Lanes", b: "Lanes") -> "Lanes":
    # Fusing here, not in the optimiser, makes rounding depend on the equation alone.
    product, addend = (b, a) if b.factors else (a, b)
    if product.factors:
        return product.factors[0].apply("fmuladd", product.factors[1], addend)
    return Lanes(a.builder, a.builder.fadd(a.code, b.code))


def _multiply(a: "Lanes", b: "Lanes") -> "Lanes":
    product = Lanes(a.builder, a.builder.fmul(a.code, b.code))
    product.factors = (a, b)
    return product


def _divide(a: "Lanes", b: "Lanes") -> "Lanes":
    return Lanes(a.builder, a.builder.fdiv(a.code, b.code))


def whole_power(base: Any, exponent: int) -> Any:
    """`base` to a whole power, by squaring."""
    if not isinstance(exponent, int):
        raise TypeError("** takes a whole exponent: use power() or sqrt()")
    if exponent < 0:
        return whole_power(1 / base, -exponent)
    if exponent < 2:
        return base if exponent else 1.0
    half = whole_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


class Lanes(Vector):
    """A double for each cell."""

    element = ir.DoubleType()
    factors: "tuple[Lanes, Lanes] | None" = None  # of a product, until it is added to something

    __add__ = __radd__ = _operator(_add)
    __sub__ = _operator(lambda a, b: a + -b)
    __rsub__ = _operator(lambda a, b: b + -a)
    __mul__ = __rmul__ = _operator(_multiply)
    __rtruediv__ = _operator(lambda a, b: _divide(b, a))
    __pow__ = whole_power
    __lt__, __le__, __gt__, __ge__, __eq__ = map(_comparison, ("<", "<=", ">", ">=", "=="))

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, numbers.Real):
            return self * (1 / float(other))
        return _divide(self, other) if isinstance(other, Lanes) else NotImplemented

    def __neg__(self) -> "Lanes":
        if self.factors:
            return _multiply(-self.factors[0], self.factors[1])
        return Lanes(self.builder, self.builder.fneg(self.code))

    def __float__(self) -> float:
        raise TypeError("cells differ, so they make no one float: use the functions of gridsol_kernels.simd")

    def __abs__(self) -> "Lanes":
        return self.apply("fabs")

    def apply(self, function: str, *others: "Lanes") -> "Lanes":
        operands = [each.code for each in (self, *others)]
        pack = self.pack_type(self.builder)
        return Lanes(self.builder, call(self.builder, f"llvm.{function}.v{pack.count}f64", pack, *operands))

    def as_bits(self) -> Bits:
        return Bits(self.builder, self.builder.bitcast(self.code, Bits.pack_type(self.builder)))
