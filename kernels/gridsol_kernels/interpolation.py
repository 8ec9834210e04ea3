"""Smooth functions of two variables, held in a table, from which solvers start."""

from typing import NamedTuple

import numpy as np

from gridsol_kernels.simd import Real, Table, bits_of, floor, value_of, where

_POWERS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 0))  # of a patch's quadratic, down and across
_CHEBYSHEV = 0.5 + 0.5 * np.cos(np.pi * np.array([5, 3, 1]) / 6)


class Axis(NamedTuple):
    """Evenly spaced nodes."""

    first: float
    last: float
    nodes: int

    @property
    def step(self) -> float:
        return (self.last - self.first) / (self.nodes - 1)

    def locate(self, x: Real, stencil: int = 2) -> tuple[Real, Real]:
        """The node before `x`, and the steps from it. Any `x`, even NaN, gets a node that exists."""
        position = x * (1 / self.step) - self.first / self.step
        inside = where(position > 0, value_of(position), 0.0)
        node = floor(where(inside < self.nodes - stencil, inside, self.nodes - stencil))
        return node, position - node


class Sheet(NamedTuple):
    """Values on a grid, row after row."""

    start: int
    rows: Axis
    columns: Axis

    def interpolate(self, table: Table, down: Real, across: Real, skipped_rows: Real = 0.0) -> Real:
        """The quadratic through six nodes."""
        (row, u), (column, v) = self.rows.locate(down, stencil=3), self.columns.locate(across, stencil=3)
        width = self.columns.nodes
        corner = (row + skipped_rows) * width + column
        (f00, f01, f02), (f10, f11), (f20,) = (
            table.gather_run(corner, 3 - below, self.start + below * width) for below in range(3)
        )
        by_u, by_v = f10 - f00, f01 - f00
        along_u = by_u + (0.5 * u - 0.5) * (f20 - f10 - by_u) + v * (f11 - f10 - by_v)
        return f00 + u * along_u + v * (by_v + (0.5 * v - 0.5) * (f02 - f01 - by_v))


class Patches(NamedTuple):
    """A quadratic for each cell of a grid. Unlike a `Sheet`, it gives a point all it needs in one place."""

    start: int
    rows: Axis
    columns: Axis

    @property
    def end(self) -> int:
        return self.start + len(_POWERS) * (self.rows.nodes - 1) * (self.columns.nodes - 1)

    def samples(self) -> tuple[np.ndarray, np.ndarray]:
        """Where `fitted` needs the function: a column of places down, and a row of places across."""
        down, across = (
            (np.linspace(*axis)[:-1, None] + axis.step * _CHEBYSHEV).ravel()
            for axis in (self.rows, self.columns)
        )
        return down[:, None], across

    def fitted(self, values: np.ndarray) -> np.ndarray:
        """The numbers from `start` to `end`."""
        terms = np.array([np.outer(_CHEBYSHEV**i, _CHEBYSHEV**j).ravel() for i, j in _POWERS])
        by_patch = values.reshape(self.rows.nodes - 1, 3, self.columns.nodes - 1, 3).swapaxes(1, 2)
        return np.einsum("pi,ik->pk", by_patch.reshape(-1, 9), np.linalg.pinv(terms)).ravel()

    def interpolate(self, table: Table, down: Real, across: Real) -> Real:
        (row, u), (column, v) = self.rows.locate(down), self.columns.locate(across)
        place = row * (len(_POWERS) * (self.columns.nodes - 1)) + column * len(_POWERS)
        c00, c01, c02, c10, c11, c20 = table.gather_run(place, len(_POWERS), self.start)
        return c00 + v * (c01 + v * c02) + u * (c10 + v * c11 + u * c20)


def octaves(x: Real) -> Real:
    """log2(x) at the powers of two, and a straight line between them, so that it takes only a shift."""
    return ((bits_of(x) >> 12) | ((1023 + 12) << 52)).as_doubles() - (2.0**12 + 1023)


def from_octaves(place: np.ndarray) -> np.ndarray:
    return 2 ** np.floor(place) * (1 + place % 1)
