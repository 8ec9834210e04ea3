"""What the machine can do: its cores, and the memory for an eager result."""

import os

import numpy as np

from gridsol.errors import GridsolError


def thread_count(threads: int | None) -> int:
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not isinstance(threads, int | np.integer) or threads < 1:
        raise GridsolError(f"threads must be a positive whole number, not {threads!r}")
    return int(threads)


def require_memory(size: int) -> None:
    """Refuse an eager result of `size` bytes that would not fit."""
    if size < 1e8:
        return
    import psutil

    if size > (available := psutil.virtual_memory().available):
        raise GridsolError(
            f"the result needs {size / 1e9:,.1f} GB but {available / 1e9:.1f} GB of memory is free: "
            "pass chunks='auto', then save, slice or reduce the lazy result"
        )
