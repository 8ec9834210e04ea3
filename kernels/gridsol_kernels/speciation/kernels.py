"""The kernels behind `speciate` and the solubility model sverjensky2014."""

from gridsol_kernels.simd import (
    Cells,
    Flags,
    Index,
    Table,
    flag,
    has,
    kernel_of_parts,
    repeat,
    value_of,
    variables,
)
from gridsol_kernels.solubility.output import HIGHEST_MOLALITY, write_solubility
from gridsol_kernels.speciation.layout import FluidColumn, Form, Shape, Tables
from gridsol_kernels.speciation.medium import Medium, brine_status, one_reason
from gridsol_kernels.speciation.solver import Fluid
from gridsol_kernels.status import NO_VALUE, Status

_MOST_IN_WIDE_PACKS = 5  # free members; the sums of more would not stay in registers


def _parts(shape: Shape) -> int:
    return 2 if shape.basis <= _MOST_IN_WIDE_PACKS else 1


@kernel_of_parts(_parts)
def speciate(cells: Cells, results: Table, *others: Table, shape: Shape) -> None:
    """For `results`, see `Solution.write`. The other tables are `Tables`."""
    tables = Tables(*others)
    T, P = cells.read(2)
    medium = Medium(cells, tables, shape, T, P)
    fluid = Fluid(cells, medium, tables, 0, shape)
    brine = brine_status(T, P, medium.form(0, Form.SALT), tables.boiling) if shape.salty else None
    fluid.solution.write(cells, results, one_reason(fluid.status, brine))


@kernel_of_parts(lambda shape, order: 1 if order else _parts(shape))
def solubility(cells: Cells, expressions: Table, *others: Table, shape: Shape, order: int) -> None:
    """Each fluid holds one mineral, which its one total counts. The other tables are `Tables`."""
    tables = Tables(*others)
    plain_T, plain_P, x = cells.read(3)
    T, P = variables(order, plain_T, plain_P)
    medium = Medium(cells, tables, shape, T, P)
    # The fluids have the same solutes, so the first one's salt is that of all.
    salt = medium.form(0, Form.SALT)
    brine: Flags = (
        brine_status(plain_T, plain_P, salt, tables.boiling)
        if shape.salty
        else flag(x != 0, Status.undefined)
    )

    def dissolve(row: Index) -> None:
        fluid = Fluid(cells, medium, tables, row, shape, order)
        total = fluid.total_with_derivatives(fluid.mixture.sparse(FluidColumn.TOTAL_LISTS), T, P)
        molality = total - medium.form(row, Form.ADDED)
        too_much = ~(value_of(molality) <= HIGHEST_MOLALITY) & ~has(fluid.status, NO_VALUE)
        status = one_reason(fluid.status | flag(too_much, Status.undefined), brine)
        write_solubility(cells, expressions, row, molality, salt, status)

    repeat(tables.fluids.rows, dissolve)
