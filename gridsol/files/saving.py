"""Saving a result."""

import os
from pathlib import Path

import xarray as xr

from gridsol.errors import GridsolError
from gridsol.files.atomic import replacing


def save(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write NetCDF-4 (.nc) or CSV (.csv), chunk by chunk. An earlier file stays until this is whole."""
    path = Path(path)
    if path.suffix.lower() not in (".nc", ".csv"):
        raise GridsolError(f"cannot tell the format of {path}: end its name with .nc or .csv")
    with replacing(path) as temporary:
        if path.suffix.lower() == ".csv":
            from gridsol.files.csv_writer import write_csv

            with temporary.open("w", encoding="utf-8", newline="") as stream:
                write_csv(result, stream)
        else:
            encoding = {
                name: {"dtype": "S1"} if coord.dtype.kind == "U" else {"_FillValue": None}
                for name, coord in result.coords.items()
            }
            result.to_netcdf(temporary, engine="netcdf4", encoding=encoding)
