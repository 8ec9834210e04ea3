"""A variable that holds an array as it is. xarray would pass one of text through pandas, which copies it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr


def uncopied(dim: str, values: np.ndarray, attrs: Mapping[str, Any], encoding: Any) -> xr.Variable:
    return xr.Variable(dim, values, attrs, encoding, fastpath=True)
