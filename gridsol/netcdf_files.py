"""Opening NetCDF files under any name. On Windows the library misreads a path that is not ASCII."""

import contextlib
import ctypes
import errno
import mmap
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import netCDF4

from gridsol.borrowed.netcdf_lock import NETCDF_LOCK
from gridsol.errors import GridsolError


def open_netcdf(path: str | Path, mode: Literal["r"] = "r") -> Any:
    """A netCDF4.Dataset to read. Hold `NETCDF_LOCK` for this and for every use of it."""
    if name := _usable_name(path):
        return netCDF4.Dataset(name, mode)
    with open(path, "rb") as file:  # a map loads only what is read
        return netCDF4.Dataset("mapped", mode, memory=mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))


@contextlib.contextmanager
def name_to_write(path: Path) -> Iterator[Path]:
    """A name that the library can create. What is written there is at `path` once the block has ended."""
    path.touch()  # only a file that exists has a short name
    if name := _usable_name(path):
        yield Path(name)
        return
    with tempfile.TemporaryDirectory(dir=_usable_folder(), ignore_cleanup_errors=True) as folder:
        yield (stand_in := Path(folder, "gridsol.partial"))
        shutil.move(stand_in, path, shutil.copyfile)


@contextlib.contextmanager
def created(name: Path) -> Iterator[Any]:
    """An empty NetCDF-4 file, at a name from `name_to_write`. Hold `NETCDF_LOCK` for every use of it."""
    try:
        with NETCDF_LOCK:
            file = netCDF4.Dataset(name, "w", format="NETCDF4")
    except PermissionError as error:  # the library's word for any failure
        open(name, "rb+").close()  # fails if permission is truly lacking
        raise _failed_write(name, "NetCDF: cannot begin the file") from error
    try:
        try:
            yield file
        finally:
            with NETCDF_LOCK:
                file.close()
    except RuntimeError as error:
        if not str(error).startswith("NetCDF"):
            raise
        failure = _failed_write(name, str(error))
        with NETCDF_LOCK:
            _abandon(file, name)
        raise failure from error


def _failed_write(name: Path, problem: str) -> OSError:
    if shutil.disk_usage(name.parent).free < 2**20:
        return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    return OSError(errno.EIO, f"{problem} (a full disk, a quota or a limit on file size?)")


def _abandon(file: Any, name: Path) -> None:
    """Let HDF5 flush into nothing, and give the file's room back.

    It closes no file that it cannot flush. That would keep the disk full, and crash older releases at exit.
    """
    import psutil

    with contextlib.suppress(OSError, psutil.Error), open(os.devnull, "rb+") as nowhere:
        held = [each.fd for each in psutil.Process().open_files() if each.path == os.path.realpath(name)]
        for descriptor in (each for each in held if each >= 0):  # Windows does not tell them
            kept = os.dup(descriptor)
            os.dup2(nowhere.fileno(), descriptor, inheritable=False)
            for _ in range(2):  # the first only clears the earlier failure
                with contextlib.suppress(RuntimeError):
                    if file.isopen():
                        file.close()
            os.ftruncate(kept, 0)
            if not file.isopen():  # else HDF5 would mistake the next file that gets this inode for it
                os.close(kept)


def _usable_name(path: str | Path) -> str | None:
    return next(filter(_is_usable, _names_of(os.fspath(path))), None)


def _names_of(path: str) -> Iterator[str]:
    yield path
    if sys.platform == "win32":  # the old 8.3 name, on disks that keep one
        short = ctypes.create_unicode_buffer(2**15)
        if ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short)):
            yield short.value
    with contextlib.suppress(ValueError, OSError):  # on another drive, or the working folder is gone
        yield os.path.relpath(os.path.realpath(path))


def _is_usable(name: str) -> bool:
    """Elsewhere than on Windows, only bytes that are not text in the system's encoding are a hindrance."""
    return name.isascii() or (os.name != "nt" and not any("\udc80" <= each <= "\udcff" for each in name))


def _usable_folder() -> str:
    """The usual temporary folder of Windows has the user's name in its path, but the public ones do not."""
    for folder in filter(None, (tempfile.gettempdir(), os.getenv("PUBLIC"), os.getenv("PROGRAMDATA"))):
        if (name := _usable_name(folder)) and os.access(name, os.W_OK):
            return name
    raise GridsolError(
        "NetCDF cannot be written under a name that is not ASCII here: choose another folder and name, "
        "set TMPDIR to a folder whose path is ASCII, or write Zarr"
    )
