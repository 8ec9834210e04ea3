"""What the machine can do: its cores, its memory and its disks."""

import contextlib
import os
import shutil
from pathlib import Path

import numpy as np

from gridsol.errors import GridsolError

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")
# Linux control groups, versions 2 and 1: the files of the limit and the usage, and the statistics' prefix.
_GROUP_FILES = {
    "": ("memory.max", "memory.current", ""),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def thread_count(threads: int | None) -> int:
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not isinstance(threads, int | np.integer) or threads < 1:
        raise GridsolError(f"threads must be a positive whole number, not {threads!r}")
    return int(threads)


def require_memory(size: int) -> None:
    """Refuse an eager result of `size` bytes that would not fit."""
    if size > 1e8 and size > (free := _free_memory()):
        raise GridsolError(
            f"the result needs {_in_words(size)} but {_in_words(free)} of memory is free: "
            "pass chunks='auto', then save, slice or reduce the lazy result"
        )


def require_disk(size: int, path: Path, folder: Path) -> None:
    """Refuse to write `size` bytes to `path`, in `folder`, if they would not fit."""
    usage = shutil.disk_usage(folder)
    if usage.total and size > usage.free:  # some network file systems report no size at all
        raise GridsolError(
            f"{path} needs about {_in_words(size)} but its disk has {_in_words(usage.free)} free: "
            "take fewer cells, store float32, or write to another disk"
        )


def _free_memory() -> int:
    """What the machine has available, or less if a container or a batch job sets a limit."""
    import psutil

    free = [psutil.virtual_memory().available]
    with contextlib.suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controller, group = line.split(":", 2)
            if controller in _GROUP_FILES:
                # The limit may be set on any group above ours, and a container sees its own as the root.
                for each in (Path(group), *Path(group).parents):
                    with contextlib.suppress(OSError, ValueError, KeyError):  # absent, or "max"
                        free.append(_free_in_group(_GROUPS / controller / each.relative_to("/"), controller))
    return max(min(free), 0)


def _free_in_group(folder: Path, controller: str) -> int:
    limit, usage, cache = _GROUP_FILES[controller]
    statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
    reclaimable = sum(int(statistics[f"{cache}{kind}_file"]) for kind in ("active", "inactive"))
    return int((folder / limit).read_text()) - int((folder / usage).read_text()) + reclaimable


def _in_words(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.1f} MB"
