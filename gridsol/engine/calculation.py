"""What a model declares to the engine."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from gridsol.conditions import STATE
from gridsol.engine.arrangements import Arrangement
from gridsol_kernels.simd import BoundKernel


@dataclass(frozen=True)
class Output:
    """A result variable. It takes one row of the kernel's values, or one for each label of `dim`."""

    name: str
    units: str | None  # as UDUNITS spells them
    long_name: str
    dim: str | None = None
    categories: Sequence[str] = ()  # the meanings of 0, 1, 2, ... in a variable such as `phase`
    attrs: tuple[tuple[str, str], ...] = ()  # further attributes


class Watch(Arrangement, Protocol):
    """Looks at the conditions, to warn of them: at once if they are in memory, or else tile by tile."""

    def look_at(
        self, arrays: Sequence[np.ndarray], conversions: Sequence[Callable[..., np.ndarray]]
    ) -> None: ...


@dataclass(frozen=True)
class Calculation:
    """A kernel and the meaning of its rows.

    The kernel reads the `state`, salinity if `uses_salinity`, then the `extra_inputs`. It writes the rows of
    the `outputs` in order, and a row of status for each row of the first output, unless it has `one_status`.
    """

    kernel: BoundKernel
    outputs: Sequence[Output]
    attrs: Mapping[str, Any]  # title, model, references and the model's settings
    allowed: str  # the range with values, for the warning when no cell has one
    uses_salinity: bool = False
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by dimension
    # Numbers or arrays by name, with the attributes that they get as coordinates. An unnamed one-dimensional
    # array is an axis of its own, unless it pairs with conditions that are a list of points.
    extra_inputs: Mapping[str, tuple[Any, Mapping[str, str]]] = field(default_factory=dict)
    coords: Mapping[str, Any] = field(default_factory=dict)  # further coordinates, as xarray takes them
    arrangement: Arrangement | None = None  # of further kernels around this one
    state: Sequence[str] = STATE
    one_status: bool = False  # for the cell, whatever the dimensions of the outputs
    watch: Watch | None = None
    solving: Arrangement | None = None  # finds T and P from another `state`, around all the rest

    def row_count(self, output: Output) -> int:
        return len(self.labels[output.dim]) if output.dim else 1

    def first_row(self, name: str) -> int:
        place = [output.name for output in self.outputs].index(name)
        return sum(map(self.row_count, self.outputs[:place]))

    @property
    def value_rows(self) -> int:
        return sum(map(self.row_count, self.outputs))

    @property
    def status_rows(self) -> int:
        return 1 if self.one_status else self.row_count(self.outputs[0])
