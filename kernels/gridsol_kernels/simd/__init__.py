"""Equations written as plain Python, compiled by Numba to run on a pack of cells at once.

A kernel's Python body runs once, at compile time, on `Lanes` that record its arithmetic as LLVM vector
instructions. So Python loops unroll, Python `if` chooses between variants, and no loop can fail to
vectorise. The same equations also take NumPy arrays, and `Jet`s, which carry exact derivatives.
"""

from gridsol_kernels.simd.cells import Cells
from gridsol_kernels.simd.control import fold, in_parts, iterate, repeat, reusing, where_needed, where_seldom
from gridsol_kernels.simd.functions import (
    absolute,
    bits_of,
    clip,
    decay,
    exp,
    flag,
    floor,
    has,
    log,
    maximum,
    minimum,
    polynomial,
    power,
    quick_exp,
    sqrt,
    sum_of,
    unfused,
    where,
    within,
)
from gridsol_kernels.simd.jet import Jet, derivative, implicit, order_of, value_of, variables, with_value
from gridsol_kernels.simd.kernel import BoundKernel, kernel, kernel_of_all_cells, kernel_of_parts
from gridsol_kernels.simd.kinds import Flags, Mask, Real
from gridsol_kernels.simd.memory import Index, Table, count_of
from gridsol_kernels.simd.packs import LANES

__all__ = [
    "LANES",
    "BoundKernel",
    "Cells",
    "Flags",
    "Index",
    "Jet",
    "Mask",
    "Real",
    "Table",
    "absolute",
    "bits_of",
    "clip",
    "count_of",
    "decay",
    "derivative",
    "exp",
    "flag",
    "floor",
    "fold",
    "has",
    "implicit",
    "in_parts",
    "iterate",
    "kernel",
    "kernel_of_all_cells",
    "kernel_of_parts",
    "log",
    "maximum",
    "minimum",
    "order_of",
    "polynomial",
    "power",
    "quick_exp",
    "repeat",
    "reusing",
    "sqrt",
    "sum_of",
    "unfused",
    "value_of",
    "variables",
    "where",
    "where_needed",
    "where_seldom",
    "with_value",
    "within",
]
